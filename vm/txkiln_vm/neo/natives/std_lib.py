"""StdLib: serialization, numbers as text, encodings, and searching."""

import base64
import binascii
import re
from collections.abc import Callable
from typing import TYPE_CHECKING

from txkiln_vm.errors import Failure, excerpt
from txkiln_vm.neo.format import base58
from txkiln_vm.neo.format.manifest import ParameterType as Type
from txkiln_vm.neo.gas import STEPS_FOR_A_SERIALIZED_ITEM
from txkiln_vm.neo.limits import MAX_REFERENCES, MAX_TEXT_INPUT_BYTES
from txkiln_vm.neo.natives.table import Native
from txkiln_vm.neo.values import json_form, serialization
from txkiln_vm.neo.values.items import (
    Array,
    Item,
    as_boolean,
    as_bytes,
    as_integer,
    as_text,
    at_most,
    checked_integer,
)

if TYPE_CHECKING:
    from txkiln_vm.neo.host.host import Host

STD_LIB = Native("StdLib", -2)

_DIGITS = {10: re.compile(r"[+-]?[0-9]+"), 16: re.compile(r"[0-9a-fA-F]*")}
_SPACES = b" \t\r\n"
_SEARCH = {"mem": Type.ByteArray, "value": Type.ByteArray}
_SPLIT = {"str": Type.String, "separator": Type.String}


@STD_LIB.method("serialize", 1 << 12, Type.ByteArray, item=Type.Any)
def serialize(host: "Host", item: Item) -> bytes:
    data = serialization.serialize(item)
    host.charge(steps=serialization.deserialization_steps(data))
    return data


@STD_LIB.method("deserialize", 1 << 14, Type.Any, data=Type.ByteArray)
def deserialize(host: "Host", item: Item) -> Item:
    host.charge(steps=serialization.deserialization_steps(data := as_bytes(item)))
    return serialization.deserialize(data)


@STD_LIB.method("jsonSerialize", 1 << 12, Type.ByteArray, item=Type.Any)
def to_json(host: "Host", item: Item) -> bytes:
    text = json_form.to_json_text(item)
    _charge_json(host, text)
    return text


@STD_LIB.method("jsonDeserialize", 1 << 14, Type.Any, json=Type.ByteArray)
def from_json(host: "Host", item: Item) -> Item:
    _charge_json(host, text := as_bytes(item))
    return json_form.from_json_text(text)


def _charge_json(host: "Host", text: bytes) -> None:
    host.charge(steps=4 * len(text) + min(len(text), MAX_REFERENCES) * STEPS_FOR_A_SERIALIZED_ITEM)


@STD_LIB.method("itoa", 1 << 12, Type.String, value=Type.Integer)
@STD_LIB.method("itoa", 1 << 12, Type.String, value=Type.Integer, base=Type.Integer)
def integer_to_text(host: "Host", item: Item, base: Item = 10) -> bytes:
    """Hex is two's complement, in the fewest digits that keep the sign."""
    value = as_integer(item)
    if _as_base(base) == 10:
        return b"%d" % value
    digits = (value if value >= 0 else ~value).bit_length() // 4 + 1
    return b"%0*x" % (digits, value % 16**digits)


@STD_LIB.method("atoi", 1 << 6, Type.Integer, value=Type.String)
@STD_LIB.method("atoi", 1 << 6, Type.Integer, value=Type.String, base=Type.Integer)
def text_to_integer(host: "Host", item: Item, base_item: Item = 10) -> int:
    text, base = as_text(_short(item)), _as_base(base_item)
    if not _DIGITS[base].fullmatch(text):
        raise Failure("INVALID_ARGUMENT", f"{excerpt(text)} is not a number in base {base}")
    value = int(text or "0", base)
    is_negative = base == 16 and value.bit_length() == 4 * len(text) > 0
    return checked_integer(value - 16 ** len(text) if is_negative else value)


def _as_base(item: Item) -> int:
    if (base := as_integer(item)) not in _DIGITS:
        raise Failure("INVALID_ARGUMENT", f"a base is 10 or 16, not {base}")
    return base


def _from_base64(text: bytes) -> bytes:
    return binascii.a2b_base64(text.translate(None, _SPACES), strict_mode=True)


def _from_url_base64(text: bytes) -> bytes:
    bare = text.translate(bytes.maketrans(b"-_+/", b"+/-_"), _SPACES)
    return _from_base64(bare + b"=" * (-len(bare) % 4))


def _register_encoding(
    name: str, prices: tuple[int, int], encode: Callable[[bytes], bytes], decode: Callable[[bytes], bytes]
) -> None:
    steps_for_a_byte = 8 if name.startswith("base58") else 0

    def convert(host: "Host", item: Item, function: Callable[[bytes], bytes]) -> bytes:
        host.charge(steps=len(data := _short(item)) * steps_for_a_byte)
        try:
            return function(data)
        except ValueError as error:
            raise Failure("INVALID_ARGUMENT", f"the text is not valid {name}: {error}") from None

    STD_LIB.method(name + "Encode", prices[0], Type.String, data=Type.ByteArray)(
        lambda host, item: convert(host, item, encode)
    )
    STD_LIB.method(name + "Decode", prices[1], Type.ByteArray, s=Type.String)(
        lambda host, item: convert(host, item, decode)
    )


_register_encoding("base64", (1 << 5, 1 << 5), base64.b64encode, _from_base64)
_register_encoding(
    "base64Url", (1 << 5, 1 << 5), lambda data: base64.urlsafe_b64encode(data).rstrip(b"="), _from_url_base64
)
_register_encoding("base58", (1 << 13, 1 << 10), base58.encode, base58.decode)
_register_encoding("base58Check", (1 << 16, 1 << 16), base58.encode_checked, base58.decode_checked)
_register_encoding("hex", (1 << 5, 1 << 5), binascii.hexlify, binascii.unhexlify)


@STD_LIB.method("memoryCompare", 1 << 5, Type.Integer, str1=Type.ByteArray, str2=Type.ByteArray)
def compare(host: "Host", first: Item, second: Item) -> int:
    left, right = _short(first), _short(second)
    return (left > right) - (left < right)


@STD_LIB.method("memorySearch", 1 << 6, Type.Integer, **_SEARCH)
@STD_LIB.method("memorySearch", 1 << 6, Type.Integer, **_SEARCH, start=Type.Integer)
@STD_LIB.method("memorySearch", 1 << 6, Type.Integer, **_SEARCH, start=Type.Integer, backward=Type.Boolean)
def search(host: "Host", memory: Item, value: Item, start_item: Item = 0, backward: Item = False) -> int:
    """Forward from `start`, or backward in what lies before it."""
    data, wanted, start = _short(memory), as_bytes(value), as_integer(start_item)
    if not 0 <= start <= len(data):
        raise Failure("OUT_OF_RANGE", f"a search in {len(data)} bytes cannot start at {start}")
    return data.rfind(wanted, 0, start) if as_boolean(backward) else data.find(wanted, start)


@STD_LIB.method("stringSplit", 1 << 8, Type.Array, **_SPLIT)
@STD_LIB.method("stringSplit", 1 << 8, Type.Array, **_SPLIT, removeEmptyEntries=Type.Boolean)
def split(host: "Host", item: Item, separator_item: Item, remove_empty: Item = False) -> Array:
    text, separator = as_text(_short(item)), as_text(separator_item)
    parts = text.split(separator) if separator else [text]
    keep_empty = not as_boolean(remove_empty)
    return Array([part.encode() for part in parts if part or keep_empty])


@STD_LIB.method("strLen", 1 << 8, Type.Integer, str=Type.String)
def text_length(host: "Host", item: Item) -> int:
    """In code points."""
    return len(as_text(_short(item)))


def _short(item: Item) -> bytes:
    return at_most(item, MAX_TEXT_INPUT_BYTES, "this argument")
