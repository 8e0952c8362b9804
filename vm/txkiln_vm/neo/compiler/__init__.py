"""The fast path: code that runs often is translated into Python, a region at a time.

A region does only what is common and cannot fail. Each instruction first tests that this is such a
case; if not, the region puts the machine as it was before that instruction, and the interpreter
runs it. So failures, exceptions and the end of the gas are written once, in the interpreter.

Generated text holds integers and names made from indices, never a script's bytes, and sees no builtins.
"""
