"""Aptos Move."""
