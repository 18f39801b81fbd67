"""Rewrites a circuit as a network of Pauli rotations, in which fewer runs need an approximation."""
