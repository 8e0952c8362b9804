"""The interpreter: the readable definition of each instruction, and the oracle for the compiled path."""
