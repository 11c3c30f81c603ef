"""The same Problem, with the same separators, under other solvers' callbacks."""
