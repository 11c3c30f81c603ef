"""Failure simulation, comparison of models, and sweeps."""
