"""A matrix to some circuit, with no proof."""
