"""The bounds on running Move code. Those on code as it is published are the verifier's."""

MAX_TRANSACTION_BYTES = 64 << 10  # of code and arguments
MAX_LIBRARY_BYTES = 1 << 20  # of a bundle that a reserved address publishes
MAX_RESULT_BYTES = 1 << 20
MAX_IDENTIFIER_BYTES = 255
MAX_TYPE_NODES = 128
MAX_TYPE_DEPTH = 20
MAX_VALUE_DEPTH = 128
MAX_CALL_DEPTH = 1024
MAX_OPERAND_STACK = 1024
MAX_ABORT_MESSAGE_BYTES = 1024
MAX_WRITE_BYTES = 1 << 20
MAX_ALL_WRITES_BYTES = 10 << 20
MAX_WRITES = 8192
MAX_EVENT_BYTES = 1 << 20
MAX_ALL_EVENTS_BYTES = 10 << 20
MAX_LAYOUT_NODES = 2048  # of a type with all of its fields written out
MAX_MEMORY_BYTES = 128 << 20
MAX_INSTANTIATIONS = 2048  # generic functions that one transaction calls, by distinct type arguments
MAX_TRANSLATION_WEIGHT = 120_000  # about one for each instruction of the functions that it calls
MAX_DEPENDENCIES = 768
MAX_DEPENDENCY_BYTES = 1_887_436
LAST_RESERVED_ADDRESS = 0xF
