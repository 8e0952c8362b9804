"""Proves that a function's `acquires` list is exactly the resources it borrows or removes, calls included.

Reference safety reads these lists, to keep a callee away from a resource that its caller has borrowed.
"""

from txkiln_vm.move.format.opcodes import PLAIN, Opcode
from txkiln_vm.move.types import Ability
from txkiln_vm.move.verifier.scope import Body

_ACQUIRING = frozenset({Opcode.MOVE_FROM, Opcode.IMM_BORROW_GLOBAL, Opcode.MUT_BORROW_GLOBAL})
_CALLS = frozenset({Opcode.CALL, Opcode.CALL_GENERIC})


def check_code(body: Body) -> None:
    scope, listed = body.scope, set(body.function.acquires)
    acquired: set[int] = set()
    for instruction, member in body.members.items():
        structs: tuple[int, ...] = ()
        if instruction.opcode in _CALLS:
            structs = scope.acquires.get(member.row, ())
        elif PLAIN[instruction.opcode] in _ACQUIRING:
            structs = (member.row,)
        scope.meter.charge(len(structs) // 8)
        acquired.update(structs)
        if not listed.issuperset(structs):
            name = scope.struct_name(min(acquired - listed))
            message = f"the function acquires {name} here, but does not say so. Add `acquires {name}`"
            raise body.refusal("MISSING_ACQUIRES_ANNOTATION", body.first_offsets[instruction], message)
    scope.meter.charge(2 * len(listed))
    for struct in sorted(listed):
        name = scope.struct_name(struct)
        if struct not in acquired:
            message = f"the function never acquires {name}. Remove it from the `acquires` list"
            raise body.refusal("EXTRANEOUS_ACQUIRES_ANNOTATION", None, message)
        if Ability.KEY not in scope.binary.struct_handles[scope.binary.structs[struct].handle].abilities:
            message = f"{name} lacks key, so it cannot be acquired. Remove it from the `acquires` list"
            raise body.refusal("INVALID_ACQUIRES_ANNOTATION", None, message)
