"""Grids of instances and options, solved into one CSV file."""
