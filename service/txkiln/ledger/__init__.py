"""The ledger, free of any transport: admit, sequence, commit, read and replay."""
