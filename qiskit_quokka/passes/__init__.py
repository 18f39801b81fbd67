"""A circuit to a circuit, one technique a file."""
