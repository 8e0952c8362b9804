"""The 104 instructions: one table for the reader, writer, verifier, assembler and both execution paths."""

from enum import Enum, IntEnum
from typing import NamedTuple

from txkiln_vm.move.types import INTEGERS, Integer


class Operand(Enum):
    """What follows an opcode. For an index, the value names the table of `Binary` that it points into."""

    NONE = "none"
    INTEGER = "integer"
    OFFSET = "offset"
    LOCAL = "local"
    CONSTANT = "constants"
    SIGNATURE = "signatures"
    FUNCTION = "function_handles"
    FUNCTION_INSTANCE = "function_instances"
    STRUCT = "structs"
    STRUCT_INSTANCE = "struct_instances"
    FIELD = "field_handles"
    FIELD_INSTANCE = "field_instances"
    VARIANT = "variant_handles"
    VARIANT_INSTANCE = "variant_instances"
    VARIANT_FIELD = "variant_field_handles"
    VARIANT_FIELD_INSTANCE = "variant_field_instances"


class Opcode(IntEnum):
    operand: Operand
    since_version: int

    def __new__(cls, byte: int, operand: Operand = Operand.NONE, since_version: int = 5) -> "Opcode":
        opcode = int.__new__(cls, byte)
        opcode._value_, opcode.operand, opcode.since_version = byte, operand, since_version
        return opcode

    POP = 0x01
    RET = 0x02
    BR_TRUE = 0x03, Operand.OFFSET
    BR_FALSE = 0x04, Operand.OFFSET
    BRANCH = 0x05, Operand.OFFSET
    LD_U64 = 0x06, Operand.INTEGER
    LD_CONST = 0x07, Operand.CONSTANT
    LD_TRUE = 0x08
    LD_FALSE = 0x09
    COPY_LOC = 0x0A, Operand.LOCAL
    MOVE_LOC = 0x0B, Operand.LOCAL
    ST_LOC = 0x0C, Operand.LOCAL
    MUT_BORROW_LOC = 0x0D, Operand.LOCAL
    IMM_BORROW_LOC = 0x0E, Operand.LOCAL
    MUT_BORROW_FIELD = 0x0F, Operand.FIELD
    IMM_BORROW_FIELD = 0x10, Operand.FIELD
    CALL = 0x11, Operand.FUNCTION
    PACK = 0x12, Operand.STRUCT
    UNPACK = 0x13, Operand.STRUCT
    READ_REF = 0x14
    WRITE_REF = 0x15
    ADD = 0x16
    SUB = 0x17
    MUL = 0x18
    MOD = 0x19
    DIV = 0x1A
    BIT_OR = 0x1B
    BIT_AND = 0x1C
    XOR = 0x1D
    OR = 0x1E
    AND = 0x1F
    NOT = 0x20
    EQ = 0x21
    NEQ = 0x22
    LT = 0x23
    GT = 0x24
    LE = 0x25
    GE = 0x26
    ABORT = 0x27
    NOP = 0x28
    EXISTS = 0x29, Operand.STRUCT
    MUT_BORROW_GLOBAL = 0x2A, Operand.STRUCT
    IMM_BORROW_GLOBAL = 0x2B, Operand.STRUCT
    MOVE_FROM = 0x2C, Operand.STRUCT
    MOVE_TO = 0x2D, Operand.STRUCT
    FREEZE_REF = 0x2E
    SHL = 0x2F
    SHR = 0x30
    LD_U8 = 0x31, Operand.INTEGER
    LD_U128 = 0x32, Operand.INTEGER
    CAST_U8 = 0x33
    CAST_U64 = 0x34
    CAST_U128 = 0x35
    MUT_BORROW_FIELD_GENERIC = 0x36, Operand.FIELD_INSTANCE
    IMM_BORROW_FIELD_GENERIC = 0x37, Operand.FIELD_INSTANCE
    CALL_GENERIC = 0x38, Operand.FUNCTION_INSTANCE
    PACK_GENERIC = 0x39, Operand.STRUCT_INSTANCE
    UNPACK_GENERIC = 0x3A, Operand.STRUCT_INSTANCE
    EXISTS_GENERIC = 0x3B, Operand.STRUCT_INSTANCE
    MUT_BORROW_GLOBAL_GENERIC = 0x3C, Operand.STRUCT_INSTANCE
    IMM_BORROW_GLOBAL_GENERIC = 0x3D, Operand.STRUCT_INSTANCE
    MOVE_FROM_GENERIC = 0x3E, Operand.STRUCT_INSTANCE
    MOVE_TO_GENERIC = 0x3F, Operand.STRUCT_INSTANCE
    VEC_PACK = 0x40, Operand.SIGNATURE
    VEC_LEN = 0x41, Operand.SIGNATURE
    VEC_IMM_BORROW = 0x42, Operand.SIGNATURE
    VEC_MUT_BORROW = 0x43, Operand.SIGNATURE
    VEC_PUSH_BACK = 0x44, Operand.SIGNATURE
    VEC_POP_BACK = 0x45, Operand.SIGNATURE
    VEC_UNPACK = 0x46, Operand.SIGNATURE
    VEC_SWAP = 0x47, Operand.SIGNATURE
    LD_U16 = 0x48, Operand.INTEGER, 6
    LD_U32 = 0x49, Operand.INTEGER, 6
    LD_U256 = 0x4A, Operand.INTEGER, 6
    CAST_U16 = 0x4B, Operand.NONE, 6
    CAST_U32 = 0x4C, Operand.NONE, 6
    CAST_U256 = 0x4D, Operand.NONE, 6
    IMM_BORROW_VARIANT_FIELD = 0x4E, Operand.VARIANT_FIELD, 7
    MUT_BORROW_VARIANT_FIELD = 0x4F, Operand.VARIANT_FIELD, 7
    IMM_BORROW_VARIANT_FIELD_GENERIC = 0x50, Operand.VARIANT_FIELD_INSTANCE, 7
    MUT_BORROW_VARIANT_FIELD_GENERIC = 0x51, Operand.VARIANT_FIELD_INSTANCE, 7
    PACK_VARIANT = 0x52, Operand.VARIANT, 7
    PACK_VARIANT_GENERIC = 0x53, Operand.VARIANT_INSTANCE, 7
    UNPACK_VARIANT = 0x54, Operand.VARIANT, 7
    UNPACK_VARIANT_GENERIC = 0x55, Operand.VARIANT_INSTANCE, 7
    TEST_VARIANT = 0x56, Operand.VARIANT, 7
    TEST_VARIANT_GENERIC = 0x57, Operand.VARIANT_INSTANCE, 7
    PACK_CLOSURE = 0x58, Operand.FUNCTION, 8
    PACK_CLOSURE_GENERIC = 0x59, Operand.FUNCTION_INSTANCE, 8
    CALL_CLOSURE = 0x5A, Operand.SIGNATURE, 8
    LD_I8 = 0x5B, Operand.INTEGER, 9
    LD_I16 = 0x5C, Operand.INTEGER, 9
    LD_I32 = 0x5D, Operand.INTEGER, 9
    LD_I64 = 0x5E, Operand.INTEGER, 9
    LD_I128 = 0x5F, Operand.INTEGER, 9
    LD_I256 = 0x60, Operand.INTEGER, 9
    CAST_I8 = 0x61, Operand.NONE, 9
    CAST_I16 = 0x62, Operand.NONE, 9
    CAST_I32 = 0x63, Operand.NONE, 9
    CAST_I64 = 0x64, Operand.NONE, 9
    CAST_I128 = 0x65, Operand.NONE, 9
    CAST_I256 = 0x66, Operand.NONE, 9
    NEGATE = 0x67, Operand.NONE, 9
    ABORT_MSG = 0x68, Operand.NONE, 10


class Instruction(NamedTuple):
    opcode: Opcode
    operand: int = 0
    extra: int = 0  # the count of VEC_PACK and VEC_UNPACK, or a closure's mask


# The type that each integer load pushes, and that each cast gives.
LOADS: dict[Opcode, Integer] = {Opcode[f"LD_{each.name.upper()}"]: each for each in INTEGERS}
CASTS: dict[Opcode, Integer] = {Opcode[f"CAST_{each.name.upper()}"]: each for each in INTEGERS}
# Each generic opcode's plain twin; any other opcode maps to itself.
PLAIN: dict[Opcode, Opcode] = {opcode: Opcode[opcode.name.removesuffix("_GENERIC")] for opcode in Opcode}
HAS_COUNT = frozenset({Opcode.VEC_PACK, Opcode.VEC_UNPACK})
HAS_MASK = frozenset({Opcode.PACK_CLOSURE, Opcode.PACK_CLOSURE_GENERIC})
BRANCHES = frozenset({Opcode.BR_TRUE, Opcode.BR_FALSE, Opcode.BRANCH})
EXITS = frozenset({Opcode.RET, Opcode.ABORT, Opcode.ABORT_MSG})
