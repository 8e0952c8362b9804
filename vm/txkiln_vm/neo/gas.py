"""Neo's prices, in datoshi, and the step meter that bounds time where those prices do not.

Neo charges a flat price for most instructions: comparing two structs of a thousand fields costs
what comparing two bytes does. Gas must stay Neo's, so work is counted a second time, in steps. A
step is about the time that one plain instruction takes in the interpreter. Like gas, steps depend
on nothing but the transaction and the state.
"""

from txkiln_vm.neo.format.opcodes import Op

PRICE_LIST = "gorgon"
FEE_FACTOR = 30  # multiplies the price of each opcode, syscall and native method
STORAGE_BYTE_PRICE = 100_000
MINIMUM_DEPLOYMENT_FEE = 1_000_000_000
SIGNATURE_PRICE = 1 << 15

MINIMUM_STEPS = 16_000_000
GAS_FOR_A_STEP = 250

BYTES_IN_A_STEP = 512  # copied or compared by native code
MOVED_ITEMS_IN_A_STEP = 8
RELEASED_ITEMS_IN_A_STEP = 2
STEPS_FOR_A_CODE_BYTE = 16  # decoded and verified
STEPS_FOR_A_CONVERSION = 3  # of an operand that is not an Integer, or not a Boolean
STEPS_FOR_AN_ITEM = 4  # cloned or compared
STEPS_FOR_A_SERIALIZED_ITEM = 8
STEPS_FOR_A_ROW = 100  # of the store, visited with no fee of its own
STEPS_FOR_A_SCAN = 4_000  # opened on the store
STEPS_FOR_A_SIGNATURE = 1_500  # or a public key that is decoded
HASHED_BYTES_IN_A_STEP = 32

# Instructions that are cheap in gas for what they do, whatever the size of their operands.
HEAVY_INSTRUCTIONS = {
    **dict.fromkeys((Op.SYSCALL, Op.SQRT, Op.POW), 10),
    **dict.fromkeys((Op.EQUAL, Op.NOTEQUAL, Op.HASKEY, Op.PICKITEM, Op.MODMUL, Op.PUSHA, Op.REMOVE), 4),
    **dict.fromkeys((Op.TRY, Op.ROLL, Op.XDROP, Op.REVERSEN, Op.WITHIN, Op.DIV, Op.MOD), 3),
    **dict.fromkeys((Op.ENDTRY, Op.ENDFINALLY, Op.ISTYPE, Op.PICK, Op.SIZE, Op.TUCK, Op.NIP), 2),
    **dict.fromkeys((Op.MUL, Op.SHL, Op.SHR, Op.MIN, Op.MAX, Op.BOOLAND, Op.BOOLOR, Op.REVERSE4), 2),
    **dict.fromkeys((Op.LT, Op.LE, Op.GT, Op.GE), 2),
}


def step_limit(gas_limit: int) -> int:
    """It grows with a raised cap, and has a floor so that a gas figure from a simulation is enough."""
    return max(MINIMUM_STEPS, gas_limit // GAS_FOR_A_STEP)
