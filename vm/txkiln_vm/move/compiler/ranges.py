"""What is known of each integer's range, so that checks which cannot fail are left out."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from txkiln_vm.move.runtime.meter import MAX_GAS
from txkiln_vm.move.types import Integer

# No addition costs less than 512, so no transaction performs more of them than this.
MAX_ADDITIONS = 2 * MAX_GAS // 512
OPPOSITES = {"<": ">=", ">": "<=", "<=": ">", ">=": "<", "==": "!=", "!=": "=="}


class Range(NamedTuple):
    low: int
    high: int

    @classmethod
    def of(cls, kind: Integer) -> "Range":
        return cls(kind.minimum, kind.maximum)

    @classmethod
    def around(cls, *numbers: int) -> "Range":
        return cls(min(numbers), max(numbers))

    def within(self, other: "Range") -> "Range":
        """Where the two do not meet, the code cannot be reached, and any answer will do."""
        low, high = max(self.low, other.low), min(self.high, other.high)
        return Range(low, high) if low <= high else other


Facts: TypeAlias = dict[str, Range]  # by variable


def join_facts(branches: Iterable[Facts]) -> Facts:
    first, *others = branches
    joined = dict(first)
    for facts in others:
        joined = {
            name: known if known is facts[name] else Range.around(*known, *facts[name])
            for name, known in joined.items()
            if name in facts
        }
    return joined


def narrow(relation: str, left: Range, right: Range) -> tuple[Range, Range]:
    """The ranges of two numbers, given that they stand in this relation."""
    if relation in (">", ">="):
        right, left = narrow(relation.replace(">", "<"), right, left)
        return left, right
    if relation == "==":
        return right.within(left), left.within(right)
    if relation == "!=":
        return _without(left, right), _without(right, left)
    gap = relation == "<"
    return Range(left.low, right.high - gap).within(left), Range(left.low + gap, right.high).within(right)


def _without(range_: Range, other: Range) -> Range:
    if other.low != other.high:
        return range_
    return Range(range_.low + (range_.low == other.low), range_.high - (range_.high == other.low)).within(
        range_
    )


@dataclass(slots=True)
class Assignments:
    """All that a function assigns to one variable. A first pass collects it, for the loops of a second."""

    every: Range
    resets: Range | None = None  # of the values that do not just count the variable up
    largest_step: int = 0

    def add(self, range_: Range, step: int | None) -> None:
        self.every = Range.around(*self.every, *range_)
        if step is None:
            self.resets = Range.around(*(self.resets or ()), *range_)
        else:
            self.largest_step = max(self.largest_step, step)

    def invariant(self, on_entry: Range) -> Range:
        start = Range.around(*on_entry, *(self.resets or ()))
        counted = Range(start.low, start.high + self.largest_step * MAX_ADDITIONS)
        return counted.within(Range.around(*on_entry, *self.every))
