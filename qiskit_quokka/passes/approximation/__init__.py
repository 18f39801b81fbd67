"""The pass that replaces inexact rotations by gates, within the error budget."""
