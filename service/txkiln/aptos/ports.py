"""Where Aptos's clients look for a local network."""

NODE_PORT = 8080
FAUCET_PORT = 8081
INDEXER_PORT = 8090
