"""Equivalence and fidelity of two circuits or matrices."""
