"""Abstract operations: their constructions, and the spare qubits that each needs."""
