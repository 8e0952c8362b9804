"""The engines, and the pure function that runs a transaction on one of them."""
