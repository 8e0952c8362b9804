"""Values as assembly writes them: `int16(500)`, `"text"`, `xAABB`, `int8[1, 2]`, `{"key": true}`."""

import json
import re
from collections.abc import Callable
from typing import TypeVar

from txkiln_vm.errors import excerpt
from txkiln_vm.pravda.data.scalars import INTEGER, NUMBER, parse_integer, scalar_from_text, scalar_to_text
from txkiln_vm.pravda.data.values import (
    INTEGER_CLASSES,
    TYPES_BY_NAME,
    Array,
    Data,
    DataError,
    Integer,
    Offset,
    Primitive,
    Ref,
    Struct,
    Type,
    element_type,
    infer_array,
    narrowest,
    type_of,
)

Item = TypeVar("Item")

_SPACE = r"(?:\s+|/\*.*?\*/|//[^\n]*)*+"
_STRING = r'"(?:[^"\\\n]|\\.)*+"'
_WORD = r'[^\s"()\[\]{},:#/]+'
_TOKEN = re.compile(f"{_SPACE}({_STRING}|{_WORD}|.)", re.DOTALL)
_BYTES = re.compile(r"x[0-9a-fA-F]*")
_WORDS: dict[str, Primitive] = {"null": None, "true": True, "false": False}
_BARE_TYPES = {*INTEGER_CLASSES, Type.NUMBER, Type.BOOL, Type.REF, Type.OFFSET}


def format_literal(value: Data) -> str:
    match value:
        case Array():
            item = scalar_to_text if value.element_type in _BARE_TYPES else format_literal
            return f"{value.element_type}[{', '.join(map(item, value.items))}]"
        case Struct():
            return (
                "{"
                + ", ".join(f"{format_literal(key)}: {format_literal(field)}" for key, field in value)
                + "}"
            )
        case str():
            quoted = json.dumps(scalar_to_text(value), ensure_ascii=False)
            return "".join(letter if letter.isprintable() else json.dumps(letter)[1:-1] for letter in quoted)
        case bytes():
            return "x" + value.hex().upper()
        case Ref():
            return f"#{value.index}"
        case Integer() | float() | Offset():
            return f"{type_of(value)}({scalar_to_text(value)})"
        case _:
            return scalar_to_text(value)


def parse_literal(text: str) -> Data:
    parser = Parser(text)
    value = parser.data()
    if parser.token:
        raise DataError(f"{excerpt(parser.token)} follows the value")
    return value


class Parser:
    """Reads tokens and literals. `token` is the next one, and is empty at the end of the text."""

    def __init__(self, text: str) -> None:
        self._text = text
        self._start = 0
        self.token = ""
        self.taken_position = 0  # of the token last taken, which is the one that an error is about
        self.take()

    def take(self) -> str:
        taken, self.taken_position = self.token, self._start
        self.token, self._start = self._following()
        return taken

    def _following(self) -> tuple[str, int]:
        found = _TOKEN.match(self._text, self._start + len(self.token))
        return (found[1], found.start(1)) if found else ("", len(self._text))

    @property
    def colon_follows(self) -> bool:
        return self._following()[0] == ":"

    def accept(self, token: str) -> bool:
        return self.token == token and bool(self.take())

    def expect(self, token: str) -> None:
        if (found := self.take()) != token:
            raise unexpected(found, repr(token))

    @property
    def at_primitive(self) -> bool:
        token = self.token
        if token in _WORDS or token in TYPES_BY_NAME or token.startswith(('"', "#")):
            return True
        return any(pattern.fullmatch(token) for pattern in (INTEGER, NUMBER, _BYTES))

    def data(self) -> Data:
        if self.accept("{"):
            return Struct(self._items(self._field, "}"))
        if self.accept("["):
            return infer_array(self._items(self.primitive, "]"))
        first = self.take()
        type_ = Type.REF if first == "#" else TYPES_BY_NAME.get(first)
        if type_ is not None and self.accept("["):
            element = element_type(type_)
            return Array(element, self._items(lambda: self._typed(element), "]"))
        return self._primitive_from(first)

    def primitive(self) -> Primitive:
        return self._primitive_from(self.take())

    def _primitive_from(self, token: str) -> Primitive:
        if token in _WORDS:
            return _WORDS[token]
        if token == "#":
            return scalar_from_text(Type.REF, self.take())
        if token in TYPES_BY_NAME:
            self.expect("(")
            value = self._typed(TYPES_BY_NAME[token])
            self.expect(")")
            return value
        return _untyped(token)

    def _typed(self, type_: Type) -> Primitive:
        if type_ in _BARE_TYPES:
            if type_ is Type.REF:
                self.accept("#")
            return scalar_from_text(type_, self.take())
        if type_of(value := _untyped(token := self.take())) is not type_:
            raise unexpected(token, f"a value of type {type_}")
        return value

    def _field(self) -> tuple[Primitive, Primitive]:
        key = self.primitive()
        self.expect(":")
        return key, self.primitive()

    def _items(self, item: Callable[[], Item], closing: str) -> list[Item]:
        items = []
        while not self.accept(closing):
            items.append(item())
            if self.token != closing and (found := self.take()) != ",":
                raise unexpected(found, f"',' or {closing!r}")
        return items


def _untyped(token: str) -> Primitive:
    if token.startswith('"') and len(token) > 1:
        try:
            text = json.loads(token, strict=False)
        except json.JSONDecodeError:
            raise DataError(f"{excerpt(token)} has an unknown escape") from None
        return scalar_from_text(Type.UTF8, text)
    if INTEGER.fullmatch(token):
        return narrowest(parse_integer(token))
    if NUMBER.fullmatch(token):
        return float(token)
    if _BYTES.fullmatch(token):
        return scalar_from_text(Type.BYTES, token[1:])
    raise unexpected(token, "a primitive value")


def unexpected(token: str, wanted: str) -> DataError:
    known = {"": "the end", '"': "a string that is not closed", "/": "a comment that is not closed"}
    return DataError(f"expected {wanted}, found {known.get(token) or excerpt(token)}")
