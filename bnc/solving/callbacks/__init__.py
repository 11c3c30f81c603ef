"""Our cuts in the callbacks of SCIP or CBC, in a process of their own."""
