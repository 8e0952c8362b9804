"""The Aptos framework on this engine: genesis, natives, accounts and signed transactions."""
