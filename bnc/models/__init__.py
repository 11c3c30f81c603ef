"""One module for each model, behind `ModelRules`: what it needs and costs, its cuts, bounds and routes."""
