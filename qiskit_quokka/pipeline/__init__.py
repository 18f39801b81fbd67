"""Which passes run in which order, for each effort and objective, and the report."""
