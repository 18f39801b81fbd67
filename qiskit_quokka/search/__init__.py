"""Complete searches, which prove that nothing better exists."""
