"""The values of the machine. The stack holds primitives; arrays and structs live on the heap."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from enum import IntEnum
from typing import ClassVar, Self, TypeAlias


class DataError(ValueError):
    """Bytes, text or JSON that is not a Pravda value. The caller knows whether that rejects or fails."""


class Type(IntEnum):
    """The tags of the binary encoding, which `cast` and `new_array` also take."""

    NULL = 0x00
    INT8 = 0x01
    INT16 = 0x02
    INT32 = 0x03
    BIGINT = 0x04
    INT64 = 0x05
    NUMBER = 0x08
    BOOL = 0x09
    REF = 0x0A
    UTF8 = 0x0B
    ARRAY = 0x0C
    STRUCT = 0x0D
    BYTES = 0x0E
    OFFSET = 0x0F

    def __str__(self) -> str:
        return self.name.lower()


TYPES_BY_TAG = {int(type_): type_ for type_ in Type}
TYPES_BY_NAME = {str(type_): type_ for type_ in Type} | {"boolean": Type.BOOL}


class Integer(int):
    """The class is the Pravda type. Python's `==` ignores it."""

    __slots__ = ()
    width_bytes: ClassVar[int]  # 0 where there is no fixed width
    rank: ClassVar[int]  # arithmetic gives the type of the operand with the higher rank
    _half: ClassVar[int]

    @classmethod
    def wrap(cls, value: int) -> Self:
        half = cls._half
        return cls(value if -half <= value < half else (value + half) % (2 * half) - half)

    @classmethod
    def holds(cls, value: int) -> bool:
        return -cls._half <= value < cls._half


class Int8(Integer):
    __slots__ = ()
    width_bytes, rank, _half = 1, 0, 1 << 7


class Int16(Integer):
    __slots__ = ()
    width_bytes, rank, _half = 2, 1, 1 << 15


class Int32(Integer):
    __slots__ = ()
    width_bytes, rank, _half = 4, 2, 1 << 31


class Int64(Integer):
    __slots__ = ()
    width_bytes, rank, _half = 8, 3, 1 << 63


class BigInt(Integer):
    __slots__ = ()
    width_bytes, rank = 0, 4

    @classmethod
    def wrap(cls, value: int) -> Self:
        return cls(value)

    @classmethod
    def holds(cls, value: int) -> bool:
        return True


@dataclass(frozen=True, slots=True)
class Ref:
    """An index into the heap. No program can make one up, so holding it is the right to use it."""

    index: int


@dataclass(frozen=True, slots=True)
class Offset:
    """A place in code: the only thing that can be jumped to."""

    position: int


NO_REF = Ref(-1)  # how an array of references holds null

# A `str` here has one character for each UTF-16 unit: see `text`.
Primitive: TypeAlias = Integer | float | bool | str | bytes | Ref | Offset | None


@dataclass(slots=True)
class Array:
    element_type: Type
    items: list[Primitive]


class Struct:
    """A table from primitives to primitives, in order of insertion."""

    __slots__ = ("_fields",)

    def __init__(self, pairs: Iterable[tuple[Primitive, Primitive]] = ()) -> None:
        self._fields = {_identity(key): (key, value) for key, value in pairs}

    def __len__(self) -> int:
        return len(self._fields)

    def __iter__(self) -> Iterator[tuple[Primitive, Primitive]]:
        return iter(self._fields.values())

    def __contains__(self, key: Primitive) -> bool:
        return _identity(key) in self._fields

    def __getitem__(self, key: Primitive) -> Primitive:
        return self._fields[_identity(key)][1]

    def __setitem__(self, key: Primitive, value: Primitive) -> None:
        self._fields[_identity(key)] = key, value

    def get(self, key: Primitive) -> Primitive:
        return self._fields.get(_identity(key), (key, None))[1]


def _identity(key: Primitive) -> object:
    """Keys of different types differ. Numbers become text, whose hashes a program cannot make collide."""
    if isinstance(key, str | bytes):
        return key
    return type(key), hex(key) if isinstance(key, int) else repr(key)


Data: TypeAlias = Primitive | Array | Struct

# From the narrowest to the widest.
INTEGER_CLASSES: dict[Type, type[Integer]] = {
    Type.INT8: Int8,
    Type.INT16: Int16,
    Type.INT32: Int32,
    Type.INT64: Int64,
    Type.BIGINT: BigInt,
}

# The types that an array can hold, and what `new_array` fills it with.
ELEMENT_DEFAULTS: dict[Type, Primitive] = {
    **{type_: integer(0) for type_, integer in INTEGER_CLASSES.items()},
    Type.NUMBER: 0.0,
    Type.BOOL: False,
    Type.REF: NO_REF,
    Type.UTF8: "",
    Type.BYTES: b"",
}

_TYPES_BY_CLASS: dict[type, Type] = {
    **{integer: type_ for type_, integer in INTEGER_CLASSES.items()},
    type(None): Type.NULL,
    float: Type.NUMBER,
    bool: Type.BOOL,
    Ref: Type.REF,
    str: Type.UTF8,
    Array: Type.ARRAY,
    Struct: Type.STRUCT,
    bytes: Type.BYTES,
    Offset: Type.OFFSET,
}


def type_of(value: Data) -> Type:
    return _TYPES_BY_CLASS[type(value)]


def narrowest(value: int, floor: type[Integer] = Int8) -> Integer:
    """The value in the first type, from `floor` up, that holds it."""
    return next(
        kind(value) for kind in INTEGER_CLASSES.values() if kind.rank >= floor.rank and kind.holds(value)
    )


def infer_array(items: list[Primitive]) -> Array:
    """An array whose type is that of its items. Integers widen to the widest of them."""
    if not items:
        raise DataError("an empty array needs its type, such as int32")
    integers = [item for item in items if isinstance(item, Integer)]
    if len(integers) == len(items):
        widest = type(max(integers, key=lambda integer: integer.rank))
        items = [widest(integer) for integer in integers]
    types = {type_of(item) for item in items}
    if len(types) > 1:
        raise DataError(f"an array holds one type, and this has {', '.join(map(str, sorted(types)))}")
    return Array(element_type(types.pop()), items)


def element_type(type_: Type) -> Type:
    if type_ not in ELEMENT_DEFAULTS:
        raise DataError(f"an array cannot hold {type_}")
    return type_


def parts(value: Data) -> Iterable[Primitive]:
    """The primitives that a value is made of."""
    if isinstance(value, Struct):
        return (part for field in value for part in field)
    return value.items if isinstance(value, Array) else (value,)


def has_references(value: Data) -> bool:
    if isinstance(value, Array):
        return value.element_type is Type.REF
    return any(type(part) is Ref for part in parts(value))


def size_bytes(value: Primitive) -> int:
    """What a primitive holds beyond the fixed size of every value."""
    if isinstance(value, str | bytes):
        return len(value)
    return value.bit_length() // 8 if isinstance(value, BigInt) else 0
