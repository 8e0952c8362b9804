"""Splits a test file at its directives: the lines such as `//# publish` and `//# run 0x66::test::f`."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

_DIRECTIVE = re.compile(r"^[ \t]*//#(.*)$", re.MULTILINE)


@dataclass(frozen=True, slots=True)
class Section:
    """A directive's words, and the text up to the next. What precedes the first directive has no words."""

    directive: tuple[str, ...]
    first_line: int
    text: str


def read_sections(source: str) -> Iterator[Section]:
    preamble, *rest = _DIRECTIVE.split(source.removeprefix("\ufeff"))
    yield Section((), 1, preamble)
    number = 1 + preamble.count("\n")
    for directive, text in zip(rest[::2], rest[1::2], strict=True):
        yield Section(tuple(directive.split()), number, text)
        number += text.count("\n")
