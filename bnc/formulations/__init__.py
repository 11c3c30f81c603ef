"""Columns and rows: the projected formulation, and the paper's."""
