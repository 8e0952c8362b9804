"""Proves that a local is used only while it holds a value, and that no value without drop is lost in one."""

from typing import NamedTuple

from txkiln_vm.errors import Failure
from txkiln_vm.move.format.opcodes import Opcode
from txkiln_vm.move.verifier.control_flow import FlowGraph
from txkiln_vm.move.verifier.dataflow import solve
from txkiln_vm.move.verifier.scope import Body
from txkiln_vm.move.verifier.shapes import DROP

_USES = {
    Opcode.COPY_LOC: "COPYLOC_UNAVAILABLE_ERROR",
    Opcode.MOVE_LOC: "MOVELOC_UNAVAILABLE_ERROR",
    Opcode.IMM_BORROW_LOC: "BORROWLOC_UNAVAILABLE_ERROR",
    Opcode.MUT_BORROW_LOC: "BORROWLOC_UNAVAILABLE_ERROR",
}
# Looked up once, not for each instruction.
_MOVE, _STORE, _RETURN = Opcode.MOVE_LOC, Opcode.ST_LOC, Opcode.RET


class _Filled(NamedTuple):
    """Which locals hold a value, one bit to a local."""

    always: int
    sometimes: int


def check_code(body: Body, graph: FlowGraph) -> None:
    parameters = (1 << len(body.function.parameters)) - 1
    solve(_Locals(body), graph, _Filled(parameters, parameters), body.scope.meter)


class _Locals:
    def __init__(self, body: Body) -> None:
        self._body = body
        self._undroppable = sum(
            1 << local for local, shape in enumerate(body.locals) if not shape.has(DROP, body.granted)
        )

    def run(self, block: range, state: _Filled) -> _Filled:
        body, (always, sometimes) = self._body, state
        body.scope.meter.charge(len(block) // 2)
        for offset in block:
            opcode, local, _ = body.instructions[offset]
            if opcode in _USES:
                if not always >> local & 1:
                    raise self._empty(opcode, offset, local, on_every_path=not sometimes >> local & 1)
                if opcode is _MOVE:
                    always, sometimes = always ^ 1 << local, sometimes ^ 1 << local
            elif opcode is _STORE:
                if (sometimes & self._undroppable) >> local & 1:
                    raise self._lost("STLOC_UNSAFE_TO_DESTROY_ERROR", offset, local, "is overwritten")
                always, sometimes = always | 1 << local, sometimes | 1 << local
            elif opcode is _RETURN and (left := sometimes & self._undroppable):
                local = left.bit_length() - 1
                raise self._lost("UNSAFE_RET_UNUSED_VALUES_WITHOUT_DROP", offset, local, "is left behind")
        return _Filled(always, sometimes)

    def join(self, known: _Filled, arriving: _Filled) -> _Filled:
        joined = _Filled(known.always & arriving.always, known.sometimes | arriving.sometimes)
        return known if joined == known else joined

    def _empty(self, opcode: Opcode, offset: int, local: int, on_every_path: bool) -> Failure:
        when = "here" if on_every_path else "on some path to here"
        message = f"{self._body.spell_local(local)} has no value {when}: it was moved, or never assigned"
        return self._body.refusal(_USES[opcode], offset, message)

    def _lost(self, status: str, offset: int, local: int, fate: str) -> Failure:
        message = f"{self._body.spell_local(local)} {fate} while it may hold a value, and its type lacks drop"
        return self._body.refusal(status, offset, message + ". Move the value out first")
