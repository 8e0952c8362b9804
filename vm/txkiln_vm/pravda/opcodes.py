"""The instruction set. This one table drives the decoder, the assembler and the interpreter."""

from enum import Enum, auto


class Inline(Enum):
    """What follows an opcode in the code."""

    NOTHING = auto()
    PRIMITIVE = auto()
    DATA = auto()
    META = auto()


class Opcode(Enum):
    """The byte, the number of values that must be on the stack, and what follows in the code."""

    STOP = 0x00, 0
    JUMP = 0x01, 1
    JUMPI = 0x02, 2
    CALL = 0x04, 1
    RET = 0x05, 0
    PCALL = 0x06, 2
    LCALL = 0x07, 2
    SCALL = 0x08, 1

    POP = 0x10, 1
    PUSH = 0x11, 0, Inline.PRIMITIVE
    DUP = 0x12, 1
    DUPN = 0x13, 1
    SWAP = 0x14, 2
    SWAPN = 0x15, 1

    NEW = 0x20, 0, Inline.DATA
    ARRAY_GET = 0x21, 2
    STRUCT_GET = 0x22, 2
    STRUCT_GET_STATIC = 0x23, 1, Inline.PRIMITIVE
    ARRAY_MUT = 0x24, 3
    STRUCT_MUT = 0x25, 3
    STRUCT_MUT_STATIC = 0x26, 2, Inline.PRIMITIVE
    PRIMITIVE_PUT = 0x27, 1
    PRIMITIVE_GET = 0x28, 1
    NEW_ARRAY = 0x29, 2
    LENGTH = 0x30, 1

    SPUT = 0x50, 2
    SGET = 0x51, 1
    SDROP = 0x52, 1
    SEXIST = 0x53, 1

    ADD = 0x60, 2
    MUL = 0x61, 2
    DIV = 0x62, 2
    MOD = 0x63, 2
    LT = 0x67, 2
    GT = 0x68, 2

    NOT = 0x80, 1
    AND = 0x81, 2
    OR = 0x82, 2
    XOR = 0x83, 2
    EQ = 0x84, 2

    CAST = 0x90, 2
    CONCAT = 0x91, 2
    SLICE = 0x92, 3

    FROM = 0xA0, 0
    META = 0xA1, 0, Inline.META
    PADDR = 0xA2, 0
    PCREATE = 0xA5, 3
    PUPDATE = 0xA6, 3
    CODE = 0xA7, 1
    SEAL = 0xA8, 2
    THROW = 0xA9, 1
    EVENT = 0xAA, 2
    CALLERS = 0xAB, 0
    HEIGHT = 0xAC, 0
    HASH = 0xAD, 0
    TIME = 0xAE, 0
    PEXIST = 0xAF, 1
    VUPDATE = 0xB0, 2

    TRANSFER = 0xC0, 2
    PTRANSFER = 0xC1, 2
    BALANCE = 0xC2, 1

    def __init__(self, byte: int, operand_count: int, inline: Inline = Inline.NOTHING) -> None:
        self.byte = byte
        self.operand_count = operand_count
        self.inline = inline
        self.mnemonic = self.name.lower()


OPCODES_BY_BYTE = {opcode.byte: opcode for opcode in Opcode}
OPCODES_BY_MNEMONIC = {opcode.mnemonic: opcode for opcode in Opcode}

JUMPS = (Opcode.JUMP, Opcode.JUMPI, Opcode.CALL)
# Assembly writes these two with the mnemonic of the form that takes its key from the stack.
STATIC_FORMS = {Opcode.STRUCT_GET: Opcode.STRUCT_GET_STATIC, Opcode.STRUCT_MUT: Opcode.STRUCT_MUT_STATIC}
