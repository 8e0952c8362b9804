"""Facts of the encoding that the reader and the writer share."""

from enum import IntEnum

VERSION_MASK = 0x0A000000  # Aptos sets these bits of the version word from v7
NONE, SOME = 1, 2
NATIVE_STRUCT, PLAIN_STRUCT, ENUM = 1, 2, 3
NATIVE_FLAG, ENTRY_FLAG = 2, 4


class Table(IntEnum):
    """In the order that compilers write them. Each name, in lower case, is a field of `Binary`."""

    MODULE_HANDLES = 0x01
    STRUCT_HANDLES = 0x02
    FUNCTION_HANDLES = 0x03
    FUNCTION_INSTANCES = 0x04
    SIGNATURES = 0x05
    IDENTIFIERS = 0x07
    ADDRESSES = 0x08
    CONSTANTS = 0x06
    METADATA = 0x10
    STRUCTS = 0x0A
    STRUCT_INSTANCES = 0x0B
    FUNCTIONS = 0x0C
    FIELD_HANDLES = 0x0D
    FIELD_INSTANCES = 0x0E
    FRIENDS = 0x0F
    VARIANT_FIELD_HANDLES = 0x11
    VARIANT_FIELD_INSTANCES = 0x12
    VARIANT_HANDLES = 0x13
    VARIANT_INSTANCES = 0x14

    @property
    def in_scripts(self) -> bool:
        return self < Table.STRUCTS or self is Table.METADATA

    @property
    def since_version(self) -> int:
        return 7 if self >= Table.VARIANT_FIELD_HANDLES else 5


class Token(IntEnum):
    """The signature tokens that hold more than their tag. A primitive type carries its own."""

    REFERENCE = 0x06
    MUTABLE_REFERENCE = 0x07
    STRUCT = 0x08
    TYPE_PARAMETER = 0x09
    VECTOR = 0x0A
    GENERIC_STRUCT = 0x0B
    FUNCTION = 0x10
