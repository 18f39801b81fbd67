"""Picks the route for one target, verifies the answer, and says what was proven."""
