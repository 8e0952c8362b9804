"""The price list. One unit is about 20 ns of work, and buys at most about 10 bytes of memory.

So one meter bounds both time and memory. Any change here changes receipts, and needs a new name.
"""

from txkiln_vm.mruby.format.opcodes import SENDS, Opcode

PRICE_LIST = "ruby-1"

# Code is paid for by each transaction that uses it, whether or not it is cached.
LOAD = 3000
LOAD_BYTE = 10
LOAD_INSTRUCTION = 200
TRANSLATE_BODY = 4000
TRANSLATE_INSTRUCTION = 700
TRANSLATE_REGISTER = 20

FRAME = 8
BIND_ARGUMENTS = 40  # for parameters other than plain required ones
SEND = 10
DYNAMIC_SEND = 25
LOOKUP = 40  # of a method or a constant, the first time since the classes last changed
DEFINE = 60
NEW_CLASS = 800
UNWIND = 80
BACKTRACE_FRAME = 15

STEP = 4  # for each element that a built-in method visits
NEW_OBJECT = 25
NEW_STRING = 18
NEW_ARRAY = 18
NEW_HASH = 30
NEW_PROC = 70
NEW_FIBER = 5000
SWITCH_FIBER = 100
FIBER_FRAME = 200  # for each level of the deepest stack that a fiber has been suspended with
HASH_LOOKUP = 6
HASH_ENTRY = 18
BIG_INTEGER = 15
DIGIT_PRODUCTS_PER_GAS = 10  # of 30-bit digits, in long multiplication and division
RATIONAL = 200
PARSE_NUMBER = 40
FORMAT_FLOAT = 100
TRANSCENDENTAL = 3000

BYTES_COPIED_PER_GAS = 8
BYTES_SCANNED_PER_GAS = 32
BYTES_GROWN_PER_GAS = 1024  # of a string that is appended to
ELEMENTS_MOVED_PER_GAS = 64

STORAGE_READ = 5000
STORAGE_SCAN = 50_000
STORAGE_WRITE = 10_000
STORAGE_BYTE = 20  # written, emitted, or published
CONVERT_VALUE = 50  # for each value that becomes JSON, or comes from it
PRINT_LINE = 30

_INSTRUCTION_GROUPS = {
    2: "GETIV GETGV SETGV GETSV SETSV GETCONST JMP JMPUW JMPIF JMPNOT ADDI SUBI ADDILV SUBILV",
    3: "EQ LT LE GT GE",
    4: "ADD SUB MUL DIV BLKPUSH AREF RAISEIF MATCHERR",
    6: "SETIV GETIDX GETIDX0 SETIDX BLKCALL RESCUE ASET ARYPUSH KEY_P KEYEND",
    14: "STRING STRCAT ARRAY ARRAY2 ARYCAT ARYSPLAT KARG INTERN GETMCNST SCLASS TCLASS OCLASS",
    25: "GETCV SETCV APOST ARGARY RANGE_INC RANGE_EXC",
    NEW_PROC: "LAMBDA BLOCK EXEC",
    DEFINE: "CLASS MODULE",
}
INSTRUCTIONS = (
    dict.fromkeys(Opcode, 1)
    | dict.fromkeys(SENDS, SEND)
    | {Opcode[name]: price for price, names in _INSTRUCTION_GROUPS.items() for name in names.split()}
)
