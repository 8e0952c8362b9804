"""The RITE 0400 binary format: its opcodes, reader, verifier and disassembler."""
