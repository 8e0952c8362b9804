"""A `Layout` is a closed type with its definition looked up: all that running code needs to know of it.

A value's size is an upper estimate of its bytes in memory, and sets the price of work on it. It is
the layout's `size`, which every value of the type has, plus the value's `growth`: its vectors'
elements, and whatever its closures hold.
"""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from txkiln_vm.move.types import ADDRESS, BOOL, U8, Ability, Integer, Primitive, Reference, StructTag, Type
from txkiln_vm.move.values import walks
from txkiln_vm.move.values.kinds import Kind as Kind

if TYPE_CHECKING:
    from txkiln_vm.move.runtime.resources import Shelf
    from txkiln_vm.move.values.codec import Decoder, Encoder

Value: TypeAlias = Any  # its layout says what it is

SCALAR_SIZE = 40
CONTAINER_SIZE = 480  # six times its bytes: making a list, and collecting it, is slow
# A small value takes no memory of note while a variable holds it. A larger one is emptied when it is
# dropped, since a stale variable of generated code may still point at it, or into it.
SMALL_VALUE_PARTS = 16
SMALL_GROWTH = 1024


class Shape(NamedTuple):
    """The fields of a struct, or of one variant of an enum."""

    name: str
    field_names: tuple[str, ...]
    fields: tuple["Layout", ...]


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
        self.parts = 1  # the most scalars and containers that one value has, apart from its growth
        self.encoder: Encoder | None = None
        self.decoder: Decoder | None = None
        self.shelf: Shelf | None = None

    def __repr__(self) -> str:
        return self.name

    @cached_property
    def copy(self) -> Callable[[Value], Value]:
        return walks.build_copy(self)

    @cached_property
    def growth(self) -> Callable[[Value], int]:
        return walks.build_growth(self)

    @cached_property
    def empty(self) -> Callable[[Value], None]:
        return walks.build_empty(self)

    @property
    def is_large(self) -> bool:
        return self.parts > SMALL_VALUE_PARTS

    @property
    def gives_back(self) -> bool:
        """Whether a drop frees its growth. Copies of a closure share it, so that memory stays taken."""
        return self.grows and not self.has_closures

    @property
    def needs_drop(self) -> bool:
        return self.is_large or self.gives_back

    def release(self, value: Value) -> int:
        """Let go of a dropped value, and return the memory that this frees."""
        size = self.growth(value) if self.gives_back else 0
        if size > SMALL_GROWTH or self.is_large:
            self.empty(value)
        return size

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
    layout.grows = True
    return layout


def reference_layout(type_: Reference, target: Layout) -> Layout:
    layout = Layout(type_, Kind.REFERENCE, Ability.COPY | Ability.DROP)
    layout.element, layout.is_pair = target, type_.mutable and not target.is_container
    return layout


def vector_layout(type_: Type, element: Layout) -> Layout:
    kind = Kind.BYTES if element.type is U8 else Kind.VECTOR
    layout = Layout(type_, kind, element.abilities & ~Ability.KEY, [element])
    layout.element, layout.grows, layout.is_flat = element, True, not element.is_container
    return layout


def struct_layout(tag: StructTag, abilities: Ability, shapes: Sequence[Shape], is_enum: bool) -> Layout:
    fields = [field for shape in shapes for field in shape.fields]
    layout = Layout(tag, Kind.ENUM if is_enum else Kind.STRUCT, abilities, fields)
    layout.tag, layout.shapes = tag, tuple(shapes)
    layout.size += max((sum(field.size for field in shape.fields) for shape in shapes), default=0)
    layout.size += 2 * CONTAINER_SIZE * is_enum  # each walk first picks the variant
    layout.parts += max((sum(field.parts for field in shape.fields) for shape in shapes), default=0)
    layout.is_flat = not any(field.is_container for field in fields)
    layout.grows = any(field.grows for field in fields)
    return layout
