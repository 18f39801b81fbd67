"""A word to a better word."""
