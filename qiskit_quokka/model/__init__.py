"""What everything speaks: gates, gate sets, words, targets, coupling, Pauli strings and the ring."""
