"""Reads a manifest's JSON. Every error names the field at fault, as `abi.methods[2].offset`."""

import base64
import re
from collections import Counter
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from typing import TypeVar

from txkiln_vm.errors import Failure, excerpt
from txkiln_vm.json_text import parse_json
from txkiln_vm.neo.format.manifest import Group, Manifest, Method, Parameter, ParameterType, Permission
from txkiln_vm.neo.limits import MAX_MANIFEST_BYTES
from txkiln_vm.outcome import Json

T = TypeVar("T")

_MAX_DEPTH = 32
_KINDS = {dict: "an object", list: "an array", str: "a string", int: "an integer", bool: "true or false"}
_SCRIPT_HASH = re.compile(r"(?:0x)?([0-9a-fA-F]{40})")
_STRING_OR_SPACE = re.compile(rb'("(?:[^"\\]++|\\.)*+")|\s++')
_PUBLIC_KEY = re.compile(r"0[23][0-9a-fA-F]{64}")


@dataclass(frozen=True, slots=True)
class _Field:
    value: Json
    path: str

    def error(self, problem: str) -> Failure:
        return Failure("INVALID_MANIFEST", f"{self.path or 'the manifest'} {problem}")

    def expect(self, kind: type[T]) -> T:
        if not isinstance(self.value, kind) or type(self.value) is not kind:  # to Python, true is an int
            raise self.error(f"must be {_KINDS[kind]}")
        return self.value

    def __getitem__(self, key: str) -> "_Field":
        if key not in self.expect(dict):
            raise self.error(f"lacks the field `{key}`")
        return self.optional(key, None)

    def optional(self, key: str, default: Json) -> "_Field":
        return _Field(self.expect(dict).get(key, default), f"{self.path}.{key}".removeprefix("."))

    def elements(self) -> list["_Field"]:
        return [_Field(value, f"{self.path}[{index}]") for index, value in enumerate(self.expect(list))]

    def name(self) -> str:
        if not (text := self.expect(str)) or not text.isprintable():
            raise self.error("must be a name: not empty, and with no control character")
        return text

    def names(self) -> tuple[str, ...]:
        names = tuple(element.name() for element in self.elements())
        self.refuse_repeats(names)
        return names

    def refuse_repeats(self, keys: Iterable[Hashable]) -> None:
        for key, count in Counter(keys).items():
            if count > 1:
                shown = key.hex() if isinstance(key, bytes) else str(key or "*")
                raise self.error(f"lists {excerpt(shown)} twice")


def parse_manifest(data: bytes) -> Manifest:
    root = _read(data)
    name = root["name"].name()
    if (features := root.optional("features", {})).expect(dict):
        raise features.error("must be empty")
    return Manifest(
        name,
        _methods(root["abi"]["methods"]),
        _events(root["abi"].optional("events", [])),
        _groups(root.optional("groups", [])),
        root.optional("supportedstandards", []).names(),
        _permissions(root.optional("permissions", [])),
        _trusts(root.optional("trusts", [])),
        root.optional("extra", None).value,
    )


def without_layout(data: bytes) -> bytes:
    """The manifest as a wallet sends it, since a deployment pays by the byte. A bad one is left as it is."""
    try:
        parse_json(data, _MAX_DEPTH)
    except ValueError:
        return data
    return _STRING_OR_SPACE.sub(rb"\1", data)


def _read(data: bytes) -> _Field:
    whole = _Field(None, "")
    if len(data) > MAX_MANIFEST_BYTES:
        raise whole.error(f"has {len(data)} bytes, and the limit is {MAX_MANIFEST_BYTES}")
    try:
        return _Field(parse_json(data, _MAX_DEPTH), "")
    except ValueError as error:
        raise whole.error(f"is not valid JSON: {error}") from None


def _methods(field: _Field) -> dict[tuple[str, int], Method]:
    methods = [_method(element) for element in field.elements()]
    if not methods:
        raise field.error("is empty: a contract needs a method")
    field.refuse_repeats(f"{method.name}/{len(method.parameters)}" for method in methods)
    return {(method.name, len(method.parameters)): method for method in methods}


def _method(field: _Field) -> Method:
    if (offset := field["offset"].expect(int)) < 0:
        raise field["offset"].error("is negative")
    safe = field.optional("safe", False).expect(bool)
    return Method(field["name"].name(), _parameters(field), _type(field["returntype"]), offset, safe)


def _events(field: _Field) -> dict[str, tuple[Parameter, ...]]:
    events = [(element["name"].name(), _parameters(element)) for element in field.elements()]
    field.refuse_repeats(name for name, _ in events)
    return dict(events)


def _parameters(owner: _Field) -> tuple[Parameter, ...]:
    parameters = []
    for element in owner["parameters"].elements():
        parameters.append(Parameter(element["name"].name(), _type(element["type"])))
        if parameters[-1].type is ParameterType.Void:
            raise element["type"].error("cannot be Void")
    owner["parameters"].refuse_repeats(parameter.name for parameter in parameters)
    return tuple(parameters)


def _type(field: _Field) -> ParameterType:
    if (name := field.expect(str)) not in ParameterType.__members__:
        raise field.error(f"is {excerpt(name)}: expected one of {', '.join(ParameterType.__members__)}")
    return ParameterType[name]


def _groups(field: _Field) -> tuple[Group, ...]:
    groups = tuple(_group(element) for element in field.elements())
    field.refuse_repeats(group.public_key for group in groups)
    return groups


def _group(field: _Field) -> Group:
    if not _PUBLIC_KEY.fullmatch(key := field["pubkey"].expect(str)):
        raise field["pubkey"].error("must be a compressed public key in hex")
    try:
        signature = base64.b64decode(field["signature"].expect(str), validate=True)
    except ValueError:
        signature = b""
    if len(signature) != 64:
        raise field["signature"].error("must be 64 bytes in Base64")
    return Group(bytes.fromhex(key), signature)


def _permissions(field: _Field) -> tuple[Permission, ...]:
    permissions = tuple(
        Permission(
            _contract(each["contract"]), None if each["methods"].value == "*" else each["methods"].names()
        )
        for each in field.elements()
    )
    field.refuse_repeats(permission.contract for permission in permissions)
    return permissions


def _trusts(field: _Field) -> tuple[bytes | None, ...] | None:
    if field.value == "*":
        return None
    trusts = tuple(_contract(element) for element in field.elements())
    field.refuse_repeats(trusts)
    return trusts


def _contract(field: _Field) -> bytes | None:
    if (text := field.expect(str)) == "*":
        return None
    if match := _SCRIPT_HASH.fullmatch(text):
        return bytes.fromhex(match[1])[::-1]
    if _PUBLIC_KEY.fullmatch(text):
        return bytes.fromhex(text)
    raise field.error(f"is {excerpt(text)}: expected `*`, a contract's hash or a group's public key")
