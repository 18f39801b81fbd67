"""Makes whole circuits shallower, on plain lists of gates."""
