"""What a problem and its answer are made of: instance, options, model, network, solution."""
