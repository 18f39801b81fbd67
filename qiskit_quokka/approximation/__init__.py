"""Inexact rotations, and the error budget that they share."""
