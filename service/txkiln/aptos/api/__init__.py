"""The Aptos node API, the faucet, and the one indexer query that the SDKs need beside them."""
