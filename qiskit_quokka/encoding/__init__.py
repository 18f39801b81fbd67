"""Gates, states, layers and checks as weighted clauses. Nothing here runs a solver."""
