"""Aptos's signed transactions, and in `api` its node API and faucet, over the same ledger."""
