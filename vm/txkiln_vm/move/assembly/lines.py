"""Splits source text into lines of words. Every statement of the language is one line."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import TypeVar

from txkiln_vm.errors import Rejection, excerpt
from txkiln_vm.move.limits import MAX_IDENTIFIER_BYTES
from txkiln_vm.move.type_tags import IDENTIFIER

T = TypeVar("T")

_WORD = re.compile(r'//.*|[bx]"(?:[^"\\]|\\.)*+"|[\w$]+|::|\S', re.ASCII)
_NAME = re.compile(r"[A-Za-z_$][\w$]*", re.ASCII)
_NUMBER = re.compile(r"0[xX]0*([0-9a-fA-F]{1,64})|0*([0-9]{1,78})")
_ESCAPE = re.compile(rb"\\(?:x([0-9a-fA-F]{2})|(.))")
_ESCAPED = {b"n": b"\n", b"r": b"\r", b"t": b"\t", b"0": b"\0", b"\\": b"\\", b'"': b'"'}


class AssemblyError(Rejection):
    def __init__(self, cause: str, line: int | None = None) -> None:
        message = cause if line is None else f"line {line}: {cause}"
        super().__init__("INVALID_ASSEMBLY", message, {} if line is None else {"line": str(line)})
        self.cause = cause
        self.line = line


class Line:
    """A cursor over one line. As a context manager, it gives its number to an error that has none."""

    __slots__ = ("_position", "_words", "is_indented", "number")

    def __init__(self, number: int, text: str) -> None:
        self.number = number
        self.is_indented = text[:1] in (" ", "\t")
        self._words = [word for word in _WORD.findall(text) if not word.startswith("//")]
        self._position = 0

    def __enter__(self) -> "Line":
        return self

    def __exit__(self, _kind: object, error: BaseException | None, _traceback: object) -> None:
        if isinstance(error, AssemblyError) and error.line is None:
            raise AssemblyError(error.cause, self.number) from None

    def peek(self, ahead: int = 0) -> str:
        """A word still to come, or the empty string at the end of the line."""
        position = self._position + ahead
        return self._words[position] if position < len(self._words) else ""

    def take(self) -> str:
        word = self.peek()
        self._position += 1
        return word

    def accept(self, word: str) -> bool:
        found = self.peek() == word
        self._position += found
        return found

    def expect(self, *words: str) -> None:
        for word in words:
            if not self.accept(word):
                raise self.unexpected(f"`{word}`")

    def finish(self) -> None:
        if self.peek():
            raise self.unexpected("the end of the line")

    def unexpected(self, expected: str) -> AssemblyError:
        if self.peek() == "{" and self.peek(1) in ("{", "%", "#"):
            return AssemblyError("this is a template: expand it, and assemble the result", self.number)
        found = excerpt(self.peek()) if self.peek() else "the end of the line"
        return AssemblyError(f"expected {expected}, but found {found}", self.number)

    def at_name(self) -> bool:
        return _NAME.fullmatch(self.peek()) is not None

    def at_number(self) -> bool:
        return self.peek()[:1].isdigit()

    def at_bytes(self) -> bool:
        return self.peek()[1:2] == '"'

    def name(self, expected: str) -> str:
        if not self.at_name():
            raise self.unexpected(expected)
        if len(self.peek()) > MAX_IDENTIFIER_BYTES:
            raise self.unexpected(f"a name of at most {MAX_IDENTIFIER_BYTES} characters")
        return self.take()

    def identifier(self, expected: str) -> str:
        """A name that goes into the binary, whose rules are stricter than those for a local or a label."""
        if not IDENTIFIER.fullmatch(self.peek()):
            raise self.unexpected(expected)
        return self.name(expected)

    def integer(self, expected: str, minimum: int = 0, maximum: int = 2**256 - 1) -> int:
        sign = -1 if self.accept("-") else 1
        match = _NUMBER.fullmatch(self.peek())
        if match is None:
            raise self.unexpected(expected)
        self.take()
        value = sign * (int(match[1], 16) if match[1] else int(match[2]))
        if not minimum <= value <= maximum:
            raise AssemblyError(f"{value} is out of range: {expected} is {minimum} to {maximum}", self.number)
        return value

    def byte_string(self) -> bytes:
        """`b"text"` or `x"74657874"`, as in Move source."""
        if self.at_bytes():
            with suppress(ValueError, KeyError):
                kind, text = self.peek()[0], self.peek()[2:-1]
                value = bytes.fromhex(text) if kind == "x" else _ESCAPE.sub(_unescape, text.encode())
                self.take()
                return value
        raise self.unexpected('bytes, as b"text\\n" or x"00ff"')

    def separated(self, read: Callable[[], T], what: str, limit: int, separator: str = ",") -> tuple[T, ...]:
        """One item or more."""
        items = [read()]
        while self.accept(separator):
            items.append(read())
            if len(items) > limit:
                raise AssemblyError(f"the format has room for only {limit} {what}", self.number)
        return tuple(items)


def _unescape(match: re.Match[bytes]) -> bytes:
    return bytes([int(match[1], 16)]) if match[1] else _ESCAPED[match[2]]


def read_lines(source: str, first_number: int = 1) -> Iterator[Line]:
    """The lines that hold more than a comment."""
    for number, text in enumerate(source.split("\n"), first_number):
        if (line := Line(number, text)).peek():
            yield line


def byte_string_text(data: bytes) -> str:
    if data.isascii() and (text := data.decode()).isprintable():
        return 'b"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'
    return f'x"{data.hex()}"'
