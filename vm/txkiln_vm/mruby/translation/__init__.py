"""Turns verified bytecode into Python functions that count their own gas."""
