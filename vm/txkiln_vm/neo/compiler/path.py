"""One way through a region: what is known along it, and the Python written for it.

Items that the path works on live in Python variables, and reach the real stack when it ends. One
that came from the real stack is *owned*: its reference is counted. A copy, or an item read from a
slot or a container, is *borrowed*, and counted only once it is stored. That is safe because no
count reaches zero inside a region.
"""

import copy
from collections.abc import Iterable
from dataclasses import dataclass, field
from types import NoneType

from txkiln_vm.neo.compiler.support import Retreat
from txkiln_vm.neo.gas import STEPS_FOR_A_CONVERSION
from txkiln_vm.neo.program import Instruction

MAX_OPEN_ITEMS = 24


class Unsupported(Exception):
    """The path must end before this instruction."""


@dataclass(frozen=True, slots=True)
class Value:
    text: str  # a variable, or a literal
    is_owned: bool = False
    constant: int | None = None

    def __str__(self) -> str:
        return self.text

    def borrowed(self) -> "Value":
        return Value(self.text, False, self.constant)


@dataclass(frozen=True, slots=True)
class Slots:
    """A list of slots. Those that exist before the region have no known `count`."""

    variable: str
    count: int | None = None


@dataclass(frozen=True, slots=True)
class Routine:
    """A frame: the one that the region starts in, or one that it makes for a call."""

    variable: str
    locals: Slots
    arguments: Slots
    return_offset: int = -1
    visited: frozenset[int] = frozenset()


@dataclass(slots=True)
class Region:
    """What all paths share. The bounds are tested once a round, and hold for the costliest path."""

    entry: Instruction
    lines: list[str] = field(default_factory=list)
    names: dict[str, object] = field(default_factory=dict)
    slot_counts: dict[str, int] = field(default_factory=dict)
    variable_count: int = 0
    instruction_count: int = 0
    max_gas: int = 0
    max_steps: int = 0
    max_growth: int = 0
    loops: bool = False
    grows_each_round: bool = False

    def name(self, prefix: str, value: object) -> str:
        name = f"{prefix}{len(self.names)}"
        self.names[name] = value
        return name

    def variable(self, prefix: str = "v") -> str:
        self.variable_count += 1
        return f"{prefix}{self.variable_count}"


class Path:
    def __init__(self, region: Region) -> None:
        self.region = region
        self.offset = region.entry.offset
        self.stack: list[Value] = []  # stands for the real stack's top `consumed` items
        self.consumed = self.gas = self.steps = self.held = self.indent = 0
        self.kinds: dict[str, type] = {"None": NoneType, "True": bool, "False": bool}
        self.slot_values: dict[tuple[str, int], Value] = {}
        self.routines = [Routine("frame", Slots("locals"), Slots("arguments"))]
        self.begin()

    def fork(self) -> "Path":
        other = copy.copy(self)
        other.stack, other.routines = self.stack.copy(), self.routines.copy()
        other.kinds, other.slot_values = self.kinds.copy(), self.slot_values.copy()
        other.indent += 1
        return other

    def write(self, line: str) -> None:
        self.region.lines.append("    " * self.indent + line)

    # An instruction writes all its guards before its first effect.

    def begin(self) -> None:
        self._before = (self.offset, self.stack.copy(), self.consumed, self.steps)

    def undo(self) -> None:
        self.offset, self.stack, self.consumed, self.steps = self._before

    def account(self, gas: int, steps: int) -> None:
        self.gas += gas
        self.steps += steps
        region = self.region
        region.max_gas, region.max_steps = max(region.max_gas, self.gas), max(region.max_steps, self.steps)
        region.max_growth = max(region.max_growth, self.growth)

    @property
    def growth(self) -> int:
        return len(self.stack) - self.consumed + self.held

    def retreat_if(self, condition: str) -> None:
        offset, stack, consumed, steps = self._before
        borrowed = tuple(index for index, value in enumerate(stack) if self._needs_counting(value))
        point = Retreat(self.region.entry, offset, self.gas, steps, consumed, borrowed)
        operands = ", ".join([self.region.name("point", point), *map(str, stack)])
        self.write(f"if {condition}: return retreat(machine, gas, steps, {operands})")

    # The stack.

    def reach(self, count: int) -> None:
        """Have at least so many items in variables."""
        if not 0 <= count <= MAX_OPEN_ITEMS:
            raise Unsupported
        if (missing := count - len(self.stack)) > 0:
            self.retreat_if(f"len(stack) < {self.consumed + missing}")
            for _ in range(missing):
                self.consumed += 1
                self.stack.insert(0, Value(self.compute(f"stack[-{self.consumed}]").text, is_owned=True))

    def compute(self, expression: str, kind: type | None = None) -> Value:
        variable = self.region.variable()
        self.write(f"{variable} = {expression}")
        if kind:
            self.kinds[variable] = kind
        return Value(variable)

    def push(self, expression: str, kind: type | None) -> Value:
        self.stack.append(value := self.compute(expression, kind))
        return value

    def pop_integers(self, count: int) -> list[Value]:
        """Bottom first. A Boolean that the path itself made counts as 0 or 1."""
        values = self.stack[-count:]
        del self.stack[-count:]
        if any(self.kinds.get(value.text, int) not in (int, bool) for value in values):
            raise Unsupported
        if unknown := list(dict.fromkeys(value.text for value in values if value.text not in self.kinds)):
            self.retreat_if(" or ".join(f"type({text}) is not int" for text in unknown))
            self.kinds.update(dict.fromkeys(unknown, int))
        self.steps += STEPS_FOR_A_CONVERSION * sum(self.kinds[each.text] is bool for each in values)
        return [self.compute(f"+{each}", int) if self.kinds[each.text] is bool else each for each in values]

    def pop_truth(self) -> Value:
        """A value that Python and Neo agree about."""
        value = self.stack.pop()
        if value.text not in self.kinds:
            self.retreat_if(f"type({value}) is not bool and type({value}) is not int and {value} is not None")
        elif self.kinds[value.text] is bytes:
            raise Unsupported
        return value

    def pop_count(self) -> int:
        if (count := self.stack.pop().constant) is None or count < 0:
            raise Unsupported
        return count

    # References.

    def _needs_counting(self, value: Value) -> bool:
        return not value.is_owned and value.text not in self.kinds

    def keep(self, value: Value) -> None:
        """The value is being stored."""
        if self._needs_counting(value):
            self.write(f"if type({value}) in COMPOUNDS: {value}.references += 1")

    def discard(self, values: Iterable[Value]) -> None:
        """Both a guard and an effect: it comes after every other guard, and before every other effect."""
        if texts := [value.text for value in values if value.is_owned and value.text not in self.kinds]:
            any_compound = " or ".join(f"type({text}) in COMPOUNDS" for text in texts)
            self.retreat_if(f"({any_compound}) and not release({', '.join(texts)})")

    def read_slot(self, slots: Slots, index: int) -> Value:
        if slots.count is None:
            counts = self.region.slot_counts
            counts[slots.variable] = max(counts.get(slots.variable, 0), index + 1)
        elif index >= slots.count:
            raise Unsupported
        if (slots.variable, index) not in self.slot_values:
            self.slot_values[slots.variable, index] = self.compute(f"{slots.variable}[{index}]")
        return self.slot_values[slots.variable, index]

    # Endings.

    def _write_stack(self) -> None:
        for value in self.stack:
            self.keep(value)
        shared = min(self.consumed, len(self.stack))
        for index, value in enumerate(self.stack[:shared]):
            self.write(f"stack[{index - self.consumed}] = {value}")
        for value in self.stack[shared:]:
            self.write(f"stack.append({value})")
        for _ in range(self.consumed - shared):
            self.write("stack.pop()")

    def leave(self, interpret_next: bool) -> None:
        self._write_stack()
        self.write(f"machine.gas = gas - {self.gas}; machine.steps = steps - {self.steps}")
        self.write(f"{self.routines[-1].variable}.offset = {self.offset}")
        self.write(f"return {not interpret_next}")

    def repeat(self) -> None:
        self._write_stack()
        self.write(f"gas -= {self.gas}; steps -= {self.steps}")
        self.write("continue")
        self.region.loops = True
        self.region.grows_each_round |= self.growth > 0
