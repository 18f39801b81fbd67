"""The model as weighted clauses. Nothing here runs a solver."""
