"""The hub network problem: instances, models, the solver and the checker."""
