"""The Move binary format, versions 5 to 10."""
