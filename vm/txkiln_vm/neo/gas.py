"""Neo's prices, in datoshi, and the step meter that bounds time where those prices do not.

Neo charges a flat price for most instructions: comparing two structs of a thousand fields costs
what comparing two bytes does. Gas must stay Neo's, so work is counted a second time, in steps. A
step is about the time that a push takes in the interpreter. Like gas, steps depend
on nothing but the transaction and the state.
"""

from txkiln_vm.neo.format.opcodes import Op

PRICE_LIST = "gorgon"
FEE_FACTOR = 30  # multiplies the price of each opcode, syscall and native method
STORAGE_BYTE_PRICE = 100_000
MINIMUM_DEPLOYMENT_FEE = 1_000_000_000
SIGNATURE_PRICE = 1 << 15

MINIMUM_STEPS = 14_000_000
GAS_FOR_A_STEP = 300

BYTES_IN_A_STEP = 512  # copied or compared by native code
MOVED_ITEMS_IN_A_STEP = 8
RELEASED_ITEMS_IN_A_STEP = 2
STEPS_FOR_A_CODE_BYTE = 16  # decoded and verified
STEPS_FOR_A_CONVERSION = 4  # of an operand that is not an Integer, or not a Boolean
STEPS_FOR_AN_ITEM = 4  # cloned or compared
STEPS_FOR_A_SERIALIZED_ITEM = 8
STEPS_FOR_A_ROW = 100  # of the store, visited with no fee of its own
STEPS_FOR_A_SCAN = 4_000  # opened on the store
STEPS_FOR_A_SIGNATURE = 1_500  # or a public key that is decoded
HASHED_BYTES_IN_A_STEP = 32

# The steps of each instruction that takes more than one, whatever the size of its operands.
_NAMES_BY_STEPS = {
    10: "SYSCALL SQRT POW THROW CALLA",
    5: "EQUAL NOTEQUAL HASKEY PICKITEM MODMUL PUSHA REMOVE ROLL XDROP NEWMAP NEWARRAY0 NEWSTRUCT0",
    3: "TRY PICK REVERSEN WITHIN MUL DIV MOD SHL SHR MIN MAX BOOLAND BOOLOR ISTYPE SIZE",
    2: "ENDTRY ENDFINALLY TUCK NIP REVERSE4 INVERT AND OR XOR SIGN ABS NEGATE INC DEC ADD SUB NOT NZ "
    "NUMEQUAL NUMNOTEQUAL LT LE GT GE JMPEQ JMPNE JMPLT JMPLE JMPGT JMPGE DROP ASSERT ISNULL "
    "STLOC STARG STSFLD REVERSE3 CLEAR",
}
HEAVY_INSTRUCTIONS = {Op[name]: steps for steps, names in _NAMES_BY_STEPS.items() for name in names.split()}


def step_limit(gas_limit: int) -> int:
    """It grows with a raised cap, and has a floor so that a gas figure from a simulation is enough."""
    return max(MINIMUM_STEPS, gas_limit // GAS_FOR_A_STEP)
