"""Assembly text to bytecode, and back."""
