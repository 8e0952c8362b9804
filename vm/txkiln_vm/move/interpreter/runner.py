"""Runs a function step by step, and reports to a tracer if there is one."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from txkiln_vm.errors import Failure
from txkiln_vm.move.format.opcodes import Opcode, Operand
from txkiln_vm.move.interpreter import arithmetic, containers, control, storage, variables  # noqa: F401
from txkiln_vm.move.interpreter.frame import HANDLERS, Frame
from txkiln_vm.move.limits import MAX_OPERAND_STACK
from txkiln_vm.move.runtime.calls import spread
from txkiln_vm.move.runtime.failures import TRAPS, explain, operand_stack_overflow
from txkiln_vm.move.runtime.functions import Block, Function, Step
from txkiln_vm.move.values.json_output import to_json
from txkiln_vm.move.values.layouts import Kind, Layout, Value
from txkiln_vm.outcome import Json
from txkiln_vm.tracing import Tracer

if TYPE_CHECKING:
    from txkiln_vm.move.runtime.machine import Machine

_MAX_TRACED_SIZE = 16_384
_CALLS = (Opcode.CALL, Opcode.CALL_CLOSURE)


class Interpreter:
    def __init__(self, machine: "Machine") -> None:
        self._machine = machine
        self.tracer: Tracer | None = None
        self._prepaid = 0  # for steps that have not run yet; a trace shows each step's own price

    def start(self, function: Function, arguments: Sequence[Value]) -> Value:
        self._prepaid = 0
        return self.resume(function, arguments, 0, 0)

    def resume(self, function: Function, arguments: Sequence[Value], frames: int, height: int) -> Value:
        body = self._machine.program.body(function)
        slots = [*arguments, *[None] * (len(body.locals) - len(arguments))]
        frame = Frame(self, self._machine, function, body, slots, frames, height)
        self._trace_enter(function, arguments)
        block = body.blocks[0]
        try:
            self._machine.meter.allocate(body.memory)
        except Failure as failure:
            failure.stack = (function.location(0),)
            raise
        while True:
            self._run_block(frame, block)
            if not block.successors:
                break
            block = body.blocks[block.successors[-1 if frame.takes_branch else 0]]
        self._trace_leave(function, frame.stack)
        return frame.stack[0] if len(frame.stack) == 1 else tuple(frame.stack) or None

    def native(self, function: Function, arguments: Sequence[Value]) -> Value:
        self._trace_enter(function, arguments)
        result = self._machine.calls.native(function, *arguments)
        self._trace_leave(function, spread(result, len(function.results)))
        return result

    def _run_block(self, frame: Frame, block: Block) -> None:
        meter, step = self._machine.meter, block.steps[0]
        try:
            meter.gas.cell_contents -= block.price
            if block.checks_gas:
                meter.charge(0)
            if self.tracer:
                self._prepaid += sum(each.price for each in block.steps)
            for step in block.steps:
                if self.tracer:
                    step.text = step.text or _describe(step)
                    self.tracer.step(step.offset, step.text, self._gas())
                    self._prepaid -= step.price
                if frame.operands_beneath + step.height > MAX_OPERAND_STACK:
                    raise operand_stack_overflow()
                if step.memory:
                    meter.allocate(step.memory)
                try:
                    HANDLERS[step.opcode](frame, step)
                except TRAPS as trap:
                    if step.opcode in _CALLS:  # not the contract's doing, so a fault of ours
                        raise
                    raise explain(step, trap) from None
        except Failure as failure:
            failure.stack += (frame.function.location(step.offset),)
            raise

    def _gas(self) -> int:
        return max(0, self._machine.gas_used - self._prepaid)

    def _trace_enter(self, function: Function, arguments: Sequence[Value]) -> None:
        if self.tracer:
            shown = list(map(_show, function.parameters, arguments))
            self.tracer.enter(function.module.label, function.name, shown, self._gas())

    def _trace_leave(self, function: Function, results: Sequence[Value]) -> None:
        if self.tracer:
            self.tracer.leave(list(map(_show, function.results, results)), self._gas())


def _show(layout: Layout, value: Value) -> Json:
    """Passing a value is free, so a large one is not written out at each call."""
    if layout.kind is Kind.REFERENCE:
        layout, value = layout.element, value[0][value[1]] if layout.is_pair else value
    is_long = layout.kind is Kind.VECTOR and len(value) * layout.element.size > _MAX_TRACED_SIZE
    if is_long or layout.size + layout.growth(value) > _MAX_TRACED_SIZE:
        return f"<a large {layout}>"
    return to_json(layout, value)


def _describe(step: Step) -> str:
    name = step.opcode.name.lower()
    match step.opcode.operand:
        case Operand.NONE:
            return name
        case Operand.FUNCTION:
            return f"{name} {step.function}"
        case Operand.INTEGER | Operand.OFFSET | Operand.LOCAL:
            return f"{name} {step.operand}"
    return name if step.opcode is Opcode.CALL_CLOSURE else f"{name} {step.subject}"
