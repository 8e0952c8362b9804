"""A `Layout` is a closed type with its definition looked up: all that running code needs to know of it.

A value's size estimates its bytes in memory, and sets the price of work on it. It is the layout's
`size`, which every value of the type has, plus the value's `growth`: its vectors' elements, and
whatever its closures hold.
"""

from collections.abc import Callable, Sequence
from enum import Enum, auto
from operator import attrgetter
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from txkiln_vm.move.types import ADDRESS, BOOL, U8, Ability, Integer, Primitive, Reference, StructTag, Type

if TYPE_CHECKING:
    from txkiln_vm.move.runtime.resources import Shelf
    from txkiln_vm.move.values.codec import Decoder, Encoder

Value: TypeAlias = Any  # its layout says what it is
Measure: TypeAlias = Callable[[Value], int]

SCALAR_SIZE = 40
CONTAINER_SIZE = 80


class Kind(Enum):
    BOOL = auto()
    INTEGER = auto()
    ADDRESS = auto()
    SIGNER = auto()
    BYTES = auto()
    VECTOR = auto()
    STRUCT = auto()
    ENUM = auto()
    FUNCTION = auto()
    REFERENCE = auto()


class Shape(NamedTuple):
    """The fields of a struct, or of one variant of an enum."""

    name: str
    field_names: tuple[str, ...]
    fields: tuple["Layout", ...]


def _same(value: Value) -> Value:
    return value


def _nothing(_value: Value) -> int:
    return 0


class Layout:
    element: "Layout"  # of a vector, or the target of a reference
    integer: Integer
    tag: StructTag  # of a struct or enum

    def __init__(self, type_: Type, kind: Kind, abilities: Ability, parts: Sequence["Layout"] = ()) -> None:
        self.type = type_
        self.name = str(type_)
        self.kind = kind
        self.abilities = abilities
        self.shapes: tuple[Shape, ...] = ()
        self.nodes: int = 1 + sum(part.nodes for part in parts)
        self.depth: int = 1 + max((part.depth for part in parts), default=0)
        self.has_closures: bool = kind is Kind.FUNCTION or any(part.has_closures for part in parts)
        self.is_container = kind in (Kind.BYTES, Kind.VECTOR, Kind.STRUCT, Kind.ENUM)
        self.is_flat = False  # a container with no container inside, which a shallow copy copies
        self.is_pair = False  # a mutable reference that is held as (container, index)
        self.grows = False
        self.size = CONTAINER_SIZE if self.is_container else SCALAR_SIZE
        self.copy: Callable[[Value], Value] = _same
        self.growth: Measure = _nothing
        # Empties a dropped value's vectors and returns what that frees. Emptying matters because a
        # stale variable of generated code may still point at them. Closures are shared, and stay.
        self.release: Measure = _nothing
        self.encoder: Encoder | None = None
        self.decoder: Decoder | None = None
        self.shelf: Shelf | None = None

    def __repr__(self) -> str:
        return self.name

    def is_struct(self, module: str, name: str) -> bool:
        """Whether this is that struct or enum of the standard library, at 0x1."""
        return bool(self.shapes) and self.tag.name == name and self.tag.module == (1, module)


def primitive_layout(type_: Primitive) -> Layout:
    plain = Ability.COPY | Ability.DROP | Ability.STORE
    if isinstance(type_, Integer):
        layout = Layout(type_, Kind.INTEGER, plain)
        layout.integer = type_
        return layout
    if type_ is BOOL or type_ is ADDRESS:
        return Layout(type_, Kind.BOOL if type_ is BOOL else Kind.ADDRESS, plain)
    return Layout(type_, Kind.SIGNER, Ability.DROP)


def function_layout(type_: Type, abilities: Ability) -> Layout:
    layout = Layout(type_, Kind.FUNCTION, abilities)
    layout.grows, layout.growth = True, attrgetter("size")
    return layout


def reference_layout(type_: Reference, target: Layout) -> Layout:
    layout = Layout(type_, Kind.REFERENCE, Ability.COPY | Ability.DROP)
    layout.element, layout.is_pair = target, type_.mutable and not target.is_container
    return layout


def vector_layout(type_: Type, element: Layout) -> Layout:
    kind = Kind.BYTES if element.type is U8 else Kind.VECTOR
    layout = Layout(type_, kind, element.abilities & ~Ability.KEY, [element])
    layout.element, layout.grows, layout.is_flat = element, True, not element.is_container
    each = 1 if kind is Kind.BYTES else element.size
    copy, growth, release = element.copy, element.growth, element.release

    def release_all(items: Value) -> int:
        freed = len(items) * each + (sum(map(release, items)) if element.grows else 0)
        items.clear()
        return freed

    def release_byte_strings(items: Value) -> int:
        freed = len(items) * each + sum(map(len, items))
        for item in items:
            item.clear()
        items.clear()
        return freed

    layout.release = release_byte_strings if element.kind is Kind.BYTES else release_all
    if kind is Kind.BYTES:
        layout.copy, layout.growth = bytearray.copy, len
        return layout
    layout.copy = list.copy if layout.is_flat else lambda items: list(map(copy, items))
    if element.grows:
        layout.growth = lambda items: len(items) * each + sum(map(growth, items))
    else:
        layout.growth = lambda items: len(items) * each
    return layout


def struct_layout(tag: StructTag, abilities: Ability, shapes: Sequence[Shape], is_enum: bool) -> Layout:
    fields = [field for shape in shapes for field in shape.fields]
    layout = Layout(tag, Kind.ENUM if is_enum else Kind.STRUCT, abilities, fields)
    layout.tag, layout.shapes = tag, tuple(shapes)
    layout.size += max((sum(field.size for field in shape.fields) for shape in shapes), default=0)
    layout.is_flat = not any(field.is_container for field in fields)
    layout.grows = any(field.grows for field in fields)
    places = [list(enumerate(shape.fields, int(is_enum))) for shape in shapes]
    copies = [[(at, field.copy) for at, field in each if field.is_container] for each in places]

    def copy(value: Value) -> Value:
        duplicate = value[:]
        for at, copy_field in copies[value[0] if is_enum else 0]:
            duplicate[at] = copy_field(value[at])
        return duplicate

    layout.copy = list.copy if layout.is_flat else copy
    if layout.grows:
        growing = [[(at, field) for at, field in each if field.grows] for each in places]
        layout.growth = _sum_over([[(at, field.growth) for at, field in each] for each in growing], is_enum)
        layout.release = _sum_over([[(at, field.release) for at, field in each] for each in growing], is_enum)
    return layout


def _sum_over(variants: list[list[tuple[int, Measure]]], is_enum: bool) -> Measure:
    def total(value: Value) -> int:
        amount = 0
        for at, measure in variants[value[0] if is_enum else 0]:
            amount += measure(value[at])
        return amount

    return total
