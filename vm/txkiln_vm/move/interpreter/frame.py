"""A call in progress, and the table of instructions."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, TypeAlias

from txkiln_vm.move.format.opcodes import Opcode
from txkiln_vm.move.runtime.functions import Body, Function, Step
from txkiln_vm.move.values.layouts import Layout, Value

if TYPE_CHECKING:
    from txkiln_vm.move.interpreter.runner import Interpreter
    from txkiln_vm.move.runtime.machine import Machine


@dataclass(slots=True)
class Frame:
    interpreter: "Interpreter"
    machine: "Machine"
    function: Function
    body: Body
    locals: list[Value]
    frames_beneath: int
    operands_beneath: int
    stack: list[Value] = field(default_factory=list)
    takes_branch: bool = False

    def push(self, value: Value) -> None:
        self.stack.append(value)

    def pop(self) -> Value:
        return self.stack.pop()

    def pop_many(self, count: int) -> list[Value]:
        """The top values, deepest first."""
        base = len(self.stack) - count
        values = self.stack[base:]
        del self.stack[base:]
        return values

    def push_reference(self, reference: Layout, container: Value, index: int) -> None:
        target = container[index]
        self.push((container, index) if reference.is_pair else target)

    def pop_referenced(self, reference: Layout) -> Value:
        popped = self.pop()
        return popped[0][popped[1]] if reference.is_pair else popped


Handler: TypeAlias = Callable[[Frame, Step], None]
HANDLERS: dict[Opcode, Handler] = {}


def instruction(*opcodes: Opcode) -> Callable[[Handler], Handler]:
    def register(handler: Handler) -> Handler:
        HANDLERS.update(dict.fromkeys(opcodes, handler))
        return handler

    return register
