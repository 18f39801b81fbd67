"""A one-qubit unitary to a Clifford+T sequence that is near it."""
