"""Finds the exact blocks behind inexact angles, such as those that a transpiler leaves in a hardware basis."""
