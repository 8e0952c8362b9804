"""What joins Ruby code to the ledger: contracts, `Chain`, and values as JSON."""
