"""The solver processes and their protocol."""
