"""solve(): screening, heuristics, the tree, checkpoints and the outside engines."""
