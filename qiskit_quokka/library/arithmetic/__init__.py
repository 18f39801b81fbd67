"""Adders, comparators, multipliers and weighted sums. A register lists its least significant qubit first."""
