"""How instructions fail, in the same words on both paths."""

from txkiln_vm.errors import Abort, Failure
from txkiln_vm.move import limits
from txkiln_vm.move.format.opcodes import CASTS, Opcode
from txkiln_vm.move.runtime.functions import Step

_OPERATIONS = {
    Opcode.ADD: "addition",
    Opcode.SUB: "subtraction",
    Opcode.MUL: "multiplication",
    Opcode.DIV: "division",
    Opcode.MOD: "remainder",
    Opcode.NEGATE: "negation",
}
# Aptos's sub-status for each.
_VECTOR_FAULTS = {
    Opcode.VEC_POP_BACK: (2, "cannot pop from an empty vector"),
    Opcode.VEC_UNPACK: (3, "the vector does not have the length expected, or is not empty"),
}


class Trap(Exception):
    """The instruction that is running cannot go on. `explain` works out why from the instruction."""


# Python's own checks raise the other two, at no cost.
TRAPS = (Trap, ZeroDivisionError, IndexError)


def explain(step: Step, trap: Exception) -> Failure:
    if step.variants:
        names = " or ".join(step.subject.shapes[variant].name for variant in step.variants)
        return Failure("STRUCT_VARIANT_MISMATCH", f"the {step.subject} is not the variant {names}")
    if step.opcode.name.startswith("VEC_"):
        code, message = _VECTOR_FAULTS.get(step.opcode, (1, "the index is past the end of the vector"))
        return Failure("VECTOR_OPERATION_ERROR", message, code=code)
    kind = step.inputs[0].integer
    if isinstance(trap, ZeroDivisionError):
        message = "division by zero"
    elif step.opcode in CASTS:
        message = f"the {kind} does not fit in {CASTS[step.opcode]}"
    elif step.opcode in _OPERATIONS:
        below = step.opcode is Opcode.SUB and not kind.signed
        message = f"{kind} {_OPERATIONS[step.opcode]} " + ("went below zero" if below else "overflowed")
    else:
        message = f"a {kind} cannot be shifted by {kind.bits} bits or more"
    return Failure("ARITHMETIC_ERROR", message)


def abort_with_message(code: int, message: bytearray) -> Failure:
    if len(message) > limits.MAX_ABORT_MESSAGE_BYTES:
        text = f"the message of abort {code} has {len(message)} bytes, over {limits.MAX_ABORT_MESSAGE_BYTES}"
        return Failure("ABORT_MESSAGE_LIMIT_EXCEEDED", text)
    try:
        return Abort(code, message.decode())
    except UnicodeDecodeError:
        return Failure("INVALID_ABORT_MESSAGE", f"the message of abort {code} is not UTF-8")


def out_of_memory() -> Failure:
    return Failure(
        "MEMORY_LIMIT_EXCEEDED", f"values take more than {limits.MAX_MEMORY_BYTES >> 20} MiB of memory"
    )


def call_stack_overflow() -> Failure:
    return Failure("CALL_STACK_OVERFLOW", f"calls nest more than {limits.MAX_CALL_DEPTH} deep")


def operand_stack_overflow() -> Failure:
    message = f"more than {limits.MAX_OPERAND_STACK} values wait on the stack that all calls share"
    return Failure("EXECUTION_STACK_OVERFLOW", message)
