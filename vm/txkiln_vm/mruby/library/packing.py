"""`Array#pack` and `String#unpack`, for integers, floats, bytes, hexadecimal, Base64 and UTF-8."""

import base64
import binascii
import re
import struct
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from txkiln_vm.mruby import gas
from txkiln_vm.mruby.library.array import ARRAY
from txkiln_vm.mruby.library.string import STRING
from txkiln_vm.mruby.runtime.conversions import joined, to_float, to_index, to_text
from txkiln_vm.mruby.runtime.procs import Block
from txkiln_vm.mruby.runtime.signals import CoreError, argument_error
from txkiln_vm.mruby.runtime.values import MISSING, RArray, RString, Value, is_integer
from txkiln_vm.mruby.runtime.world import World

_DIRECTIVE = re.compile(r"(\S)([_!<>]*+)(\*|\d{0,9})", re.ASCII)
_NOT_BASE64 = re.compile(r"[^A-Za-z0-9+/]")

# As formats of Python's `struct`. The machine's own order is taken to be little-endian.
_NUMBERS = {
    **{
        code: "<" + layout
        for code, layout in zip("CcSsLlIiQqJjvVEeDdFf", "BbHhIiIiQqQqHIdfddff", strict=True)
    },
    **{code: ">" + layout for code, layout in zip("nNGg", "HIdf", strict=True)},
}


@dataclass(frozen=True, slots=True)
class _Directive:
    code: str
    layout: str  # for a number of fixed size
    count: int | None  # None for `*`


def _directives(world: World, template: Value) -> Iterator[_Directive]:
    for match in _DIRECTIVE.finditer(world.string(to_text(template)).text):
        world.charge(gas.PARSE_NUMBER)
        code, modifiers, count = match.groups()
        if code not in _NUMBERS and code not in "aAZHmUx":
            raise argument_error(f"{code} is not supported")
        layout = _NUMBERS.get(code, "")
        if layout and ">" in modifiers:
            layout = ">" + layout[1]
        yield _Directive(code, layout, None if count == "*" else int(count or 1))


@ARRAY.method("pack")
def pack(world: World, array: RArray, block: Block, template: Value) -> RString:
    values = iter(array.items)
    pieces = []
    for directive in _directives(world, template):
        if directive.code == "x":
            world.reserve(directive.count or 0)
            pieces.append("\0" * (directive.count or 0))
        elif directive.layout or directive.code == "U":
            taken = list(islice(values, directive.count))
            if len(taken) < (directive.count or 0):
                raise argument_error("too few arguments")
            world.charge(gas.PARSE_NUMBER * len(taken))
            pieces += [_pack_number(directive, value).decode("latin-1") for value in taken]
        elif (value := next(values, MISSING)) is MISSING:
            raise argument_error("too few arguments")
        else:
            world.reserve(len(to_text(value)) + (directive.count or 0))
            pieces.append(_pack_text(world, directive, to_text(value)))
    return world.string(joined(world, "", pieces))


def _pack_number(directive: _Directive, value: Value) -> bytes:
    layout = directive.layout
    if layout.endswith(("d", "f")):
        try:
            return struct.pack(layout, to_float(value))
        except OverflowError:
            return struct.pack(layout, to_float(value) * float("inf"))
    number = value if is_integer(value) else to_index(value)
    if layout:
        return struct.pack(layout.upper(), number & (1 << 8 * struct.calcsize(layout)) - 1)
    if not 0 <= number <= 0x10FFFF:
        raise CoreError("RangeError", "pack(U): value out of range")
    return chr(number).encode(errors="surrogatepass")


def _pack_text(world: World, directive: _Directive, text: str) -> str:
    code, count = directive.code, directive.count
    if code == "m":
        encoded = base64.b64encode(text.encode("latin-1")).decode()
        if count == 0:
            return encoded
        width = count // 3 * 4 if count and count > 2 else 60
        world.charge(gas.STEP * len(encoded) // width)
        return "".join(encoded[start : start + width] + "\n" for start in range(0, len(encoded), width))
    if count is None:
        count = len(text) + (code == "Z")
    if code == "H":
        world.charge(gas.STEP * count)
        nibbles = [
            (ord(digit) + 9 * digit.isalpha()) & 15 for digit in text[:count].ljust(count + count % 2, "0")
        ]
        return "".join(chr(high << 4 | low) for high, low in zip(nibbles[::2], nibbles[1::2], strict=True))
    return text[:count].ljust(count, " " if code == "A" else "\0")


@STRING.method("unpack")
def unpack(world: World, string: RString, block: Block, template: Value) -> RArray:
    rest = string.text
    found: list[Value] = []
    for directive in _directives(world, template):
        world.reserve(len(rest))
        values, used = (_unpack_numbers if directive.layout else _unpack_text)(world, directive, rest)
        found += values
        rest = rest[used:]
    return world.array(found)


@STRING.method("unpack1")
def unpack_one(world: World, string: RString, block: Block, template: Value) -> Value:
    return next(iter(unpack(world, string, None, template).items), None)


def _unpack_numbers(world: World, directive: _Directive, text: str) -> tuple[list[Value], int]:
    size = struct.calcsize(directive.layout)
    wanted = len(text) // size if directive.count is None else directive.count
    world.charge(2 * gas.STEP * wanted)
    count = min(wanted, len(text) // size)
    numbers = struct.iter_unpack(directive.layout, text[: count * size].encode("latin-1"))
    values: list[Value] = [world.integer(number) if type(number) is int else number for (number,) in numbers]
    return values + [None] * (wanted - count), count * size


def _unpack_text(world: World, directive: _Directive, text: str) -> tuple[list[Value], int]:
    code, count = directive.code, directive.count
    if code == "U":
        world.charge(len(text))
        try:
            decoded = text.encode("latin-1").decode(errors="surrogatepass")[:count]
        except UnicodeDecodeError:
            raise argument_error("malformed UTF-8 character") from None
        return list(map(ord, decoded)), len(decoded.encode(errors="surrogatepass"))
    if code == "m":
        world.charge(gas.STEP * len(text))
        digits = _NOT_BASE64.sub("", text.partition("=")[0])
        data = binascii.a2b_base64(digits[: len(digits) - (len(digits) % 4 == 1)] + "==")
        return [world.string(data.decode("latin-1"))], len(text)
    if code == "H":
        digits = text[:count].encode("latin-1").hex()[:count]
        return [world.string(digits)], (len(digits) + 1) // 2
    part = text[:count]
    if code == "x":
        if len(part) < (count or 0):
            raise argument_error("x outside of string")
        return [], len(part)
    kept = part.partition("\0")[0] if code == "Z" else part.rstrip(" \0") if code == "A" else part
    return [world.string(kept)], len(kept) + 1 if code == "Z" and count is None else len(part)
