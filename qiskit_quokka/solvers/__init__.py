"""Formulas to answers: the solver's process, its protocol, and other back ends."""
