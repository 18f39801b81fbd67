"""Turns the syntax tree of the reference parser, `openqasm3`, into a circuit. Only the extra `qasm3` brings that."""
