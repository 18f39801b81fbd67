"""Checks a compilation step by step, so that each question is small or exact."""
