"""Refuses code that is certain to be wrong. Safety does not rest on this: execution checks it all again."""

from txkiln_vm.errors import Failure, Location
from txkiln_vm.pravda.bytecode import decode_instructions
from txkiln_vm.pravda.data.values import Offset, has_references
from txkiln_vm.pravda.opcodes import JUMPS, Opcode

_MAKING_VALUES = (Opcode.PUSH, Opcode.NEW, Opcode.STRUCT_MUT_STATIC)


def verify(code: bytes, module: str = "program") -> None:
    if not code:
        raise Failure("MALFORMED_CODE", "the program is empty")
    starts = {len(code)}
    jumps: list[tuple[int, int]] = []
    pushed: object = None
    for instruction in decode_instructions(code, module):
        starts.add(instruction.offset)
        if instruction.opcode in _MAKING_VALUES and has_references(instruction.operand):
            place = Location(module, "", instruction.offset)
            raise reference_literal_failure(instruction.opcode, place)
        if instruction.opcode in JUMPS and isinstance(pushed, Offset):
            jumps.append((instruction.offset, pushed.position))
        pushed = instruction.operand if instruction.opcode is Opcode.PUSH else None
    for offset, target in jumps:
        if target not in starts:
            raise invalid_jump_failure(target, Location(module, "", offset))


def reference_literal_failure(opcode: Opcode, *stack: Location) -> Failure:
    return Failure("WRONG_TYPE", f"the literal of {opcode.mnemonic} cannot hold a reference", stack)


def invalid_jump_failure(target: int, *stack: Location) -> Failure:
    return Failure("INVALID_JUMP", f"no instruction starts at offset {target}", stack)
