"""Qiskit's circuits to ours, and back."""
