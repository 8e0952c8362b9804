"""NeoVM, as in Neo N3."""
