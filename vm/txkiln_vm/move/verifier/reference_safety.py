"""Proves that no reference outlives what it points to, and that a write is seen through no other reference.

A value is not moved, overwritten or returned from while it is borrowed, and a mutable reference is not
written through while another derived from it lives. A closure captures no references, so a call of one
is like any other call; that it touches no resource borrowed here is checked as it runs.
"""

from collections.abc import Callable, Sequence
from itertools import count
from typing import NamedTuple

from txkiln_vm.errors import Failure
from txkiln_vm.move.format.opcodes import Opcode
from txkiln_vm.move.verifier import operations as kinds
from txkiln_vm.move.verifier.borrow_graph import ANYWHERE, FRAME, BorrowGraph, Loans, Route, is_mutable
from txkiln_vm.move.verifier.control_flow import FlowGraph
from txkiln_vm.move.verifier.dataflow import solve
from txkiln_vm.move.verifier.limits import LIMITS
from txkiln_vm.move.verifier.operations import Operation
from txkiln_vm.move.verifier.scope import Body
from txkiln_vm.move.verifier.shapes import MUTABLE

_VALUE = 0  # on the stack, anything that is not a reference
_FIRST_TEMPORARY = 2 * (LIMITS.locals + 1)
_ADVICE = ". Finish with that reference first"


class _Borrows(NamedTuple):
    """Between blocks each reference is in a local and is named after it, so that states can be joined."""

    held: dict[int, int]  # by local
    loans: Loans


def check_code(body: Body, graph: FlowGraph, operations: list[Operation]) -> None:
    analysis = _References(body, operations)
    held = {local: name for local, name in analysis.names.items() if local < len(body.function.parameters)}
    solve(analysis, graph, _Borrows(held, {}), body.scope.meter)


def _resource_step(struct: int) -> str:
    """All instantiations of a resource, at all addresses, count as one place."""
    return chr(LIMITS.locals + struct)


class _References:
    """Each rule is given the operands of an instruction, and returns what it leaves on the stack."""

    def __init__(self, body: Body, operations: list[Operation]) -> None:
        self.names = {
            local: 2 * (local + 1) + (shape.kind == MUTABLE)
            for local, shape in enumerate(body.locals)
            if shape.is_reference
        }
        self._body = body
        self._meter = body.scope.meter
        self._operations = operations
        self._temporaries = count(_FIRST_TEMPORARY, 2)
        self._offset = 0
        self._held: dict[int, int] = {}
        self._graph = BorrowGraph({}, self._meter)

    def run(self, block: range, state: _Borrows) -> _Borrows:
        self._meter.charge(2 + len(block) + len(state.held) // 8)
        self._held, self._graph = dict(state.held), BorrowGraph(state.loans, self._meter)
        stack: list[int] = []
        for self._offset in block:
            operation = self._operations[self._offset]
            base = len(stack) - len(operation.takes)
            if rule := _RULES.get(operation.opcode):
                stack[base:] = rule(self, operation, stack[base:])
            else:
                self._meter.charge(len(operation.gives) // 32)
                stack[base:] = [_VALUE] * len(operation.gives)
        renamed = {each: self.names[local] for local, each in self._held.items() if each != self.names[local]}
        if not renamed:
            return _Borrows(self._held, self._graph.loans)
        self._graph.rename(renamed)
        return _Borrows({local: self.names[local] for local in self._held}, self._graph.loans)

    def join(self, known: _Borrows, arriving: _Borrows) -> _Borrows:
        """A local that is filled on only one of the paths cannot be used again, so its reference ends."""
        self._meter.charge(4 + (len(known.held) + len(arriving.held)) // 4)
        held = {local: name for local, name in known.held.items() if local in arriving.held}
        graph = self._restricted(known, held)
        has_grown = graph.absorb(self._restricted(arriving, held).loans)
        return _Borrows(held, graph.loans) if has_grown or len(held) < len(known.held) else known

    def _restricted(self, state: _Borrows, held: dict[int, int]) -> BorrowGraph:
        graph = BorrowGraph(state.loans, self._meter)
        for local in sorted(state.held.keys() - held.keys()):
            graph.release(state.held[local])
        return graph

    def discard(self, operation: Operation, operands: list[int]) -> Sequence[int]:
        for reference in operands:
            if reference:
                self._graph.release(reference)
        return [_VALUE] * len(operation.gives)

    def copy_local(self, operation: Operation, _: list[int]) -> Sequence[int]:
        local = operation.subject
        if local in self._held:
            copy = self._new(is_mutable(self._held[local]))
            self._graph.lend_exactly(self._held[local], copy)
            return (copy,)
        self._require_local("COPYLOC_EXISTS_BORROW_ERROR", local, "copied", only_mutable=True)
        return (_VALUE,)

    def move_local(self, operation: Operation, _: list[int]) -> Sequence[int]:
        if operation.subject in self._held:
            return (self._held.pop(operation.subject),)
        self._require_local("MOVELOC_EXISTS_BORROW_ERROR", operation.subject, "moved")
        return (_VALUE,)

    def store_local(self, operation: Operation, operands: list[int]) -> Sequence[int]:
        local = operation.subject
        if local in self._held:
            self._graph.release(self._held[local])
        else:
            self._require_local("STLOC_UNSAFE_TO_DESTROY_ERROR", local, "assigned")
        if operands[0]:
            self._held[local] = operands[0]
        return ()

    def borrow_local(self, operation: Operation, _: list[int]) -> Sequence[int]:
        local, borrower = operation.subject, self._result(operation)
        if not is_mutable(borrower):
            self._require_local("BORROWLOC_EXISTS_BORROW_ERROR", local, "borrowed", only_mutable=True)
        elif self._graph.is_lent_whole(FRAME):
            cause = f"{self._body.spell_local(local)} is borrowed while a reference may point into any local"
            raise self._refusal("BORROWLOC_EXISTS_BORROW_ERROR", cause)
        self._graph.lend_exactly(FRAME, borrower, chr(local))
        return (borrower,)

    def borrow_field(self, operation: Operation, operands: list[int]) -> Sequence[int]:
        [whole], borrower, step = operands, self._result(operation), chr(operation.subject)
        if not is_mutable(borrower):
            self._require_readable("BORROWFIELD_EXISTS_MUTABLE_BORROW_ERROR", whole, step)
        elif self._graph.is_lent_whole(whole):
            cause = "a field is borrowed mutably while another reference may point anywhere in its struct"
            raise self._refusal("BORROWFIELD_EXISTS_MUTABLE_BORROW_ERROR", cause)
        self._graph.lend_exactly(whole, borrower, step)
        self._graph.release(whole)
        return (borrower,)

    def borrow_element(self, operation: Operation, operands: list[int]) -> Sequence[int]:
        vector, borrower = operands[0], self._result(operation)
        require = self._require_writable if is_mutable(borrower) else self._require_readable
        require("VEC_BORROW_ELEMENT_EXISTS_MUTABLE_BORROW_ERROR", vector)
        self._graph.lend(vector, borrower, ANYWHERE)
        self._graph.release(vector)
        return (borrower,)

    def borrow_global(self, operation: Operation, _: list[int]) -> Sequence[int]:
        borrower = self._result(operation)
        self._require_resource(operation.subject, "borrowed", only_mutable=not is_mutable(borrower))
        self._graph.lend(FRAME, borrower, Route(_resource_step(operation.subject), False))
        return (borrower,)

    def move_from(self, operation: Operation, _: list[int]) -> Sequence[int]:
        self._require_resource(operation.subject, "moved out of storage")
        return (_VALUE,)

    def freeze(self, _: Operation, operands: list[int]) -> Sequence[int]:
        self._require_readable("FREEZEREF_EXISTS_MUTABLE_BORROW_ERROR", operands[0])
        frozen = self._new(mutable=False)
        self._graph.lend_exactly(operands[0], frozen)
        self._graph.release(operands[0])
        return (frozen,)

    def read(self, operation: Operation, operands: list[int]) -> Sequence[int]:
        for reference in operands:
            self._require_readable("READREF_EXISTS_MUTABLE_BORROW_ERROR", reference)
        return self.discard(operation, operands)

    def write(self, operation: Operation, operands: list[int]) -> Sequence[int]:
        self._require_writable("WRITEREF_EXISTS_BORROW_ERROR", operands[1])
        return self.discard(operation, operands)

    def update_vector(self, operation: Operation, operands: list[int]) -> Sequence[int]:
        self._require_writable("VEC_UPDATE_EXISTS_MUTABLE_BORROW_ERROR", operands[0])
        return self.discard(operation, operands)

    def call(self, operation: Operation, operands: list[int]) -> Sequence[int]:
        for struct in self._body.scope.acquires.get(operation.subject, ()):
            self._meter.charge(1)
            self._require_resource(struct, "acquired by the function called")
        return self.pass_references(operation, operands)

    def pass_references(self, operation: Operation, operands: list[int]) -> Sequence[int]:
        """A result may point anywhere within any argument; a mutable one, within any mutable argument."""
        self._meter.charge(2 + (len(operands) + len(operation.gives)) // 2)
        shared = [each for each in operands if each]
        mutable = [each for each in shared if is_mutable(each)]
        for reference in mutable:
            self._require_writable("CALL_BORROWED_MUTABLE_REFERENCE_ERROR", reference)
        results = [
            self._new(each.kind == MUTABLE) if each.is_reference else _VALUE for each in operation.gives
        ]
        for result in filter(None, results):
            for lender in mutable if is_mutable(result) else shared:
                self._graph.lend(lender, result, ANYWHERE)
        for reference in shared:
            self._graph.release(reference)
        return results

    def leave(self, _: Operation, operands: list[int]) -> Sequence[int]:
        self._meter.charge(len(operands) // 4)
        if not any(operands):
            return ()
        for local in sorted(self._held):
            self._graph.release(self._held.pop(local))
        if self._graph.is_lent(FRAME):
            raise self._body.refusal(
                "UNSAFE_RET_LOCAL_OR_RESOURCE_STILL_BORROWED",
                self._offset,
                "the function returns a reference into a local or a resource. Return the value instead",
            )
        for reference in filter(is_mutable, operands):
            self._require_writable("RET_BORROWED_MUTABLE_REFERENCE_ERROR", reference)
        return ()

    def _new(self, mutable: bool) -> int:
        return next(self._temporaries) + mutable

    def _result(self, operation: Operation) -> int:
        return self._new(operation.gives[0].kind == MUTABLE)

    def _require_local(self, status: str, local: int, use: str, only_mutable: bool = False) -> None:
        if self._graph.loans and self._graph.is_lent(FRAME, chr(local), only_mutable):
            raise self._borrowed(status, self._body.spell_local(local), use, only_mutable)

    def _require_resource(self, struct: int, use: str, only_mutable: bool = False) -> None:
        if self._graph.is_lent(FRAME, _resource_step(struct), only_mutable):
            resource = f"resource {self._body.scope.struct_name(struct)}"
            raise self._borrowed("GLOBAL_REFERENCE_ERROR", resource, use, only_mutable)

    def _require_readable(self, status: str, reference: int, step: str = "") -> None:
        if is_mutable(reference) and self._graph.is_lent(reference, step, only_mutable=True):
            cause = "reads through a reference while a mutable one derived from it is in use"
            raise self._refusal(status, f"{self._body.mnemonic(self._offset)} {cause}")

    def _require_writable(self, status: str, reference: int) -> None:
        if self._graph.is_lent(reference):
            cause = "needs sole use of a mutable reference, but another derived from it is in use"
            raise self._refusal(status, f"{self._body.mnemonic(self._offset)} {cause}")

    def _borrowed(self, status: str, place: str, use: str, mutably: bool) -> Failure:
        kind = "mutable reference" if mutably else "reference"
        return self._refusal(status, f"{place} is {use} while a {kind} into it is in use")

    def _refusal(self, status: str, cause: str) -> Failure:
        return self._body.refusal(status, self._offset, cause + _ADVICE)


# Any other instruction takes and gives only values.
_RULES: dict[Opcode, Callable[[_References, Operation, list[int]], Sequence[int]]] = {
    Opcode.COPY_LOC: _References.copy_local,
    Opcode.MOVE_LOC: _References.move_local,
    Opcode.ST_LOC: _References.store_local,
    Opcode.MOVE_FROM: _References.move_from,
    Opcode.FREEZE_REF: _References.freeze,
    Opcode.WRITE_REF: _References.write,
    Opcode.CALL: _References.call,
    Opcode.CALL_CLOSURE: _References.pass_references,
    Opcode.RET: _References.leave,
    **dict.fromkeys((Opcode.POP, Opcode.MOVE_TO, Opcode.VEC_LEN), _References.discard),
    **dict.fromkeys((Opcode.READ_REF, Opcode.TEST_VARIANT, *kinds.EQUALITIES), _References.read),
    **dict.fromkeys(kinds.LOCAL_BORROWS, _References.borrow_local),
    **dict.fromkeys(kinds.STRUCT_FIELD_BORROWS + kinds.VARIANT_FIELD_BORROWS, _References.borrow_field),
    **dict.fromkeys(kinds.ELEMENT_BORROWS, _References.borrow_element),
    **dict.fromkeys(kinds.GLOBAL_BORROWS, _References.borrow_global),
    **dict.fromkeys(kinds.VECTOR_UPDATES, _References.update_vector),
}
