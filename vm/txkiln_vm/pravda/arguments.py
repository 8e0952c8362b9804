"""Arguments as people and clients give them. A method record, where there is one, says what type is meant."""

import json
import re
from collections.abc import Mapping, Sequence

from txkiln_vm.addresses import ADDRESS_BYTES, address_bytes
from txkiln_vm.errors import Rejection
from txkiln_vm.json_text import nests_deeper
from txkiln_vm.outcome import Json
from txkiln_vm.pravda.data.binary import decode
from txkiln_vm.pravda.data.json_form import from_json, has_type_prefix, primitive_from_json
from txkiln_vm.pravda.data.literals import parse_literal
from txkiln_vm.pravda.data.scalars import NUMBER, parse_integer, scalar_from_text, scalar_to_text
from txkiln_vm.pravda.data.values import (
    ELEMENT_DEFAULTS,
    INTEGER_CLASSES,
    TYPES_BY_NAME,
    Array,
    Data,
    DataError,
    Int32,
    Integer,
    Offset,
    Primitive,
    Struct,
    Type,
    has_references,
    infer_array,
    narrowest,
    parts,
    type_of,
)
from txkiln_vm.pravda.limits import MAX_ARGUMENT_BYTES, MAX_ARGUMENTS, MAX_OBJECT_ARGUMENT_BYTES
from txkiln_vm.transactions import Argument, Encoding

_HEX = re.compile(r"(@?)0[xX]([0-9a-fA-F]*)")
_ADDRESS_DIGITS = 2 * ADDRESS_BYTES
# An address is made up and short, or is a hash that lost a few leading zeros. Other whole bytes are data.
_DATA_DIGITS = range(8, 60, 2)
_DECIMAL = re.compile(r"[+-]?[0-9]+")
_LITERAL_START = re.compile(rf'"|(?:{"|".join(TYPES_BY_NAME)})[(\[]|(?:true|false|x(?:[0-9a-fA-F]{{2}})*)\Z')

_OBJECT_START = re.compile(rb"\s*+[a-z0-9]*+[\[{]")
_HEAP_TYPES = (Type.REF, Type.ARRAY, Type.STRUCT)


def read_arguments(arguments: Sequence[Argument], types: Sequence[Type | None] | None = None) -> list[Data]:
    _check_sizes(arguments)
    values = []
    for index, argument in enumerate(arguments):
        try:
            values.append(_read(argument, types[index] if types else None))
        except DataError as error:
            raise Rejection("INVALID_ARGUMENT", f"argument {index + 1}: {error}") from None
    return values


def _check_sizes(arguments: Sequence[Argument]) -> None:
    if len(arguments) > MAX_ARGUMENTS or sum(len(each.data) for each in arguments) > MAX_ARGUMENT_BYTES:
        reason = f"there can be {MAX_ARGUMENTS} arguments, of {MAX_ARGUMENT_BYTES} bytes in all"
        raise Rejection("INVALID_ARGUMENT", reason)
    if sum(len(each.data) for each in arguments if _looks_like_object(each)) > MAX_OBJECT_ARGUMENT_BYTES:
        reason = f"arrays and structs can take {MAX_OBJECT_ARGUMENT_BYTES} bytes in all: pass bytes instead"
        raise Rejection("INVALID_ARGUMENT", reason)


def _looks_like_object(argument: Argument) -> bool:
    if argument.encoding is Encoding.RAW:
        return bool(argument.data) and argument.data[0] in (Type.ARRAY, Type.STRUCT)
    return bool(_OBJECT_START.match(argument.data))


def _read(argument: Argument, declared: Type | None) -> Data:
    if argument.encoding is Encoding.RAW:
        value = decode(argument.data)
    else:
        try:
            text = argument.data.decode()
        except UnicodeDecodeError:
            raise DataError("it is not valid UTF-8") from None
        is_json = argument.encoding is Encoding.JSON
        value = _from_plain_json(_parse_json(text), declared) if is_json else _from_word(text, declared)
    if has_references(value) or any(isinstance(part, Offset) for part in parts(value)):
        raise DataError("references and offsets cannot come from outside a program")
    return _conform(value, declared)


def _from_word(word: str, declared: Type | None) -> Data:
    if declared is not Type.UTF8:
        word = word.replace("_", "") if re.fullmatch(r"[+-]?[0-9]+(?:_[0-9]+)+", word) else word
        if word.startswith(("[", "{")):
            try:
                parsed = _parse_json(word)
            except DataError:
                return parse_literal(word)
            return _from_plain_json(parsed, declared)
        if _LITERAL_START.match(word):
            return parse_literal(word)
        if declared is None and NUMBER.fullmatch(word) and word[-1].isdigit():
            return narrowest(parse_integer(word), Int32) if _DECIMAL.fullmatch(word) else float(word)
    return _from_string(word, declared)


def _from_string(text: str, declared: Type | None) -> Primitive:
    if has_type_prefix(text) and (declared is not Type.UTF8 or text.startswith("utf8.")):
        return primitive_from_json(text)
    if declared in (None, Type.BYTES) and (match := _HEX.fullmatch(text)):
        at_sign, digits = match.groups()
        if 0 < len(digits) <= _ADDRESS_DIGITS and (at_sign or len(digits) not in _DATA_DIGITS):
            return address_bytes(int(digits, 16))
        return scalar_from_text(Type.BYTES, digits)
    if declared is Type.BYTES:
        return scalar_from_text(declared, text[1:] if text.startswith("x") else text.removeprefix("0x"))
    return scalar_from_text(Type.UTF8 if declared is None or declared in _HEAP_TYPES else declared, text)


def _from_plain_json(value: Json, declared: Type | None) -> Data:
    """Pravda's own JSON, or the plain values that a client would write."""
    if isinstance(value, Mapping):
        return Struct((_plain_primitive(key), _plain_primitive(field)) for key, field in value.items())
    if isinstance(value, Sequence) and not isinstance(value, str):
        if value and isinstance(value[0], str) and TYPES_BY_NAME.get(value[0]) in ELEMENT_DEFAULTS:
            return from_json(value)
        return infer_array([_plain_primitive(item) for item in value])
    return _plain_primitive(value, declared)


def _plain_primitive(value: Json, declared: Type | None = None) -> Primitive:
    if value is None or isinstance(value, bool | float):
        return value
    if isinstance(value, int):
        return narrowest(value, Int32)
    if isinstance(value, str):
        return _from_string(value, declared)
    raise DataError("arrays and structs hold only primitives")


def _parse_json(text: str) -> Json:
    if nests_deeper(text, 1):
        raise DataError("arrays and structs hold only primitives")
    try:
        value: Json = json.loads(text, parse_int=parse_integer)
    except json.JSONDecodeError as error:
        raise DataError(f"it is not JSON: {error}") from None
    return value


def _conform(value: Data, declared: Type | None) -> Data:
    """Null passes for any type, as it does between programs."""
    if declared is None or value is None or type_of(value) is declared:
        return value
    if declared is Type.REF and isinstance(value, Array | Struct):
        return value
    if isinstance(value, Integer) and (declared in INTEGER_CLASSES or declared is Type.NUMBER):
        return scalar_from_text(declared, scalar_to_text(value))
    raise DataError(f"expected {declared}, found {type_of(value)}")
