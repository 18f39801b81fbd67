"""The qiskit-quokka command."""
