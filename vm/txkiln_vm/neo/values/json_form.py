"""Items as the plain JSON that StdLib writes and reads."""

import json
import re
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import TypeAlias

from txkiln_vm.errors import Failure
from txkiln_vm.json_text import parse_json
from txkiln_vm.neo.limits import MAX_REFERENCES
from txkiln_vm.neo.values.items import (
    Array,
    Item,
    Map,
    as_key,
    as_text,
    checked_integer,
    checked_size,
    wrong_type,
)
from txkiln_vm.outcome import Json

_Part: TypeAlias = "Item | str"  # text is punctuation

_MAX_SAFE_INTEGER = 2**53 - 1
_MAX_READ_DEPTH = 10
# .NET's writer escapes more than JSON asks, and writes its hex in capitals.
_ESCAPES = re.compile(r"""\\u[0-9a-f]{4}|\\.|[&'+<>`\x7f]""")


def to_json_text(root: Item) -> bytes:
    """A cycle runs into the limit on size."""
    output = bytearray()
    pending: list[_Part] = [root]
    while pending:
        item = pending.pop()
        if isinstance(item, Array):
            pending += _enclosed("[]", [[child] for child in item.items])
        elif isinstance(item, Map):
            pending += _enclosed("{}", [[_text_key(key), ":", value] for key, value in item.entries.values()])
        else:
            output += (item if isinstance(item, str) else _primitive_text(item)).encode()
        checked_size(len(output) + len(pending))
    return bytes(output)


def _enclosed(brackets: str, members: Sequence[Sequence[_Part]]) -> list[_Part]:
    """Last first, as a stack wants them."""
    parts = [part for member in members for part in (",", *member)][1:]
    return [brackets[1], *reversed(parts), brackets[0]]


def _text_key(key: Item) -> bytes:
    if isinstance(key, bytes):
        return key
    raise wrong_type(key, "a ByteString as a key in JSON")


def _primitive_text(item: Item) -> str:
    if isinstance(item, bytes | bytearray):
        return _ESCAPES.sub(_escape, json.dumps(as_text(item)))
    if item is not None and not isinstance(item, int):
        raise wrong_type(item, "an item that JSON can hold")
    if item and abs(item) > _MAX_SAFE_INTEGER:
        raise Failure("OUT_OF_RANGE", f"JSON holds integers of 53 bits, and not {item}")
    return json.dumps(item)


def _escape(match: re.Match[str]) -> str:
    text = match[0]
    if len(text) == 1 or text == '\\"':
        return f"\\u{ord(text[-1]):04X}"
    return text[:2] + text[2:].upper()


def from_json_text(text: bytes) -> Item:
    try:
        return _item_of(parse_json(text, _MAX_READ_DEPTH, _whole_number))
    except ValueError as error:
        raise Failure("INVALID_JSON", f"the text is not JSON that a contract can read: {error}") from None


def _whole_number(text: str) -> float:
    if not (number := float(text)).is_integer():
        raise ValueError(f"{text[:40]} is not an integer")
    return number


def _item_of(root: Json) -> Item:
    """The parser has bounded the nesting."""
    count = 0

    def convert(value: Json) -> Item:
        nonlocal count
        if (count := count + 1) > MAX_REFERENCES:
            raise ValueError(f"it holds more than {MAX_REFERENCES} values")
        match value:
            case None | bool():
                return value
            case str():
                return value.encode()
            case Mapping():
                return Map([(as_key(convert(key)), convert(child)) for key, child in value.items()])
            case Sequence():
                return Array([convert(child) for child in value])
        # Neo reads every number as a double, and then takes its shortest digits.
        return checked_integer(int(Decimal(repr(_whole_number(str(value))))))

    return convert(root)
