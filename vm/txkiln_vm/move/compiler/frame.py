"""One function's body during translation, be it the function itself or a callee inlined into it."""

import itertools
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, TypeAlias

from txkiln_vm.move.compiler.operands import Operand, expression, literal, variable
from txkiln_vm.move.compiler.ranges import Assignments, Facts, Range
from txkiln_vm.move.compiler.source import Line, Site, Source
from txkiln_vm.move.format.opcodes import Opcode
from txkiln_vm.move.runtime.functions import Function, Step
from txkiln_vm.move.values.layouts import Kind, Layout

if TYPE_CHECKING:
    from txkiln_vm.move.runtime.machine import Machine

_MAX_EXPRESSION_DEPTH = 8
_WINDOW = 12  # deeper operands are parked in variables, so that no step looks at the whole stack


@dataclass(slots=True)
class Translation:
    """One pass over a function."""

    machine: "Machine"
    guarded: bool
    inline_budget: int
    boxed: frozenset[tuple[int, int]]  # locals that live in a list, since a reference to them is kept
    earlier: dict[str, Assignments]
    source: Source = field(default_factory=Source)
    callees: dict[Function, str] = field(default_factory=dict)
    escaped: set[tuple[int, int]] = field(default_factory=set)  # locals found to need a box
    assignments: dict[str, Assignments] = field(default_factory=dict)
    facts: Facts = field(default_factory=dict)
    owed: int = 0
    frame_count: int = 0
    headroom: int = 0  # the most frames and operands that it adds to those beneath it


class Frame:
    step: Step

    def __init__(self, translation: Translation, function: Function, caller: "Frame | None" = None) -> None:
        self.translation = translation
        self.source = translation.source
        self.machine = translation.machine
        self.function = function
        self.body = translation.machine.program.body(function)
        self.level: int = caller.level + 1 if caller else 0
        self.operands_beneath: int = caller.operands_beneath + len(caller.stack) if caller else 0
        self.stack: list[Operand] = []
        self.bound: dict[int, Operand] = {}  # parameters that are simply the caller's operands
        self.results: list[str] = []  # where an inlined call leaves its results
        self.result_ranges: list[list[Range | None]] = []
        self.destination = ""  # the variable that the next step stores this one's result in
        self.held: set[str] = set()  # variables that this step is using
        self._number = translation.frame_count
        translation.frame_count += 1
        self._callers: tuple[tuple[Function, Step], ...] = caller._places() if caller else ()
        self._parked = 0

    def _places(self) -> tuple[tuple[Function, Step], ...]:
        return ((self.function, self.step), *self._callers)

    def emit(self, text: str) -> Line:
        return self.source.add(text, Site(self._places(), self.translation.owed))

    def settle_gas(self) -> None:
        if owed := self.translation.owed:
            self.translation.owed = 0
            self.emit(f"gas -= {owed}.0")

    # The stack

    def push(self, operand: Operand, layout: Layout) -> None:
        if layout.kind is Kind.INTEGER and operand.range is None:
            operand = operand._replace(range=Range.of(layout.integer))
        self.stack.append(self.simple(operand) if operand.depth > _MAX_EXPRESSION_DEPTH else operand)
        if len(self.stack) - self._parked > _WINDOW:
            if self.stack[self._parked].names:
                self.stack[self._parked] = self._keep(
                    self.stack[self._parked], f"s{self.level}_{self._parked}"
                )
            self._parked += 1

    def pop(self) -> Operand:
        operand = self.stack.pop()
        self._parked = min(self._parked, len(self.stack))
        self.held |= operand.names
        return operand

    def pop_many(self, count: int) -> list[Operand]:
        return [self.pop() for _ in range(count)][::-1]

    def pop_referenced(self) -> Operand:
        """The value behind the reference on top."""
        operand = self.pop()
        if operand.local:
            return self.read(operand.text)
        if operand.place:
            return expression(f"{operand.text}[{operand.place}]", [operand], reads_heap=True)
        return operand

    def evaluate_where(self, is_at_risk: Callable[[Operand], bool]) -> None:
        for at in range(self._parked, len(self.stack)):
            operand = self.stack[at]
            if is_at_risk(operand):
                self.stack[at] = self._keep(operand, self.temporaries(1)[0])

    def before_heap_write(self) -> None:
        self.evaluate_where(lambda operand: operand.reads_heap)

    def before_assigning(self, name: str) -> None:
        self.evaluate_where(lambda operand: name in operand.names)

    # Variables

    def temporaries(self, count: int) -> list[str]:
        used = self.held.union(*(operand.names for operand in self.stack[self._parked :]))
        names = (f"t{self.level}_{number}" for number in itertools.count())
        fresh = list(itertools.islice((name for name in names if name not in used), count))
        self.held.update(fresh)
        for name in fresh:
            self.translation.facts.pop(name, None)
        return fresh

    def result_name(self) -> str:
        if not self.destination:
            return self.temporaries(1)[0]
        self.before_assigning(self.destination)
        return self.destination

    def compute(self, text: str, range_: Range | None = None) -> Operand:
        """Run now what may fail or has an effect. This must be the step's last use of its operands."""
        name = self.result_name()
        if text != name:
            self.emit(f"{name} = {text}")
        return variable(name, range_)

    def simple(self, operand: Operand) -> Operand:
        """The same operand, fit to be written out more than once."""
        return operand if operand.is_simple else self._keep(operand, self.temporaries(1)[0])

    def _keep(self, operand: Operand, name: str) -> Operand:
        self.translation.facts.pop(name, None)
        if operand.place and not operand.place.isdigit():
            self.emit(f"{name}, {name}_ = {operand.text}, {operand.place}")
            return pair_in(name)
        self.emit(f"{name} = {operand.text}")
        return variable(name, operand.range)._replace(place=operand.place)

    def read(self, name: str) -> Operand:
        known = self.translation.facts.get(name)
        return literal(known.low) if known and known.low == known.high else variable(name, known)

    def assign(self, name: str, operand: Operand) -> None:
        if operand.text != name:
            self.before_assigning(name)
            self.emit(f"{name} = {operand.text}")
        translation = self.translation
        if operand.range is None:
            translation.facts.pop(name, None)
            return
        translation.facts[name] = operand.range
        step = operand.counts[1] if operand.counts and operand.counts[0] == name else None
        translation.assignments.setdefault(name, Assignments(operand.range)).add(operand.range, step)

    def local_name(self, local: int) -> str:
        return f"l{self.level}_{local}"

    def local_key(self, local: int) -> tuple[int, int]:
        return self._number, local

    def is_boxed(self, local: int) -> bool:
        return (self._number, local) in self.translation.boxed

    def pair_parts(self, reference: Operand) -> tuple[str, str]:
        """A mutable reference to a scalar that must outlive its expression."""
        if reference.local:
            self.translation.escaped.add(reference.local)  # this pass will be thrown away
        return reference.text, reference.place or "0"

    def value_text(self, operand: Operand) -> str:
        """An operand as another function takes it."""
        return (
            "({}, {})".format(*self.pair_parts(operand)) if operand.place or operand.local else operand.text
        )

    def values_text(self, operands: Iterable[Operand]) -> str:
        return ", ".join(map(self.value_text, operands))

    def result_names(self, layouts: Sequence[Layout]) -> list[str]:
        return [self.result_name()] if len(layouts) == 1 else self.temporaries(len(layouts))

    def push_named(self, name: str, layout: Layout, range_: Range | None = None) -> None:
        self.push(pair_in(name) if layout.is_pair else variable(name, range_), layout)

    def receive(self, text: str) -> None:
        """Run a call, and push this step's outputs from what it returns."""
        layouts = self.step.outputs
        names = self.result_names(layouts)
        self.emit(f"{targets_text(names, layouts)} = {text}" if names else text)
        for name, layout in zip(names, layouts, strict=True):
            self.push_named(name, layout)


def pair_in(name: str) -> Operand:
    """A variable holds a pair's container, and one of the same name plus `_` holds its index."""
    return Operand(name, frozenset((name,)), place=name + "_")


def targets_text(names: Sequence[str], layouts: Sequence[Layout]) -> str:
    pairs = zip(names, layouts, strict=True)
    return ", ".join(f"({name}, {name}_)" if layout.is_pair else name for name, layout in pairs)


Rule: TypeAlias = Callable[[Frame, Step], None]
RULES: dict[Opcode, Rule] = {}


def translates(*opcodes: Opcode) -> Callable[[Rule], Rule]:
    def register(rule: Rule) -> Rule:
        RULES.update(dict.fromkeys(opcodes, rule))
        return rule

    return register
