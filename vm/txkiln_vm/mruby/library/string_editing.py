"""String: the edits, each of which has a copying form and a `!` form."""

import inspect
import re
import string as alphabets
from collections.abc import Callable, Iterator
from itertools import groupby
from typing import TypeVar

from txkiln_vm.mruby import gas
from txkiln_vm.mruby.library.number_text import WHITESPACE
from txkiln_vm.mruby.library.string import STRING, compare_texts, find, set_text
from txkiln_vm.mruby.runtime.conversions import display, joined, to_index, to_text
from txkiln_vm.mruby.runtime.procs import Block, RProc
from txkiln_vm.mruby.runtime.signals import argument_error, arity_error
from txkiln_vm.mruby.runtime.values import MISSING, RString, Value, truthy
from txkiln_vm.mruby.runtime.world import World

Edit = TypeVar("Edit", bound=Callable[..., str])

_REFERENCE = re.compile(r"\\(.)", re.DOTALL)
_CHARACTER_RUN = re.compile(r"(?:\\([-\\^])|(.))(?:-(.))?", re.DOTALL)
_ALL_BYTES = [chr(code) for code in range(256)]
_ROLLOVERS = {"9": "01", "z": "aa", "Z": "AA"}  # what it becomes, and what a carry past it adds
_ALPHANUMERIC = alphabets.ascii_letters + alphabets.digits


def _edit(*names: str, reports_change: bool = True) -> Callable[[Edit], Edit]:
    """Registers both forms of `edit(world, text, *arguments)`. The `!` form gives nil if nothing changed."""

    def register(edit: Edit) -> Edit:
        def copying(world: World, string: RString, block: Block, *arguments: Value) -> RString:
            world.reserve(len(string.text))
            return world.string(edit(world, string.text, *arguments))

        def in_place(world: World, string: RString, block: Block, *arguments: Value) -> RString | None:
            string.check_mutable()
            text = copying(world, string, None, *arguments).text
            return None if reports_change and text == string.text else set_text(world, string, text)

        parameters = list(inspect.signature(edit).parameters.values())[2:]
        for name in names:
            for form, function in ((name, copying), (name + "!", in_place)):
                STRING.method(form)(function)
                if method := STRING.methods[form]:
                    method.minimum = sum(parameter.default is parameter.empty for parameter in parameters)
                    method.maximum = len(parameters)
        return edit

    return register


def recased(text: str, change: Callable[[bytes], bytes]) -> str:
    """The methods of `bytes` touch only ASCII letters."""
    return change(text.encode("latin-1")).decode("latin-1")


def _define_case(name: str, change: Callable[[bytes], bytes]) -> None:
    _edit(name)(lambda world, text: recased(text, change))


CASES = {"upcase": bytes.upper, "downcase": bytes.lower, "capitalize": bytes.capitalize}
for _name, _change in {**CASES, "swapcase": bytes.swapcase}.items():
    _define_case(_name, _change)

_edit("strip")(lambda world, text: text.lstrip(WHITESPACE).rstrip(WHITESPACE + "\0"))
_edit("lstrip")(lambda world, text: text.lstrip(WHITESPACE))
_edit("rstrip")(lambda world, text: text.rstrip(WHITESPACE + "\0"))
_edit("chop")(lambda world, text: text[: -2 if text.endswith("\r\n") else -1])
_edit("reverse", reports_change=False)(lambda world, text: text[::-1])
_edit("delete_prefix")(lambda world, text, prefix: text.removeprefix(to_text(prefix)))
_edit("delete_suffix")(lambda world, text, suffix: text.removesuffix(to_text(suffix)))


@_edit("chomp")
def _chomp(world: World, text: str, ending: Value = MISSING) -> str:
    mark = "\n" if ending is MISSING else to_text(ending)
    if mark == "\n":
        return text.removesuffix("\n").removesuffix("\r")
    if mark:
        return text.removesuffix(mark)
    end = len(text)
    while text.endswith("\n", 0, end):
        world.charge(2 * gas.STEP)
        end -= 2 if text.endswith("\r\n", 0, end) else 1
    return text[:end]


@STRING.method("casecmp")
def compare_ignoring_case(world: World, string: RString, block: Block, other: Value) -> int | None:
    if type(other) is not RString:
        return None
    world.reserve(len(string.text) + len(other.text))
    return compare_texts(world, recased(string.text, bytes.lower), recased(other.text, bytes.lower))


@STRING.method("casecmp?")
def equals_ignoring_case(world: World, string: RString, block: Block, other: Value) -> bool | None:
    result = compare_ignoring_case(world, string, None, other)
    return None if result is None else result == 0


def _define_padding(name: str, share_before: Callable[[int], int]) -> None:
    @STRING.method(name)
    def pad(world: World, string: RString, block: Block, width: Value, padding: Value = MISSING) -> RString:
        if not (filler := " " if padding is MISSING else to_text(padding)):
            raise argument_error("zero width padding")
        missing = max(to_index(width) - len(string.text), 0)
        world.reserve(missing + len(filler))
        filler *= missing // len(filler) + 1
        before = share_before(missing)
        return world.string(filler[:before] + string.text + filler[: missing - before])


_define_padding("ljust", lambda missing: 0)
_define_padding("rjust", lambda missing: missing)
_define_padding("center", lambda missing: missing // 2)


def _character_set(
    world: World, pattern: Value, can_negate: bool = True, is_for_tr: bool = False
) -> list[str]:
    """The characters that a pattern such as `a-f` or `^0-9` lists, in its order.

    Except in `tr`, mruby 4.0.0 leaves out the last character of a range.
    """
    text = to_text(pattern)
    is_negated = can_negate and len(text) > 1 and text[0] == "^"
    listed: list[str] = []
    for run in _CHARACTER_RUN.finditer(text, is_negated):
        first = run[1] or run[2]
        characters = _ALL_BYTES[ord(first) : ord(run[3]) + is_for_tr] if run[3] else [first]
        world.charge(gas.PARSE_NUMBER + 2 * len(characters))
        listed += characters
    if is_negated:
        world.charge(2 * len(_ALL_BYTES))
        return sorted(set(_ALL_BYTES) - set(listed))
    return listed


def _translation(world: World, source: Value, target: Value) -> dict[int, str]:
    old = _character_set(world, source, is_for_tr=True)
    new = _character_set(world, target, can_negate=False, is_for_tr=True) or [""]
    world.charge(gas.STEP * len(old))
    if len(to_text(source)) > 1 and to_text(source)[0] == "^":
        new = new[-1:]
    return {ord(character): new[min(index, len(new) - 1)] for index, character in enumerate(old)}


@_edit("tr")
def _translate(world: World, text: str, source: Value, target: Value) -> str:
    world.charge(len(text))
    return text.translate(_translation(world, source, target))


@_edit("tr_s")
def _translate_and_squeeze(world: World, text: str, source: Value, target: Value) -> str:
    table = _translation(world, source, target)
    world.charge(3 * gas.STEP * len(text))
    runs = groupby(text, lambda character: table.get(ord(character)))
    return "".join("".join(run) if new is None else new for new, run in runs)


@_edit("delete")
def _delete(world: World, text: str, pattern: Value) -> str:
    doomed = "".join(_character_set(world, pattern)).encode("latin-1")
    return recased(text, lambda data: data.translate(None, doomed))


@STRING.method("count")
def count(world: World, string: RString, block: Block, pattern: Value) -> int:
    world.reserve(len(string.text))
    return len(string.text) - len(_delete(world, string.text, pattern))


@_edit("squeeze")
def _squeeze(world: World, text: str, pattern: Value = MISSING) -> str:
    chosen = None if pattern is MISSING else set(_character_set(world, pattern))
    world.charge(2 * gas.STEP * len(text))
    return "".join(
        first if chosen is None or first in chosen else "".join(run) for first, run in groupby(text)
    )


@_edit("succ", "next", reports_change=False)
def successor(world: World, text: str) -> str:
    """Counts in the last run of letters and digits, or else in bytes."""
    world.charge(gas.PARSE_NUMBER + 2 * len(text))
    end = next((index + 1 for index in reversed(range(len(text))) if text[index] in _ALPHANUMERIC), 0)
    if not end:
        kept = text.rstrip("\xff")
        return text and (kept[:-1] + chr(ord(kept[-1]) + 1) if kept else "\x01") + "\0" * (
            len(text) - len(kept)
        )
    front = text[:end].rstrip("9zZ")
    rolled = "".join(_ROLLOVERS[character][0] for character in text[len(front) : end]) + text[end:]
    if front and front[-1] in _ALPHANUMERIC:
        return front[:-1] + chr(ord(front[-1]) + 1) + rolled
    return front + _ROLLOVERS[text[len(front)]][1] + rolled


def strings_between(world: World, first: str, last: str | None, excludes_last: bool) -> Iterator[Value]:
    """With no last string, it goes on for ever."""
    if last is not None and len(first) == len(last) == 1:
        yield from map(world.string, _ALL_BYTES[ord(first) : ord(last) + (not excludes_last)])
        return
    is_numeric = all(text.isascii() and world.scan(text).isdigit() for text in (first, last or "1"))
    text = first
    while True:
        if last is not None:
            width = max(len(text), len(last)) if is_numeric else 0
            order = compare_texts(world, text.zfill(width), last.zfill(width))
            if order > 0 or (order == 0 and excludes_last):
                return
        yield world.string(text)
        if last is not None and not is_numeric and (text == last or not text or len(text) > len(last)):
            return
        text = successor(world, text)


@STRING.iterator("upto")
def upto(world: World, string: RString, block: RProc, last: Value, exclusive: Value = False) -> RString:
    for value in strings_between(world, string.text, to_text(last), truthy(exclusive)):
        block.one(value)
    return string


def _expanded(world: World, template: str, text: str, start: int, end: int) -> str:
    """A replacement, with its backslash references filled in."""
    if "\\" not in world.scan(template):
        return template
    spans = {"0": slice(start, end), "&": slice(start, end), "`": slice(start), "'": slice(end, None)}

    def fill(reference: re.Match[str]) -> str:
        mark = reference[1]
        piece = (
            text[spans[mark]]
            if mark in spans
            else ""
            if mark in "123456789"
            else reference[0][mark == "\\" :]
        )
        return world.string(piece).text

    return _REFERENCE.sub(fill, template)


def _substituted(
    world: World, text: str, block: Block, pattern: str, template: Value, once: bool
) -> str | None:
    """None if the pattern is nowhere in the text."""
    pieces: list[str] = []
    done = start = 0
    while not (once and pieces) and (found := find(world, text, pattern, start)) >= 0:
        world.charge(gas.PARSE_NUMBER)
        end = found + len(pattern)
        if block and template is MISSING:
            new = display(world, block.one(world.string(pattern)))
        else:
            new = _expanded(world, to_text(template), text, found, end)
        pieces += (text[done:found], new)
        done, start = end, max(end, found + 1)
    return joined(world, "", [*pieces, text[done:]]) if pieces else None


def _define_substitution(name: str) -> None:
    @STRING.method(name)
    def substitute(
        world: World, string: RString, block: Block, pattern: Value, template: Value = MISSING
    ) -> Value:
        if name.endswith("!"):
            string.check_mutable()
        if template is MISSING and block is None:
            if name.startswith("sub"):
                raise arity_error(1, 2)
            return world.send(string, "to_enum", name, pattern)
        text = _substituted(world, string.text, block, to_text(pattern), template, name.startswith("sub"))
        if name.endswith("!"):
            return None if text is None else set_text(world, string, text)
        return world.string(string.text if text is None else text)


for _name in ("sub", "sub!", "gsub", "gsub!"):
    _define_substitution(_name)
