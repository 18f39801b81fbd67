"""Counts a circuit that is too large to expand: read its call graph, cut that into blocks, compile them, add up."""
