"""Pravda's JSON: `"int32.5"`, `["int32", "1", "2"]` and `{"utf8.key": "bool.true"}`."""

from collections.abc import Mapping, Sequence

from txkiln_vm.errors import excerpt
from txkiln_vm.outcome import Json
from txkiln_vm.pravda.data.scalars import check_length, scalar_from_text, scalar_to_text
from txkiln_vm.pravda.data.values import (
    TYPES_BY_NAME,
    Array,
    Data,
    DataError,
    Primitive,
    Struct,
    element_type,
    type_of,
)


def to_json(value: Data) -> Json:
    if isinstance(value, Array):
        return [str(value.element_type), *map(scalar_to_text, value.items)]
    if isinstance(value, Struct):
        return {primitive_to_json(key): primitive_to_json(field) for key, field in value}
    return primitive_to_json(value)


def primitive_to_json(value: Primitive) -> str:
    return "null" if value is None else f"{type_of(value)}.{scalar_to_text(value)}"


def from_json(json: Json) -> Data:
    if isinstance(json, Mapping):
        check_length(len(json))
        return Struct((primitive_from_json(key), primitive_from_json(field)) for key, field in json.items())
    if isinstance(json, Sequence) and not isinstance(json, str):
        texts = [item for item in json if isinstance(item, str)]
        if not texts or len(texts) < len(json) or texts[0] not in TYPES_BY_NAME:
            raise DataError('an array is its type and then its items, as strings: ["int32", "1", "2"]')
        check_length(len(texts) - 1)
        element = element_type(TYPES_BY_NAME[texts[0]])
        return Array(element, [scalar_from_text(element, text) for text in texts[1:]])
    return primitive_from_json(json)


def primitive_from_json(json: Json) -> Primitive:
    if not isinstance(json, str) or not has_type_prefix(json):
        found = excerpt(json) if isinstance(json, str) else "this"
        raise DataError(f'{found} is not a primitive: expected a string with its type, such as "int32.5"')
    name, _, text = json.partition(".")
    return None if json == "null" else scalar_from_text(TYPES_BY_NAME[name], text)


def has_type_prefix(text: str) -> bool:
    name, dot, _ = text.partition(".")
    return text == "null" or bool(dot and name in TYPES_BY_NAME)
