"""The binary form of an item: what StdLib.serialize writes, and how events and results are kept."""

from txkiln_vm.errors import Failure
from txkiln_vm.neo.format.binary import Reader, decode_integer, encode_length, encode_sized
from txkiln_vm.neo.gas import STEPS_FOR_A_SERIALIZED_ITEM
from txkiln_vm.neo.limits import MAX_INTEGER_BYTES, MAX_ITEM_BYTES, MAX_REFERENCES
from txkiln_vm.neo.values.items import (
    Array,
    Compound,
    Item,
    ItemType,
    Map,
    Struct,
    as_key,
    as_span,
    type_of,
    wrong_type,
)

_COMPOUND_TYPES = (ItemType.Array, ItemType.Struct, ItemType.Map)


def serialize(root: Item, max_bytes: int = MAX_ITEM_BYTES, freeze: bool = False) -> bytes:
    """With `freeze`, a Buffer is written as a ByteString. A cycle runs into the limits."""
    output, pending, count = bytearray(), [root], 1
    while pending:
        item = pending.pop()
        output.append(ItemType.ByteString if freeze and type(item) is bytearray else type_of(item))
        if isinstance(item, Compound):
            output += encode_length(len(item))
            children = item.children()
            count += len(children)
            pending += reversed(children)
        elif isinstance(item, bool):
            output.append(item)
        elif isinstance(item, int | bytes | bytearray):
            output += encode_sized(as_span(item))
        elif item is not None:
            raise wrong_type(item, "an item that can be serialized")
        if len(output) > max_bytes or count > MAX_REFERENCES:
            raise Failure(
                "ITEM_TOO_LARGE",
                f"the item holds itself, or serializes to over {max_bytes} bytes or {MAX_REFERENCES} items",
            )
    return bytes(output)


def deserialization_steps(data: bytes) -> int:
    """The most that it can take, which is known beforehand."""
    return STEPS_FOR_A_SERIALIZED_ITEM * min(len(data), MAX_REFERENCES)


def deserialize(data: bytes) -> Item:
    """As on Neo, bytes after the item are ignored."""
    reader = Reader(data, "INVALID_SERIALIZATION")
    parts: list[Item | tuple[int, int]] = []  # in prefix order; a compound is its type and child count
    expected = 1
    while len(parts) < expected:
        code = reader.unsigned(1, "an item's type")
        if code in _COMPOUND_TYPES:
            count = reader.length(MAX_REFERENCES, "a compound") * (2 if code == ItemType.Map else 1)
            expected += count
            if expected > MAX_REFERENCES:
                raise reader.error(f"the data holds more than {MAX_REFERENCES} items")
            parts.append((code, count))
        else:
            parts.append(_read_primitive(reader, code))
    built: list[Item] = []
    for part in reversed(parts):
        if isinstance(part, tuple):
            part = _compound(part[0], [built.pop() for _ in range(part[1])])
        built.append(part)
    return built[0]


def _read_primitive(reader: Reader, code: int) -> Item:
    match code:
        case ItemType.Any:
            return None
        case ItemType.Boolean:
            return reader.unsigned(1, "a Boolean") != 0
        case ItemType.Integer:
            return decode_integer(reader.sized(MAX_INTEGER_BYTES, "an Integer"))
        case ItemType.ByteString:
            return reader.sized(MAX_ITEM_BYTES, "a ByteString")
        case ItemType.Buffer:
            return bytearray(reader.sized(MAX_ITEM_BYTES, "a Buffer"))
    raise reader.error(f"{code:#04x} at offset {reader.position - 1} is not the type of a serialized item")


def _compound(code: int, children: list[Item]) -> Compound:
    if code == ItemType.Map:
        return Map(zip(map(as_key, children[::2]), children[1::2], strict=True))
    return Struct(children) if code == ItemType.Struct else Array(children)
