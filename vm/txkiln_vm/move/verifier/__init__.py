"""The bytecode verifier. `verify.py` lists the passes in order; each has a file named for what it proves."""
