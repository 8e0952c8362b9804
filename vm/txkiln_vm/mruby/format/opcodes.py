"""The instruction set of mruby 4.0, as one table."""

from enum import Enum, StrEnum

OPERAND_BYTES = {"B": 1, "S": 2, "W": 3}


class Role(StrEnum):
    """What an operand refers to."""

    REGISTER = "r"
    SYMBOL = "s"
    POOL = "p"
    TEXT = "t"  # a pool entry that must be a string
    CHILD = "c"
    JUMP = "j"
    NUMBER = "n"


class Opcode(Enum):
    """A number, then a letter for the size of each operand, then a letter for its role."""

    def __init__(self, number: int, sizes: str, roles: str) -> None:
        self.number = number
        self.sizes = tuple(OPERAND_BYTES[size] for size in sizes)
        self.roles = tuple(map(Role, roles))

    __hash__ = object.__hash__  # Enum's own is written in Python, and opcodes key many tables

    NOP = 0, "", ""
    MOVE = 1, "BB", "rr"
    LOADL = 2, "BB", "rp"
    LOADI8 = 3, "BB", "rn"
    LOADINEG = 4, "BB", "rn"
    LOADI__1 = 5, "B", "r"
    LOADI_0 = 6, "B", "r"
    LOADI_1 = 7, "B", "r"
    LOADI_2 = 8, "B", "r"
    LOADI_3 = 9, "B", "r"
    LOADI_4 = 10, "B", "r"
    LOADI_5 = 11, "B", "r"
    LOADI_6 = 12, "B", "r"
    LOADI_7 = 13, "B", "r"
    LOADI16 = 14, "BS", "rn"
    LOADI32 = 15, "BSS", "rnn"
    LOADSYM = 16, "BB", "rs"
    LOADNIL = 17, "B", "r"
    LOADSELF = 18, "B", "r"
    LOADTRUE = 19, "B", "r"
    LOADFALSE = 20, "B", "r"
    GETGV = 21, "BB", "rs"
    SETGV = 22, "BB", "rs"
    GETSV = 23, "BB", "rs"
    SETSV = 24, "BB", "rs"
    GETIV = 25, "BB", "rs"
    SETIV = 26, "BB", "rs"
    GETCV = 27, "BB", "rs"
    SETCV = 28, "BB", "rs"
    GETCONST = 29, "BB", "rs"
    SETCONST = 30, "BB", "rs"
    GETMCNST = 31, "BB", "rs"
    SETMCNST = 32, "BB", "rs"
    GETUPVAR = 33, "BBB", "rnn"
    SETUPVAR = 34, "BBB", "rnn"
    GETIDX = 35, "B", "r"
    GETIDX0 = 36, "BB", "rr"
    SETIDX = 37, "B", "r"
    JMP = 38, "S", "j"
    JMPIF = 39, "BS", "rj"
    JMPNOT = 40, "BS", "rj"
    JMPNIL = 41, "BS", "rj"
    JMPUW = 42, "S", "j"
    EXCEPT = 43, "B", "r"
    RESCUE = 44, "BB", "rr"
    RAISEIF = 45, "B", "r"
    MATCHERR = 46, "B", "r"
    SSEND = 47, "BBB", "rsn"
    SSEND0 = 48, "BB", "rs"
    SSENDB = 49, "BBB", "rsn"
    SEND = 50, "BBB", "rsn"
    SEND0 = 51, "BB", "rs"
    SENDB = 52, "BBB", "rsn"
    CALL = 53, "", ""
    BLKCALL = 54, "BB", "rn"
    SUPER = 55, "BB", "rn"
    ARGARY = 56, "BS", "rn"
    ENTER = 57, "W", "n"
    KEY_P = 58, "BB", "rs"
    KEYEND = 59, "", ""
    KARG = 60, "BB", "rs"
    RETURN = 61, "B", "r"
    RETURN_BLK = 62, "B", "r"
    RETSELF = 63, "", ""
    RETNIL = 64, "", ""
    RETTRUE = 65, "", ""
    RETFALSE = 66, "", ""
    BREAK = 67, "B", "r"
    BLKPUSH = 68, "BS", "rn"
    ADD = 69, "B", "r"
    ADDI = 70, "BB", "rn"
    SUB = 71, "B", "r"
    SUBI = 72, "BB", "rn"
    ADDILV = 73, "BBB", "rnn"
    SUBILV = 74, "BBB", "rnn"
    MUL = 75, "B", "r"
    DIV = 76, "B", "r"
    EQ = 77, "B", "r"
    LT = 78, "B", "r"
    LE = 79, "B", "r"
    GT = 80, "B", "r"
    GE = 81, "B", "r"
    ARRAY = 82, "BB", "rn"
    ARRAY2 = 83, "BBB", "rrn"
    ARYCAT = 84, "B", "r"
    ARYPUSH = 85, "BB", "rn"
    ARYSPLAT = 86, "B", "r"
    AREF = 87, "BBB", "rrn"
    ASET = 88, "BBB", "rrn"
    APOST = 89, "BBB", "rnn"
    INTERN = 90, "B", "r"
    SYMBOL = 91, "BB", "rt"
    STRING = 92, "BB", "rt"
    STRCAT = 93, "B", "r"
    HASH = 94, "BB", "rn"
    HASHADD = 95, "BB", "rn"
    HASHCAT = 96, "B", "r"
    LAMBDA = 97, "BB", "rc"
    BLOCK = 98, "BB", "rc"
    METHOD = 99, "BB", "rc"
    RANGE_INC = 100, "B", "r"
    RANGE_EXC = 101, "B", "r"
    OCLASS = 102, "B", "r"
    CLASS = 103, "BB", "rs"
    MODULE = 104, "BB", "rs"
    EXEC = 105, "BB", "rc"
    DEF = 106, "BB", "rs"
    TDEF = 107, "BBB", "rsc"
    SDEF = 108, "BBB", "rsc"
    ALIAS = 109, "BB", "ss"
    UNDEF = 110, "B", "s"
    SCLASS = 111, "B", "r"
    TCLASS = 112, "B", "r"
    DEBUG = 113, "BBB", "nnn"
    ERR = 114, "B", "t"
    EXT1 = 115, "", ""
    EXT2 = 116, "", ""
    EXT3 = 117, "", ""
    STOP = 118, "", ""


BY_NUMBER = tuple(Opcode)

# A prefix widens these operands of the next instruction from one byte to two.
WIDENED = {Opcode.EXT1: (0,), Opcode.EXT2: (1,), Opcode.EXT3: (0, 1)}

SELF_SENDS = frozenset({Opcode.SSEND, Opcode.SSEND0, Opcode.SSENDB})
SENDS = SELF_SENDS | {Opcode.SEND, Opcode.SEND0, Opcode.SENDB, Opcode.SUPER}
BLOCK_SENDS = frozenset({Opcode.SSENDB, Opcode.SENDB, Opcode.SUPER})
BRANCHES = frozenset({Opcode.JMPIF, Opcode.JMPNOT, Opcode.JMPNIL})

# Control never reaches the next instruction from these.
ENDINGS = frozenset(
    {
        Opcode.JMP,
        Opcode.JMPUW,
        Opcode.RETURN,
        Opcode.RETURN_BLK,
        Opcode.RETSELF,
        Opcode.RETNIL,
        Opcode.RETTRUE,
        Opcode.RETFALSE,
        Opcode.BREAK,
        Opcode.CALL,
        Opcode.ERR,
        Opcode.STOP,
    }
)
