"""Proves that each instruction gets operands of its types, and copies, drops or stores only what may be.

The stack is empty between blocks and locals have declared types, so one walk in order is enough.
"""

from collections.abc import Callable

from txkiln_vm.errors import Failure
from txkiln_vm.move.format.binary import Attribute
from txkiln_vm.move.format.opcodes import CASTS, Opcode
from txkiln_vm.move.types import INTEGERS
from txkiln_vm.move.verifier import operations as kinds
from txkiln_vm.move.verifier.operations import Operation
from txkiln_vm.move.verifier.scope import Body
from txkiln_vm.move.verifier.shapes import (
    COPY,
    DROP,
    FUNCTION,
    KEY,
    MUTABLE,
    PRIMITIVES,
    SHARED,
    STORE,
    U8,
    Shape,
    Shapes,
    spell_abilities,
)

_INTEGERS = frozenset(PRIMITIVES[each] for each in INTEGERS)
_SIGNED = frozenset(PRIMITIVES[each] for each in INTEGERS if each.signed)
_UNSIGNED = _INTEGERS - _SIGNED
_FIELD_BORROWS = kinds.STRUCT_FIELD_BORROWS + kinds.VARIANT_FIELD_BORROWS
# These only read through their reference, so a mutable one does as well.
_TAKE_EITHER_REFERENCE = frozenset(
    {*_FIELD_BORROWS, Opcode.TEST_VARIANT, Opcode.VEC_LEN, Opcode.VEC_IMM_BORROW}
)
_MISMATCHES = {
    opcode: status
    for status, opcodes in {
        "ABORT_TYPE_MISMATCH_ERROR": (Opcode.ABORT, Opcode.ABORT_MSG),
        "BOOLEAN_OP_TYPE_MISMATCH_ERROR": (Opcode.AND, Opcode.OR, Opcode.NOT),
        "BORROWFIELD_TYPE_MISMATCH_ERROR": _FIELD_BORROWS,
        "BORROWGLOBAL_TYPE_MISMATCH_ERROR": kinds.GLOBAL_BORROWS,
        "BR_TYPE_MISMATCH_ERROR": (Opcode.BR_TRUE, Opcode.BR_FALSE),
        "CALL_TYPE_MISMATCH_ERROR": (Opcode.CALL, Opcode.CALL_CLOSURE),
        "EXISTS_WITHOUT_KEY_ABILITY_OR_BAD_ARGUMENT": (Opcode.EXISTS,),
        "MOVEFROM_TYPE_MISMATCH_ERROR": (Opcode.MOVE_FROM,),
        "MOVETO_TYPE_MISMATCH_ERROR": (Opcode.MOVE_TO,),
        "PACK_TYPE_MISMATCH_ERROR": (Opcode.PACK, Opcode.PACK_VARIANT, Opcode.PACK_CLOSURE),
        "RET_TYPE_MISMATCH_ERROR": (Opcode.RET,),
        "STLOC_TYPE_MISMATCH_ERROR": (Opcode.ST_LOC,),
        "TEST_VARIANT_TYPE_MISMATCH_ERROR": (Opcode.TEST_VARIANT,),
        "TYPE_MISMATCH": kinds.VECTOR_OPCODES,
        "UNPACK_TYPE_MISMATCH_ERROR": (Opcode.UNPACK, Opcode.UNPACK_VARIANT),
    }.items()
    for opcode in opcodes
}
_WITHOUT_KEY = {
    Opcode.EXISTS: "EXISTS_WITHOUT_KEY_ABILITY_OR_BAD_ARGUMENT",
    Opcode.MOVE_FROM: "MOVEFROM_WITHOUT_KEY_ABILITY",
    Opcode.MOVE_TO: "MOVETO_WITHOUT_KEY_ABILITY",
    **dict.fromkeys(kinds.GLOBAL_BORROWS, "BORROWGLOBAL_WITHOUT_KEY_ABILITY"),
}


def check_code(body: Body, operations: list[Operation]) -> None:
    rules, stack = _Rules(body), list[Shape]()
    for rules.offset, operation in enumerate(operations):
        base = len(stack) - len(operation.takes)
        stack[base:] = _RULES.get(operation.opcode, _Rules.declared)(rules, operation, tuple(stack[base:]))


def _is_assignable(wanted: Shape, found: Shape) -> bool:
    """Types must be equal, but a function value may have more abilities than are asked of it."""
    if wanted.kind == found.kind == SHARED:
        wanted, found = wanted.parts[0], found.parts[0]
    return wanted is found or (
        wanted.kind == found.kind == FUNCTION
        and (wanted.number, wanted.parts) == (found.number, found.parts)
        and not wanted.abilities & ~found.abilities
    )


class _Rules:
    """Each rule is given the types that an instruction finds on the stack, and returns those it leaves."""

    def __init__(self, body: Body) -> None:
        self.offset = 0
        self._body = body
        self._shapes = body.scope.shapes

    def declared(self, operation: Operation, found: Shapes) -> Shapes:
        if found != operation.takes:
            self._body.scope.meter.charge(2 * len(found))
            for position, (wanted, operand) in enumerate(zip(operation.takes, found, strict=True)):
                if operation.opcode in _TAKE_EITHER_REFERENCE and operand.kind == MUTABLE:
                    operand = self._shapes.reference(operand.parts[0], wanted.kind == MUTABLE)
                if not _is_assignable(wanted, operand):
                    raise self._wrong_operand(operation, position, found[position])
        return operation.gives

    def pop(self, _: Operation, found: Shapes) -> Shapes:
        self._require(found[0], DROP, "POP_WITHOUT_DROP_ABILITY", "Unpack or store the value")
        return ()

    def copy_local(self, operation: Operation, _: Shapes) -> Shapes:
        self._require(operation.gives[0], COPY, "COPYLOC_WITHOUT_COPY_ABILITY", "Move or borrow the local")
        return operation.gives

    def borrow_local(self, operation: Operation, _: Shapes) -> Shapes:
        if self._body.locals[operation.subject].is_reference:
            message = f"{self._body.spell_local(operation.subject)} is a reference already: copy or move it"
            raise self._body.refusal("BORROWLOC_REFERENCE_ERROR", self.offset, message)
        return operation.gives

    def freeze(self, _: Operation, found: Shapes) -> Shapes:
        if found[0].kind != MUTABLE:
            raise self._mismatch("FREEZEREF_TYPE_MISMATCH_ERROR", "a mutable reference", found)
        return (self._shapes.reference(found[0].parts[0], False),)

    def read(self, _: Operation, found: Shapes) -> Shapes:
        if not found[0].is_reference:
            raise self._mismatch("READREF_TYPE_MISMATCH_ERROR", "a reference", found)
        self._require(found[0].parts[0], COPY, "READREF_WITHOUT_COPY_ABILITY", "Reading makes a copy")
        return found[0].parts

    def write(self, _: Operation, found: Shapes) -> Shapes:
        value, reference = found
        if reference.kind != MUTABLE:
            raise self._mismatch("WRITEREF_NO_MUTABLE_REFERENCE_ERROR", "a mutable reference", (reference,))
        self._require(
            reference.parts[0], DROP, "WRITEREF_WITHOUT_DROP_ABILITY", "Writing drops the old value"
        )
        if not _is_assignable(reference.parts[0], value):
            raise self._mismatch("WRITEREF_TYPE_MISMATCH_ERROR", "a value and a reference to its type", found)
        return ()

    def arithmetic(self, _: Operation, found: Shapes) -> Shapes:
        return self._integer(
            found[0] in _INTEGERS and found[0] is found[1], "two integers of one type", found
        )

    def bitwise(self, _: Operation, found: Shapes) -> Shapes:
        fits = found[0] in _UNSIGNED and found[0] is found[1]
        return self._integer(fits, "two unsigned integers of one type", found)

    def shift(self, _: Operation, found: Shapes) -> Shapes:
        return self._integer(found[0] in _UNSIGNED and found[1] is U8, "an unsigned integer and a u8", found)

    def negate(self, _: Operation, found: Shapes) -> Shapes:
        return self._integer(found[0] in _SIGNED, "a signed integer", found)

    def cast(self, operation: Operation, found: Shapes) -> Shapes:
        self._integer(found[0] in _INTEGERS, "an integer", found)
        return operation.gives

    def ordering(self, operation: Operation, found: Shapes) -> Shapes:
        self.arithmetic(operation, found)
        return operation.gives

    def equality(self, operation: Operation, found: Shapes) -> Shapes:
        if found[0] is not found[1]:
            raise self._mismatch("EQUALITY_OP_TYPE_MISMATCH_ERROR", "two values of one type", found)
        self._require(found[0], DROP, "EQUALITY_OP_TYPE_MISMATCH_ERROR", "Compare references to the values")
        return operation.gives

    def global_storage(self, operation: Operation, found: Shapes) -> Shapes:
        member = self._body.members[self._body.instructions[self.offset]]
        resource = self._body.scope.owner(member.row, member.arguments)
        self._body.scope.meter.charge(2 + len(member.arguments) // 8)
        self._require(
            resource, KEY, _WITHOUT_KEY[operation.opcode], "Only a resource can be in global storage"
        )
        return self.declared(operation, found)

    def pack_closure(self, operation: Operation, found: Shapes) -> Shapes:
        """A closure can do only what all that it captures can, and be stored only if its function stays."""
        scope, [closure] = self._body.scope, self.declared(operation, found)
        scope.meter.charge(4 + 2 * len(found) + len(closure.parts) // 8)
        is_persistent = Attribute.PERSISTENT in scope.binary.function_handles[operation.subject].attributes
        abilities = [COPY, DROP, STORE] if is_persistent else [COPY, DROP]
        for captured in found:
            if captured.is_reference:
                message = f"a closure cannot capture a reference, and this is {self._shapes.spell(captured)}"
                raise self._body.refusal("PACK_TYPE_MISMATCH_ERROR", self.offset, message)
            abilities = [ability for ability in abilities if captured.has(ability, self._body.granted)]
        return (self._shapes.function(closure.parts, closure.number, sum(abilities)),)

    def _integer(self, fits: bool, wanted: str, found: Shapes) -> Shapes:
        if not fits:
            raise self._mismatch("INTEGER_OP_TYPE_MISMATCH_ERROR", wanted, found)
        return found[:1]

    def _require(self, shape: Shape, ability: int, status: str, advice: str) -> None:
        if shape.conditions(ability) & ~self._body.granted:
            cause = f"needs {spell_abilities(ability)}, which {self._shapes.spell(shape)} lacks"
            raise self._body.refusal(
                status, self.offset, f"{self._body.mnemonic(self.offset)} {cause}. {advice}"
            )

    def _wrong_operand(self, operation: Operation, position: int, found: Shape) -> Failure:
        wanted = self._shapes.spell(operation.takes[position])
        if operation.opcode is Opcode.CALL:
            wanted += f" as argument {position + 1} of {self._body.scope.function_name(operation.subject)}"
        elif len(operation.takes) > 1:
            wanted += f" as operand {position + 1} of {len(operation.takes)}"
        return self._mismatch(_MISMATCHES[operation.opcode], wanted, (found,))

    def _mismatch(self, status: str, wanted: str, found: Shapes) -> Failure:
        given = " and ".join(map(self._shapes.spell, found))
        message = f"{self._body.mnemonic(self.offset)} needs {wanted}, but finds {given}"
        return self._body.refusal(status, self.offset, message)


_RULES: dict[Opcode, Callable[[_Rules, Operation, Shapes], Shapes]] = {
    Opcode.POP: _Rules.pop,
    Opcode.COPY_LOC: _Rules.copy_local,
    Opcode.FREEZE_REF: _Rules.freeze,
    Opcode.READ_REF: _Rules.read,
    Opcode.WRITE_REF: _Rules.write,
    Opcode.NEGATE: _Rules.negate,
    Opcode.PACK_CLOSURE: _Rules.pack_closure,
    **dict.fromkeys(kinds.LOCAL_BORROWS, _Rules.borrow_local),
    **dict.fromkeys(kinds.ARITHMETIC, _Rules.arithmetic),
    **dict.fromkeys(kinds.BITWISE, _Rules.bitwise),
    **dict.fromkeys(kinds.SHIFTS, _Rules.shift),
    **dict.fromkeys(kinds.ORDERINGS, _Rules.ordering),
    **dict.fromkeys(kinds.EQUALITIES, _Rules.equality),
    **dict.fromkeys(CASTS, _Rules.cast),
    **dict.fromkeys(_WITHOUT_KEY, _Rules.global_storage),
}
