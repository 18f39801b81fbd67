"""Circuits of typed operations, Pauli strings, Clifford frames, gate sets, costs and the error budget."""
