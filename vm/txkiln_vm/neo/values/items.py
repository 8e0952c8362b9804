"""Stack items, and the conversions that instructions apply to their operands.

Null is `None`, Boolean `bool`, Integer `int`, ByteString `bytes` and Buffer `bytearray`.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import TypeAlias

from txkiln_vm.errors import Failure
from txkiln_vm.neo.format.binary import decode_integer, encode_integer
from txkiln_vm.neo.limits import (
    HASH_BYTES,
    MAX_INTEGER,
    MAX_INTEGER_BYTES,
    MAX_ITEM_BYTES,
    MAX_KEY_BYTES,
    MIN_INTEGER,
)

Key: TypeAlias = bool | int | bytes
Item: TypeAlias = "Key | bytearray | Compound | Pointer | Interop | None"


class ItemType(IntEnum):
    """Spelled as Neo's JSON spells them."""

    Any = 0x00
    Pointer = 0x10
    Boolean = 0x20
    Integer = 0x21
    ByteString = 0x28
    Buffer = 0x30
    Array = 0x40
    Struct = 0x41
    Map = 0x48
    InteropInterface = 0x60


class Compound:
    """`references` counts the stack places, slots and referenced compounds that hold it."""

    __slots__ = ("references",)
    references: int

    def children(self) -> Sequence[Item]:
        raise NotImplementedError

    def __len__(self) -> int:
        raise NotImplementedError


class Array(Compound):
    __slots__ = ("items",)

    def __init__(self, items: list[Item]) -> None:
        self.references = 0
        self.items = items

    def children(self) -> Sequence[Item]:
        return self.items

    def __len__(self) -> int:
        return len(self.items)


class Struct(Array):
    """An array that is compared by value, and copied when it is put into a compound."""

    __slots__ = ()


class Map(Compound):
    """Keeps the order of insertion. `entries` is indexed by `slot_of(key)`."""

    __slots__ = ("entries",)

    def __init__(self, pairs: Iterable[tuple[Key, Item]] = ()) -> None:
        self.references = 0
        self.entries = {slot_of(key): (key, value) for key, value in pairs}

    def children(self) -> Sequence[Item]:
        return [part for entry in self.entries.values() for part in entry]

    def __len__(self) -> int:
        return len(self.entries)


@dataclass(frozen=True, slots=True)
class Pointer:
    offset: int
    script_hash: bytes
    script: bytes  # an update keeps the hash, and changes this


class Interop:
    """An object of the host, which a script can only hand back."""

    __slots__ = ()


ITEM_TYPES: dict[type, ItemType] = {
    type(None): ItemType.Any,
    bool: ItemType.Boolean,
    int: ItemType.Integer,
    bytes: ItemType.ByteString,
    bytearray: ItemType.Buffer,
    Array: ItemType.Array,
    Struct: ItemType.Struct,
    Map: ItemType.Map,
    Pointer: ItemType.Pointer,
}


def type_of(item: Item) -> ItemType:
    return ITEM_TYPES.get(type(item), ItemType.InteropInterface)


def wrong_type(item: Item, expected: str) -> Failure:
    return Failure(
        "TYPE_ERROR", f"expected {expected}, found {'Null' if item is None else type_of(item).name}"
    )


def slot_of(key: Key) -> bool | bytes | str:
    """Integers become text: Python takes 1 for True, and a script could choose integers that collide."""
    return key if isinstance(key, bool | bytes) else hex(key)


def checked_integer(value: int) -> int:
    if MIN_INTEGER <= value <= MAX_INTEGER:
        return value
    raise Failure("ARITHMETIC_ERROR", "the result does not fit in a signed integer of 256 bits")


def checked_size(size: int) -> int:
    if 0 <= size <= MAX_ITEM_BYTES:
        return size
    raise Failure("ITEM_TOO_LARGE", f"an item has from 0 to {MAX_ITEM_BYTES} bytes, not {size}")


def as_integer(item: Item) -> int:
    if isinstance(item, int):
        return int(item)
    if not isinstance(item, bytes):
        raise wrong_type(item, "an Integer")
    if len(item) > MAX_INTEGER_BYTES:
        raise Failure("TYPE_ERROR", f"{len(item)} bytes are too many for an Integer or a Boolean")
    return decode_integer(item)


def as_boolean(item: Item) -> bool:
    return as_integer(item) != 0 if isinstance(item, int | bytes) else item is not None


def as_span(item: Item) -> bytes | bytearray:
    """An item's bytes, not copied."""
    if isinstance(item, bytes | bytearray):
        return item
    if isinstance(item, int):
        return bytes([item]) if isinstance(item, bool) else encode_integer(item)
    raise wrong_type(item, "bytes")


def as_bytes(item: Item) -> bytes:
    return bytes(as_span(item))


def as_text(item: Item) -> str:
    try:
        return as_span(item).decode()
    except UnicodeDecodeError:
        raise Failure("TYPE_ERROR", "expected a string, found bytes that are not UTF-8") from None


def at_most(item: Item, limit: int, what: str) -> bytes:
    if len(data := as_bytes(item)) > limit:
        raise Failure("ITEM_TOO_LARGE", f"{what} has at most {limit} bytes, not {len(data)}")
    return data


def as_hash(item: Item) -> bytes:
    if len(data := as_bytes(item)) != HASH_BYTES:
        raise Failure("TYPE_ERROR", f"expected a script hash of {HASH_BYTES} bytes, found {len(data)} bytes")
    return data


def as_array(item: Item) -> Array:
    if isinstance(item, Array):
        return item
    raise wrong_type(item, "an Array or a Struct")


def as_key(item: Item) -> Key:
    if not isinstance(item, int | bytes):
        raise wrong_type(item, "a Boolean, an Integer or a ByteString as a key")
    if isinstance(item, bytes) and len(item) > MAX_KEY_BYTES:
        raise Failure("ITEM_TOO_LARGE", f"a key has at most {MAX_KEY_BYTES} bytes, not {len(item)}")
    return item
