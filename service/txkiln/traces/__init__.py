"""Recording what a transaction does, and drawing it."""
