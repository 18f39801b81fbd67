"""A matrix to some word, with no proof."""
