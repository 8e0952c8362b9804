"""What a contract sees of the ledger: other contracts, storage, signers and events."""
