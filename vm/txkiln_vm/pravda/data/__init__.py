"""Pravda's values, and their binary, text and JSON forms."""
