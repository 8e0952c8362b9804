"""Scripts as text: the listing, and the assembler that reads it back."""
