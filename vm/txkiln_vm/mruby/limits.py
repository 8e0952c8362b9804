"""Every bound that gas alone does not set. Ruby code cannot rescue hitting one."""

from txkiln_vm.errors import Failure

# Of a file.
MAX_CODE_BYTES = 256 * 1024
MAX_NESTING = 64  # of classes, methods and blocks in one another
MAX_INSTRUCTIONS = 20_000  # in one body
MAX_REGISTERS = 1024
MAX_HANDLERS = 1024
MAX_SYMBOL_BYTES = 1024

# Of a run. mruby stops at 512 frames; here a call through a built-in method can count as three.
MAX_DEPTH = 1600
REGISTERS_IN_A_LEVEL = 32  # a larger frame counts as several
MAX_ANCESTORS = 256
MAX_INTEGER_BITS = 1 << 20
MAX_STRING_BYTES = 1 << 24
MAX_ARRAY_LENGTH = 1 << 22
MAX_FIBERS = 256
MAX_FIBER_DEPTH = 300
MAX_BACKTRACE_FRAMES = 32

# Of what passes to and from the ledger.
MAX_CONTRACT_DEPTH = 16
MAX_CONTRACTS_IN_FILE = 32
MAX_KEY_BYTES = 512
MAX_VALUE_BYTES = 64 * 1024
MAX_ARGUMENT_BYTES = 256 * 1024  # of a transaction, in all
MAX_MESSAGE_BYTES = 2048
MAX_VALUE_NESTING = 32
MAX_STORED_INTEGER_BITS = 2048

# A level of `MAX_DEPTH` takes fewer than a dozen of Python's frames.
PYTHON_FRAMES = 12 * MAX_DEPTH + 2000
FRAME_BYTES = 1700  # that those of one level take


def too_deep() -> Failure:
    return Failure(
        "CALL_STACK_OVERFLOW",
        f"calls or values are nested more than {MAX_DEPTH} deep, or {MAX_FIBER_DEPTH} in a fiber",
    )


def exceeded(message: str) -> Failure:
    return Failure("LIMIT_EXCEEDED", message)


def string_too_long() -> Failure:
    return exceeded(f"a String cannot have more than {MAX_STRING_BYTES} bytes")


def array_too_long() -> Failure:
    return exceeded(f"an Array cannot have more than {MAX_ARRAY_LENGTH} elements")


def value_too_large() -> Failure:
    return exceeded(f"a value that enters or leaves Ruby takes at most {MAX_VALUE_BYTES} bytes as JSON")


def value_too_deep() -> Failure:
    return exceeded(
        f"a value that enters or leaves Ruby nests at most {MAX_VALUE_NESTING} deep, and has no cycle"
    )
