"""OpenQASM, QPY and matrix files."""
