"""Writes the Python that copies, measures or empties a value of one type.

A walk through a tree of small closures costs a call for each field, and took four times as long.
Translations use these expressions in place; a layout wraps them in functions of its own.
"""

from __future__ import annotations

import functools
from collections.abc import Callable, Sequence
from types import CodeType
from typing import TYPE_CHECKING, Any

from txkiln_vm.move.values.kinds import Kind

if TYPE_CHECKING:
    from txkiln_vm.move.values.layouts import Layout

_MAX_WRITTEN_OUT_NODES = 24


class WalkWriter:
    """`text` is always an expression that is cheap to repeat. `name` makes a global of an object."""

    def __init__(self, name: Callable[[object], str]) -> None:
        self._name = name

    def copy(self, layout: Layout, text: str) -> str:
        if not layout.is_container:
            return text
        if layout.is_flat:
            return f"{text}.copy()"
        if _is_written_out(layout):
            return self._copy_fields(layout.shapes[0].fields, text)
        return f"{self._name(layout.copy)}({text})"

    def growth(self, layout: Layout, text: str) -> str:
        if layout.kind is Kind.FUNCTION:
            return f"{text}.size"
        if layout.kind is Kind.BYTES:
            return f"{self._name(len)}({text})"
        if _is_plain_vector(layout):
            return f"{self._name(len)}({text}) * {layout.element.size}"
        if _is_written_out(layout):
            return self._growth_of_fields(layout.shapes[0].fields, text)
        return f"{self._name(layout.growth)}({text})"

    def _empty(self, layout: Layout, text: str) -> str:
        if layout.kind is Kind.BYTES:
            # Clearing alone shrinks the buffer where it stands, which leaves holes that nothing fits.
            return f"del {text}[:1]; {text}.clear()"
        if layout.kind is Kind.VECTOR and not layout.element.needs_drop:
            return f"{text}.clear()"
        if _is_written_out(layout):
            return self._empty_fields(layout.shapes[0].fields, text)
        return f"{self._name(layout.empty)}({text})"

    def _copy_fields(self, fields: Sequence[Layout], text: str, first: int = 0) -> str:
        parts = [self.copy(field, f"{text}[{at}]") for at, field in enumerate(fields, first)]
        return f"[{', '.join([f'{text}[0]'] * first + parts)}]"

    def _growth_of_fields(self, fields: Sequence[Layout], text: str, first: int = 0) -> str:
        terms = [self.growth(field, f"{text}[{at}]") for at, field in enumerate(fields, first) if field.grows]
        return " + ".join(terms) or "0"

    def _empty_fields(self, fields: Sequence[Layout], text: str, first: int = 0) -> str:
        places = [(field, f"{text}[{at}]") for at, field in enumerate(fields, first) if field.needs_drop]
        return "; ".join([*(self._empty(*place) for place in places), f"{text}.clear()"])


class _Builder(WalkWriter):
    """Makes one function, whose parameter is `value`."""

    def __init__(self) -> None:
        super().__init__(self._global)
        self._namespace: dict[str, Any] = {"__builtins__": {}}
        self._names: dict[int, str] = {}

    def _global(self, value: object) -> str:
        name = self._names.setdefault(id(value), f"c{len(self._names)}")
        self._namespace[name] = value
        return name

    def function(self, *lines: str) -> Callable[[Any], Any]:
        exec(_compile("\n ".join(["def walk(value):", *lines])), self._namespace)
        walk: Callable[[Any], Any] = self._namespace["walk"]
        return walk

    def of_fields(self, layout: Layout, write: Callable[..., str], verb: str) -> Callable[[Any], Any]:
        if layout.kind is Kind.STRUCT:
            return self.function(verb + write(layout.shapes[0].fields, "value"))
        variants = [self.function(verb + write(shape.fields, "value", 1)) for shape in layout.shapes]
        return self.function(f"return {self._global(variants)}[value[0]](value)")

    def copier(self, layout: Layout) -> Callable[[Any], Any]:
        if layout.shapes:
            return self.of_fields(layout, self._copy_fields, "return ")
        if layout.element.is_flat:
            return self.function(f"return [*{self._global(map)}({self._global(layout.element.copy)}, value)]")
        return self.function(f"return [{self.copy(layout.element, 'item')} for item in value]")

    def measurer(self, layout: Layout) -> Callable[[Any], Any]:
        if layout.shapes:
            return self.of_fields(layout, self._growth_of_fields, "return ")
        if layout.kind is Kind.FUNCTION or _is_plain_vector(layout):
            return self.function(f"return {self.growth(layout, 'value')}")
        return self.function(
            f"size = {self._global(len)}(value) * {layout.element.size}",
            f"for item in value: size += {self.growth(layout.element, 'item')}",
            "return size",
        )

    def emptier(self, layout: Layout) -> Callable[[Any], Any]:
        if layout.shapes:
            return self.of_fields(layout, self._empty_fields, "")
        if not layout.element.needs_drop:
            return self.function(self._empty(layout, "value"))
        return self.function(f"for item in value: {self._empty(layout.element, 'item')}", "value.clear()")


def build_copy(layout: Layout) -> Callable[[Any], Any]:
    if not layout.is_container:
        return lambda value: value
    if layout.is_flat:
        return bytearray.copy if layout.kind is Kind.BYTES else list.copy
    return _Builder().copier(layout)


def build_growth(layout: Layout) -> Callable[[Any], int]:
    if layout.kind is Kind.BYTES:
        return len
    return _Builder().measurer(layout) if layout.grows else lambda _value: 0


def build_empty(layout: Layout) -> Callable[[Any], None]:
    return _Builder().emptier(layout)


@functools.lru_cache(maxsize=256)
def _compile(source: str) -> CodeType:
    """Types of one shape have the same text."""
    return compile(source, "<move value>", "exec")


def _is_written_out(layout: Layout) -> bool:
    return layout.kind is Kind.STRUCT and layout.nodes <= _MAX_WRITTEN_OUT_NODES


def _is_plain_vector(layout: Layout) -> bool:
    return layout.kind in (Kind.BYTES, Kind.VECTOR) and not layout.element.grows
