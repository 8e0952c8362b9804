"""The kinds of value, by how each is held in Python."""

from enum import Enum, auto


class Kind(Enum):
    BOOL = auto()
    INTEGER = auto()
    ADDRESS = auto()  # an int
    SIGNER = auto()  # a tuple of its address
    BYTES = auto()  # a bytearray
    VECTOR = auto()  # a list
    STRUCT = auto()  # a list of its fields
    ENUM = auto()  # a list of its variant's index, then that variant's fields
    FUNCTION = auto()  # a `Closure`
    REFERENCE = auto()  # its target; but (container, index) if it is mutable and that is no container
