"""Follows every basis state at once through a circuit that is nearly classical, at any width."""
