"""The natives of Aptos's framework and of its extended standard library. None needs a genesis itself."""
