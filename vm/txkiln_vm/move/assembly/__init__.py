"""Move bytecode to and from text, in the `.masm` syntax of Aptos's assembler."""
