"""The txkiln service: ledger, servers, client and command line."""
