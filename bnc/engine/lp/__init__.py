"""LP solvers behind one protocol, and the proofs that are made from their answers."""
