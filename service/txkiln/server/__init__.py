"""The transports in front of a ledger: gRPC, and HTTP on request."""
