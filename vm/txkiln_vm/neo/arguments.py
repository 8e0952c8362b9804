"""Turns a transaction's arguments into items, by the types that a manifest gives."""

import base64
import contextlib
import re
from collections.abc import Callable, Mapping, Sequence

from txkiln_vm.addresses import Address, parse_address
from txkiln_vm.errors import Rejection, TxkilnError, excerpt
from txkiln_vm.json_text import parse_json
from txkiln_vm.neo.format import base58
from txkiln_vm.neo.format.manifest import FIXED_SIZES, Parameter
from txkiln_vm.neo.format.manifest import ParameterType as Type
from txkiln_vm.neo.host.accounts import ADDRESS_VERSION
from txkiln_vm.neo.limits import HASH_BYTES
from txkiln_vm.neo.values.items import Array, Item, Map, Struct, as_key, checked_integer, checked_size
from txkiln_vm.neo.values.serialization import deserialize
from txkiln_vm.outcome import Json
from txkiln_vm.transactions import Argument, Encoding

_MAX_DEPTH = 48
_INTEGER = re.compile(r"[+-]?(?:0[xX][0-9a-fA-F]{1,64}|[0-9](?:_?[0-9]){0,99})")
_NEO_ADDRESS = re.compile(r"N[0-9A-Za-z]{33}")
_ITEM_TYPES = ("ByteString", "Buffer", "Struct")
_JSON_TYPES = (Type.Any, Type.Array, Type.Map)


class ArgumentReader:
    """`hash_of` gives the script hash that stands for an address."""

    def __init__(self, hash_of: Callable[[Address], bytes]) -> None:
        self._hash_of = hash_of

    def read_all(self, arguments: Sequence[Argument], parameters: Sequence[Parameter] = ()) -> list[Item]:
        """Arguments past the parameters are of the type Any."""
        items = []
        for index, argument in enumerate(arguments):
            parameter = parameters[index] if index < len(parameters) else Parameter("", Type.Any)
            try:
                items.append(self._read(argument, parameter.type))
            except (ValueError, TxkilnError) as error:
                cause = error.message if isinstance(error, TxkilnError) else str(error)
                declared = f"{parameter.name}: {parameter.type.name}".removeprefix(": ")
                raise Rejection(
                    "INVALID_ARGUMENT",
                    f"argument {index + 1} ({declared}) cannot be {excerpt(argument.show())}: {cause}",
                ) from None
        return items

    def _read(self, argument: Argument, declared: Type) -> Item:
        if argument.encoding is Encoding.RAW:
            return deserialize(argument.data)
        if argument.encoding is Encoding.JSON:
            return self._convert(parse_json(argument.data, _MAX_DEPTH), declared)
        word = argument.data.decode()
        value: Json = None if word == "null" and declared is not Type.String else word
        if declared in _JSON_TYPES and word.lstrip()[:1] in ("[", "{", '"'):
            value = parse_json(argument.data, _MAX_DEPTH)
        elif declared is Type.Any:
            with contextlib.suppress(ValueError):
                value = parse_json(argument.data, _MAX_DEPTH)
        return self._convert(value, declared)

    def _convert(self, value: Json, declared: Type) -> Item:
        if isinstance(value, Mapping) and _is_typed(value):
            return self._typed(str(value["type"]), value.get("value"))
        match declared, value:
            case (Type.Boolean | Type.Any, bool()):
                return value
            case (Type.Boolean, str(word)) if word.lower() in ("true", "false"):
                return word.lower() == "true"
            case (Type.Integer | Type.Any, int(number)) if type(number) is int:
                return checked_integer(number)
            case (Type.Integer, str(word)) if _INTEGER.fullmatch(word.strip()):
                return checked_integer(int(word, 16 if "x" in word.lower() else 10))
            case (Type.Boolean | Type.Integer, _):
                raise ValueError(
                    "expected true or false" if declared is Type.Boolean else "expected an integer"
                )
            case (_, None):
                return None
            case (_, str(word)):
                return self._from_word(word, declared)
            case (Type.Map | Type.Any, Mapping() as pairs):
                return Map(
                    (as_key(_bytes(key)), self._convert(child, Type.Any)) for key, child in pairs.items()
                )
            case (Type.Array | Type.Any, list(children)):
                return Array([self._convert(child, Type.Any) for child in children])
        raise _mismatch(declared)

    def _from_word(self, word: str, declared: Type) -> bytes:
        if declared is Type.String:
            checked_size(len(data := word.encode()))
            return data
        if declared in (Type.ByteArray, Type.Any):
            return _bytes(word)
        if declared is Type.Hash160:
            return (
                _from_neo_address(word)
                if _NEO_ADDRESS.fullmatch(word)
                else self._hash_of(parse_address(word))
            )
        if declared not in FIXED_SIZES:
            raise _mismatch(declared)
        if len(data := _from_hex(word)) != FIXED_SIZES[declared]:
            raise ValueError(f"expected {FIXED_SIZES[declared]} bytes in hex, found {len(data)}")
        return data[::-1] if declared is Type.Hash256 else data

    def _typed(self, name: str, value: Json) -> Item:
        """A parameter as Neo's RPC takes it, or an item as a result shows it."""
        match name, value:
            case ("ByteString" | "Buffer" | "ByteArray" | "Signature", str(word)):
                data = _from_hex(word) if word.startswith("0x") else base64.b64decode(word, validate=True)
                checked_size(len(data))
                return bytearray(data) if name == "Buffer" else data
            case ("Struct", list(children)):
                return Struct([self._convert(child, Type.Any) for child in children])
            case ("Map", list(entries)) if all(
                isinstance(each, Mapping) and set(each) == {"key", "value"} for each in entries
            ):
                return Map(
                    (as_key(self._convert(entry["key"], Type.Any)), self._convert(entry["value"], Type.Any))
                    for entry in entries
                )
        if name in _ITEM_TYPES:
            raise ValueError(f"this is not the value of a {name}")
        return self._convert(value, Type[name])


def _is_typed(value: Mapping[str, Json]) -> bool:
    name = value.get("type")
    is_known = isinstance(name, str) and (name in Type.__members__ or name in _ITEM_TYPES)
    return is_known and set(value) <= {"type", "value"}


def _mismatch(declared: Type) -> ValueError:
    forms = {
        Type.Any: "null, a Boolean, an integer, a string, an array or an object",
        Type.Array: "a JSON array",
        Type.Map: "a JSON object",
        Type.InteropInterface: "null, as only a contract can make one",
    }
    return ValueError(f"expected {forms.get(declared, 'a string')}")


def _bytes(word: str) -> bytes:
    data = _from_hex(word) if word.startswith("0x") else word.encode()
    checked_size(len(data))
    return data


def _from_hex(word: str) -> bytes:
    try:
        return bytes.fromhex(word.removeprefix("0x"))
    except ValueError:
        raise ValueError(
            "expected pairs of hex digits. "
            'Where the type is Any, an address is {"type": "Hash160", "value": "0xa"}'
        ) from None


def _from_neo_address(word: str) -> bytes:
    data = base58.decode_checked(word.encode())
    if len(data) != HASH_BYTES + 1 or data[0] != ADDRESS_VERSION:
        raise ValueError("it is not an address of Neo N3")
    return data[1:]
