"""Numbers: the ring, quaternions, matrices and named tolerances."""
