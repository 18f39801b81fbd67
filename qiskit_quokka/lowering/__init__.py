"""Qiskit's operations to words."""
