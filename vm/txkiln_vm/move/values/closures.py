"""Function values."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from txkiln_vm.errors import Failure
from txkiln_vm.move.limits import MAX_VALUE_DEPTH
from txkiln_vm.move.values.layouts import CONTAINER_SIZE, Kind, Layout, Value

if TYPE_CHECKING:
    from txkiln_vm.move.runtime.functions import Function


class Closure:
    """Never changes, so copies share it, and a call copies what it captured."""

    __slots__ = ("captured", "depth", "function", "layouts", "mask", "size")

    def __init__(self, function: "Function", mask: int, captured: Sequence[Value]) -> None:
        self.function = function
        self.mask = mask
        self.captured = list(captured)
        self.layouts = function.captured_by(mask)
        self.size = 2 * CONTAINER_SIZE + len(function.stored_name)
        self.depth = 1
        for layout, value in zip(self.layouts, captured, strict=True):
            # Its encoding spells out each captured value's layout.
            self.size += layout.size + layout.growth(value) + layout.nodes * CONTAINER_SIZE
            self.depth = max(self.depth, 1 + _depth(layout, value))
        if self.depth > MAX_VALUE_DEPTH:
            raise Failure(
                "VM_MAX_VALUE_DEPTH_REACHED", f"a closure nests values more than {MAX_VALUE_DEPTH} deep"
            )

    def arguments(self, given: Sequence[Value]) -> list[Value]:
        """The function's whole argument list."""
        arguments = list(given)
        position = -1
        for layout, value in zip(self.layouts, self.captured, strict=True):
            position += 1
            while not self.mask >> position & 1:
                position += 1
            arguments.insert(position, layout.copy(value))
        return arguments

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Closure) and (self.function, self.mask, self.captured) == (
            other.function,
            other.mask,
            other.captured,
        )


def _depth(layout: Layout, value: Value) -> int:
    """Only closures make a value deeper than its type."""
    if not layout.has_closures:
        return layout.depth
    if layout.kind is Kind.FUNCTION:
        depth: int = value.depth
        return depth
    if layout.kind is Kind.VECTOR:
        return 1 + max((_depth(layout.element, item) for item in value), default=0)
    shape, fields = (
        (layout.shapes[value[0]], value[1:]) if layout.kind is Kind.ENUM else (layout.shapes[0], value)
    )
    return 1 + max(map(_depth, shape.fields, fields), default=0)
