"""Every bound of the engine. None depends on the gas limit, so a larger cap cannot exhaust memory."""

MAX_CODE_BYTES = 512 << 10
MAX_LOADED_CODE_BYTES = 2 << 20  # all the programs of one transaction
MAX_ASSEMBLY_CHARACTERS = 16 << 20

MAX_STACK_VALUES = 65_536  # all the running programs together
MAX_CALL_DEPTH = 1024  # of `call` within a program, and of `pcall` and `lcall`

MAX_LENGTH = 1 << 20  # of a string, a byte string, an array or a struct
MAX_INTEGER_BITS = 65_536
MAX_MEMORY_BYTES = 128 << 20  # all that a transaction ever allocates: nothing is collected

MAX_KEY_BYTES = 1024
MAX_RECORD_BYTES = 1 << 20  # a stored value, all events together, or all results together
MAX_EVENTS = 1024
MAX_EVENT_NAME_LENGTH = 128
MAX_MESSAGE_LENGTH = 4096  # a longer message of `throw` is cut
MAX_ARGUMENTS = 1024
MAX_ARGUMENT_BYTES = 2 << 20  # all together: enough for the largest program, in hex
MAX_OBJECT_ARGUMENT_BYTES = 256 << 10  # of arrays and structs, which are read item by item before any watts
