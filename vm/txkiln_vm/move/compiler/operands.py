"""What stands on the operand stack during translation: Python expressions that have not been run yet."""

from collections.abc import Iterable
from typing import NamedTuple

from txkiln_vm.move.compiler.ranges import Range

NO_NAMES: frozenset[str] = frozenset()


class Operand(NamedTuple):
    """An expression with no effect, which cannot fail, and is written out once at most."""

    text: str
    names: frozenset[str] = NO_NAMES  # the variables that it reads
    range: Range | None = None
    depth: int = 0  # 0 for a literal or a variable
    reads_heap: bool = False  # it looks inside a list, so it must run before any is changed
    place: str = ""  # with `text` as the container, this index makes a mutable reference to a scalar
    local: tuple[int, int] | None = None  # it is a mutable reference to the variable `text`: (frame, local)
    test: "tuple[str, Operand, Operand] | None" = None  # it compares two integers
    counts: tuple[str, int] | None = None  # it is this variable plus at most this much

    @property
    def is_simple(self) -> bool:
        return self.depth == 0 and not self.reads_heap


def literal(number: int) -> Operand:
    return Operand(f"({number})" if number < 0 else str(number), range=Range(number, number))


def variable(name: str, range_: Range | None = None) -> Operand:
    return Operand(name, frozenset((name,)), range_)


def expression(
    text: str, parts: Iterable[Operand], range_: Range | None = None, reads_heap: bool = False
) -> Operand:
    if range_ and range_.low == range_.high:
        return literal(range_.low)
    names, depth = NO_NAMES, 0
    for part in parts:
        names |= part.names
        depth = max(depth, part.depth)
        reads_heap |= part.reads_heap
    return Operand(text, names, range_, depth + 1, reads_heap)


def element(container: Operand, index: int, as_pair: bool) -> Operand:
    """A reference to a field, whose place is known to exist."""
    if as_pair:
        return container._replace(place=str(index))
    return expression(f"{container.text}[{index}]", [container], reads_heap=True)
