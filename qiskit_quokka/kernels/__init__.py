"""One typed function for each native loop."""
