"""The one table of opcodes. It drives the decoder, the assembler, the listing and the meter."""

import re
from enum import Enum, auto


class Form(Enum):
    """What follows an opcode. Numbers are little-endian, and targets count from the opcode."""

    NONE = auto()
    INTEGER = auto()
    DATA = auto()  # a length, then that many bytes
    TARGET = auto()
    HANDLERS = auto()  # the targets of catch and of finally; 0 for none
    INDEX = auto()
    COUNTS = auto()  # of locals and of arguments
    TYPE = auto()
    SYSCALL = auto()


class Op(Enum):
    """Each row: the byte, the price before the fee factor, the stack items it needs, and its operand."""

    def __init__(self, code: int, price: int, needs: int, form: Form = Form.NONE, width: int = 0) -> None:
        self.code = code
        self.price = price
        self.needs = needs
        self.form = form
        self.width = width

    # Members are singletons, and Enum's own hash is a Python function: this keeps decoding quick.
    __hash__ = object.__hash__

    PUSHINT8 = 0x00, 1, 0, Form.INTEGER, 1
    PUSHINT16 = 0x01, 1, 0, Form.INTEGER, 2
    PUSHINT32 = 0x02, 1, 0, Form.INTEGER, 4
    PUSHINT64 = 0x03, 1, 0, Form.INTEGER, 8
    PUSHINT128 = 0x04, 4, 0, Form.INTEGER, 16
    PUSHINT256 = 0x05, 4, 0, Form.INTEGER, 32
    PUSHT = 0x08, 1, 0
    PUSHF = 0x09, 1, 0
    PUSHA = 0x0A, 4, 0, Form.TARGET, 4
    PUSHNULL = 0x0B, 1, 0
    PUSHDATA1 = 0x0C, 8, 0, Form.DATA, 1
    PUSHDATA2 = 0x0D, 512, 0, Form.DATA, 2
    PUSHDATA4 = 0x0E, 4096, 0, Form.DATA, 4
    PUSHM1 = 0x0F, 1, 0
    PUSH0 = 0x10, 1, 0
    PUSH1 = 0x11, 1, 0
    PUSH2 = 0x12, 1, 0
    PUSH3 = 0x13, 1, 0
    PUSH4 = 0x14, 1, 0
    PUSH5 = 0x15, 1, 0
    PUSH6 = 0x16, 1, 0
    PUSH7 = 0x17, 1, 0
    PUSH8 = 0x18, 1, 0
    PUSH9 = 0x19, 1, 0
    PUSH10 = 0x1A, 1, 0
    PUSH11 = 0x1B, 1, 0
    PUSH12 = 0x1C, 1, 0
    PUSH13 = 0x1D, 1, 0
    PUSH14 = 0x1E, 1, 0
    PUSH15 = 0x1F, 1, 0
    PUSH16 = 0x20, 1, 0
    NOP = 0x21, 1, 0
    JMP = 0x22, 2, 0, Form.TARGET, 1
    JMP_L = 0x23, 2, 0, Form.TARGET, 4
    JMPIF = 0x24, 2, 1, Form.TARGET, 1
    JMPIF_L = 0x25, 2, 1, Form.TARGET, 4
    JMPIFNOT = 0x26, 2, 1, Form.TARGET, 1
    JMPIFNOT_L = 0x27, 2, 1, Form.TARGET, 4
    JMPEQ = 0x28, 2, 2, Form.TARGET, 1
    JMPEQ_L = 0x29, 2, 2, Form.TARGET, 4
    JMPNE = 0x2A, 2, 2, Form.TARGET, 1
    JMPNE_L = 0x2B, 2, 2, Form.TARGET, 4
    JMPGT = 0x2C, 2, 2, Form.TARGET, 1
    JMPGT_L = 0x2D, 2, 2, Form.TARGET, 4
    JMPGE = 0x2E, 2, 2, Form.TARGET, 1
    JMPGE_L = 0x2F, 2, 2, Form.TARGET, 4
    JMPLT = 0x30, 2, 2, Form.TARGET, 1
    JMPLT_L = 0x31, 2, 2, Form.TARGET, 4
    JMPLE = 0x32, 2, 2, Form.TARGET, 1
    JMPLE_L = 0x33, 2, 2, Form.TARGET, 4
    CALL = 0x34, 512, 0, Form.TARGET, 1
    CALL_L = 0x35, 512, 0, Form.TARGET, 4
    CALLA = 0x36, 512, 1
    CALLT = 0x37, 32768, 0, Form.INDEX, 2
    ABORT = 0x38, 0, 0
    ASSERT = 0x39, 1, 1
    THROW = 0x3A, 512, 1
    TRY = 0x3B, 4, 0, Form.HANDLERS, 2
    TRY_L = 0x3C, 4, 0, Form.HANDLERS, 8
    ENDTRY = 0x3D, 4, 0, Form.TARGET, 1
    ENDTRY_L = 0x3E, 4, 0, Form.TARGET, 4
    ENDFINALLY = 0x3F, 4, 0
    RET = 0x40, 0, 0
    SYSCALL = 0x41, 0, 0, Form.SYSCALL, 4
    DEPTH = 0x43, 2, 0
    DROP = 0x45, 2, 1
    NIP = 0x46, 2, 2
    XDROP = 0x48, 16, 1
    CLEAR = 0x49, 16, 0
    DUP = 0x4A, 2, 1
    OVER = 0x4B, 2, 2
    PICK = 0x4D, 2, 1
    TUCK = 0x4E, 2, 2
    SWAP = 0x50, 2, 2
    ROT = 0x51, 2, 3
    ROLL = 0x52, 16, 1
    REVERSE3 = 0x53, 2, 3
    REVERSE4 = 0x54, 2, 4
    REVERSEN = 0x55, 16, 1
    INITSSLOT = 0x56, 16, 0, Form.INDEX, 1
    INITSLOT = 0x57, 64, 0, Form.COUNTS, 2
    LDSFLD0 = 0x58, 2, 0
    LDSFLD1 = 0x59, 2, 0
    LDSFLD2 = 0x5A, 2, 0
    LDSFLD3 = 0x5B, 2, 0
    LDSFLD4 = 0x5C, 2, 0
    LDSFLD5 = 0x5D, 2, 0
    LDSFLD6 = 0x5E, 2, 0
    LDSFLD = 0x5F, 2, 0, Form.INDEX, 1
    STSFLD0 = 0x60, 2, 1
    STSFLD1 = 0x61, 2, 1
    STSFLD2 = 0x62, 2, 1
    STSFLD3 = 0x63, 2, 1
    STSFLD4 = 0x64, 2, 1
    STSFLD5 = 0x65, 2, 1
    STSFLD6 = 0x66, 2, 1
    STSFLD = 0x67, 2, 1, Form.INDEX, 1
    LDLOC0 = 0x68, 2, 0
    LDLOC1 = 0x69, 2, 0
    LDLOC2 = 0x6A, 2, 0
    LDLOC3 = 0x6B, 2, 0
    LDLOC4 = 0x6C, 2, 0
    LDLOC5 = 0x6D, 2, 0
    LDLOC6 = 0x6E, 2, 0
    LDLOC = 0x6F, 2, 0, Form.INDEX, 1
    STLOC0 = 0x70, 2, 1
    STLOC1 = 0x71, 2, 1
    STLOC2 = 0x72, 2, 1
    STLOC3 = 0x73, 2, 1
    STLOC4 = 0x74, 2, 1
    STLOC5 = 0x75, 2, 1
    STLOC6 = 0x76, 2, 1
    STLOC = 0x77, 2, 1, Form.INDEX, 1
    LDARG0 = 0x78, 2, 0
    LDARG1 = 0x79, 2, 0
    LDARG2 = 0x7A, 2, 0
    LDARG3 = 0x7B, 2, 0
    LDARG4 = 0x7C, 2, 0
    LDARG5 = 0x7D, 2, 0
    LDARG6 = 0x7E, 2, 0
    LDARG = 0x7F, 2, 0, Form.INDEX, 1
    STARG0 = 0x80, 2, 1
    STARG1 = 0x81, 2, 1
    STARG2 = 0x82, 2, 1
    STARG3 = 0x83, 2, 1
    STARG4 = 0x84, 2, 1
    STARG5 = 0x85, 2, 1
    STARG6 = 0x86, 2, 1
    STARG = 0x87, 2, 1, Form.INDEX, 1
    NEWBUFFER = 0x88, 256, 1
    MEMCPY = 0x89, 2048, 5
    CAT = 0x8B, 2048, 2
    SUBSTR = 0x8C, 2048, 3
    LEFT = 0x8D, 2048, 2
    RIGHT = 0x8E, 2048, 2
    INVERT = 0x90, 4, 1
    AND = 0x91, 8, 2
    OR = 0x92, 8, 2
    XOR = 0x93, 8, 2
    EQUAL = 0x97, 32, 2
    NOTEQUAL = 0x98, 32, 2
    SIGN = 0x99, 4, 1
    ABS = 0x9A, 4, 1
    NEGATE = 0x9B, 4, 1
    INC = 0x9C, 4, 1
    DEC = 0x9D, 4, 1
    ADD = 0x9E, 8, 2
    SUB = 0x9F, 8, 2
    MUL = 0xA0, 8, 2
    DIV = 0xA1, 8, 2
    MOD = 0xA2, 8, 2
    POW = 0xA3, 64, 2
    SQRT = 0xA4, 64, 1
    MODMUL = 0xA5, 32, 3
    MODPOW = 0xA6, 2048, 3
    SHL = 0xA8, 8, 2
    SHR = 0xA9, 8, 2
    NOT = 0xAA, 4, 1
    BOOLAND = 0xAB, 8, 2
    BOOLOR = 0xAC, 8, 2
    NZ = 0xB1, 4, 1
    NUMEQUAL = 0xB3, 8, 2
    NUMNOTEQUAL = 0xB4, 8, 2
    LT = 0xB5, 8, 2
    LE = 0xB6, 8, 2
    GT = 0xB7, 8, 2
    GE = 0xB8, 8, 2
    MIN = 0xB9, 8, 2
    MAX = 0xBA, 8, 2
    WITHIN = 0xBB, 8, 3
    PACKMAP = 0xBE, 2048, 1
    PACKSTRUCT = 0xBF, 2048, 1
    PACK = 0xC0, 2048, 1
    UNPACK = 0xC1, 2048, 1
    NEWARRAY0 = 0xC2, 16, 0
    NEWARRAY = 0xC3, 512, 1
    NEWARRAY_T = 0xC4, 512, 1, Form.TYPE, 1
    NEWSTRUCT0 = 0xC5, 16, 0
    NEWSTRUCT = 0xC6, 512, 1
    NEWMAP = 0xC8, 8, 0
    SIZE = 0xCA, 4, 1
    HASKEY = 0xCB, 64, 2
    KEYS = 0xCC, 16, 1
    VALUES = 0xCD, 8192, 1
    PICKITEM = 0xCE, 64, 2
    APPEND = 0xCF, 8192, 2
    SETITEM = 0xD0, 8192, 3
    REVERSEITEMS = 0xD1, 8192, 1
    REMOVE = 0xD2, 16, 2
    CLEARITEMS = 0xD3, 16, 1
    POPITEM = 0xD4, 16, 1
    ISNULL = 0xD8, 2, 1
    ISTYPE = 0xD9, 2, 1, Form.TYPE, 1
    CONVERT = 0xDB, 8192, 1, Form.TYPE, 1
    ABORTMSG = 0xE0, 0, 1
    ASSERTMSG = 0xE1, 1, 2


def _general_form(op: Op) -> tuple[Op, int | None]:
    if match := re.fullmatch(r"((?:LD|ST)[A-Z]+)(\d)", op.name):
        return Op[match[1]], int(match[2])
    if match := re.fullmatch(r"PUSH(M?)(\d+)", op.name):
        return Op.PUSHINT8, -int(match[2]) if match[1] else int(match[2])
    general = {Form.INTEGER: "PUSHINT8", Form.DATA: "PUSHDATA1"}.get(op.form, op.name.removesuffix("_L"))
    return Op[general], None


BY_CODE = {op.code: op for op in Op}

# Opcodes that differ only in encoding mean one thing: LDLOC3 is LDLOC with 3, and JMP_L is JMP.
GENERAL_FORMS = {op: _general_form(op) for op in Op}
