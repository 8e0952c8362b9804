"""String: finding, splitting and walking."""

import re
from collections.abc import Callable, Iterable, Iterator

from txkiln_vm.mruby import gas
from txkiln_vm.mruby.library.string import STRING, find
from txkiln_vm.mruby.runtime.conversions import to_index, to_text
from txkiln_vm.mruby.runtime.procs import Block, RProc
from txkiln_vm.mruby.runtime.values import MISSING, RArray, RString, Value
from txkiln_vm.mruby.runtime.world import World

_WORD = re.compile(r"\S+", re.ASCII)
_BREAKS = re.compile(r"\n*")


def _find_last(world: World, text: str, needle: str, last_start: int) -> int:
    """Python's own backward search is quadratic."""
    part = text[: last_start + len(needle)]
    world.reserve(len(part) + len(needle))
    found = find(world, part[::-1], needle[::-1])
    return found if found < 0 else len(part) - found - len(needle)


@STRING.method("include?")
def includes(world: World, string: RString, block: Block, needle: Value) -> bool:
    return find(world, string.text, to_text(needle)) >= 0


@STRING.method("index", "byteindex")
def index(world: World, string: RString, block: Block, needle: Value, start: Value = 0) -> int | None:
    position = to_index(start)
    position += len(string.text) if position < 0 else 0
    found = find(world, string.text, to_text(needle), position) if position >= 0 else -1
    return None if found < 0 else found


@STRING.method("rindex", "byterindex")
def last_index(
    world: World, string: RString, block: Block, needle: Value, start: Value = MISSING
) -> int | None:
    position = len(string.text) if start is MISSING else to_index(start)
    position += len(string.text) if position < 0 else 0
    found = _find_last(world, string.text, to_text(needle), position) if position >= 0 else -1
    return None if found < 0 else found


@STRING.method("start_with?")
def starts_with(world: World, string: RString, block: Block, *prefixes: Value) -> bool:
    return any(string.text.startswith(world.scan(to_text(prefix))) for prefix in prefixes)


@STRING.method("end_with?")
def ends_with(world: World, string: RString, block: Block, *suffixes: Value) -> bool:
    return any(string.text.endswith(world.scan(to_text(suffix))) for suffix in suffixes)


def _strings(world: World, texts: Iterable[str]) -> RArray:
    return world.array([world.string(text) for text in texts])


@STRING.method("partition")
def partition(world: World, string: RString, block: Block, separator: Value) -> RArray:
    text, mark = string.text, to_text(separator)
    found = find(world, text, mark)
    return _strings(world, (text, "", "") if found < 0 else (text[:found], mark, text[found + len(mark) :]))


@STRING.method("rpartition")
def partition_at_last(world: World, string: RString, block: Block, separator: Value) -> RArray:
    text, mark = string.text, to_text(separator)
    found = _find_last(world, text, mark, len(text))
    return _strings(world, ("", "", text) if found < 0 else (text[:found], mark, text[found + len(mark) :]))


def _field_spans(world: World, text: str, separator: str) -> Iterator[tuple[int, int]]:
    """The last field is an empty one if the text ends in a separator."""
    start = 0
    if separator == " ":
        world.charge(len(text) // 2)
        for word in _WORD.finditer(text):
            yield word.span()
            start = word.end()
        if start < len(text):
            yield len(text), len(text)
        return
    while start < len(text) and (end := find(world, text, separator, start) if separator else start + 1) >= 0:
        yield start, end
        start = end + len(separator)
    yield start, len(text)


@STRING.method("split")
def split(world: World, string: RString, block: Block, separator: Value = None, limit: Value = 0) -> RArray:
    text, most = string.text, to_index(limit)
    fields: list[RString] = []
    for start, end in (
        _field_spans(world, text, " " if separator is None else to_text(separator)) if text else ()
    ):
        world.charge(gas.STEP)
        if len(fields) + 1 == most:
            fields.append(world.string(text[start if fields else 0 :]))
            break
        fields.append(world.string(text[start:end]))
    while not most and fields and not fields[-1].text:
        fields.pop()
    return world.array(list(fields))


def _lines(world: World, text: str, separator: Value = MISSING) -> Iterator[Value]:
    """An empty separator means paragraphs."""
    if separator is None:
        yield world.string(text)
        return
    mark = "\n" if separator is MISSING else to_text(separator)
    start = 0
    while start < len(text):
        found = find(world, text, mark or "\n\n", start)
        end = len(text) if found < 0 else found + len(mark)
        if not mark and (breaks := _BREAKS.match(text, end)):
            end = breaks.end()
        yield world.string(text[start:end])
        start = end


def _characters(world: World, text: str) -> Iterator[Value]:
    return map(world.string, text)


def _codes(world: World, text: str) -> Iterator[Value]:
    return map(ord, text)


def _yield_all(block: RProc, values: Iterator[Value]) -> None:
    run = block.one
    for value in values:
        run(value)


def _define_parts(listing: str, walking: str, parts: Callable[[World, str], Iterator[Value]]) -> None:
    @STRING.iterator(walking)
    def walk(world: World, string: RString, block: RProc) -> RString:
        _yield_all(block, parts(world, string.text))
        return string

    @STRING.method(listing)
    def gather(world: World, string: RString, block: Block) -> Value:
        return walk(world, string, block) if block else world.array(list(parts(world, string.text)))


_define_parts("chars", "each_char", _characters)
_define_parts("bytes", "each_byte", _codes)
_define_parts("codepoints", "each_codepoint", _codes)


@STRING.iterator("each_line")
def each_line(world: World, string: RString, block: RProc, separator: Value = MISSING) -> RString:
    _yield_all(block, _lines(world, string.text, separator))
    return string


@STRING.method("lines")
def lines(world: World, string: RString, block: Block) -> Value:
    return each_line(world, string, block) if block else world.array(list(_lines(world, string.text)))
