"""Thin adapters to Qiskit's transpiler."""
