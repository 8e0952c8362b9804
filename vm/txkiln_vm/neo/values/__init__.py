"""Stack items, and their binary and JSON forms."""
