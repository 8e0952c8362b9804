"""`format` and `String#%`."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

from txkiln_vm.mruby import gas
from txkiln_vm.mruby.library.number_text import format_float, integer_text, parse_integer
from txkiln_vm.mruby.runtime import hashing
from txkiln_vm.mruby.runtime.conversions import display, finite, inspect, joined, to_float, to_index
from txkiln_vm.mruby.runtime.signals import CoreError, argument_error
from txkiln_vm.mruby.runtime.values import MISSING, RHash, RString, Value, is_integer
from txkiln_vm.mruby.runtime.world import World

_PART = re.compile(
    r"(?P<flag>[-+ #0])|(?P<position>\d{1,9})\$|<(?P<name>[^>]*+)>|\{(?P<text>[^}]*+)\}"
    r"|(?P<dot>\.)?(?:(?P<size>\d++)|(?P<star>\*)(?:(?P<source>\d{1,9})\$)?)|(?P<bare_dot>\.)|(?P<kind>.)",
    re.ASCII | re.DOTALL,
)
_BASES = {"d": 10, "i": 10, "u": 10, "x": 16, "X": 16, "o": 8, "b": 2, "B": 2}
_MAX_SIZE_DIGITS = 9


@dataclass(slots=True)
class _Directive:
    kind: str = ""
    flags: str = ""
    width: int | None = None
    precision: int | None = None
    value: Value = MISSING


class _Arguments:
    """A template takes them in turn, by number or by name, and may not mix these."""

    def __init__(self, world: World, values: Sequence[Value]) -> None:
        self._world = world
        self._values = values
        self._taken = 0
        self._style = ""

    def _use(self, style: str) -> None:
        if self._style not in ("", style):
            raise argument_error(f"{style} mixed with {self._style}")
        self._style = style

    def take(self, position: str | None = None) -> Value:
        self._use("numbered" if position else "unnumbered")
        self._taken = int(position) if position else self._taken + 1
        if self._taken < 1:
            raise argument_error(f"invalid index - {self._taken}$")
        if self._taken > len(self._values):
            raise argument_error("too few arguments")
        return self._values[self._taken - 1]

    def named(self, name: str, written: str) -> Value:
        self._use("named")
        if len(self._values) != 1 or type(self._values[0]) is not RHash:
            raise argument_error("one hash required")
        if (value := hashing.fetch(self._world, self._values[0], name)) is MISSING:
            raise CoreError("KeyError", f"key{written} not found")
        return value


def format_text(world: World, template: str, values: Sequence[Value]) -> str:
    world.reserve(len(template))
    arguments = _Arguments(world, values)
    pieces, position = [], 0
    while (mark := template.find("%", position)) >= 0:
        pieces.append(template[position:mark])
        directive, position = _read_directive(world, template, mark + 1, arguments)
        if directive.kind != "%" and directive.value is MISSING:
            directive.value = arguments.take()
        world.reserve(directive.width or 0)
        pieces.append(_render(world, directive))
    return joined(world, "", [*pieces, template[position:]])


def _read_directive(
    world: World, template: str, position: int, arguments: _Arguments
) -> tuple[_Directive, int]:
    if position == len(template):
        raise argument_error("incomplete format specifier; use %% (double %) instead")
    directive = _Directive()
    while not directive.kind:
        world.charge(gas.PARSE_NUMBER)
        if (part := _PART.match(template, position)) is None:
            raise argument_error("malformed format string - unexpected end")
        position = part.end()
        _apply_part(directive, part, arguments)
    if directive.kind not in "%cspfeEgG" and directive.kind not in _BASES:
        raise argument_error(f"malformed format string - %{directive.kind}")
    return directive, position


def _apply_part(directive: _Directive, part: re.Match[str], arguments: _Arguments) -> None:
    if part["kind"]:
        directive.kind = part["kind"]
    elif part["flag"]:
        if directive.width is not None or directive.precision is not None:
            raise argument_error(f"flag after {'precision' if directive.width is None else 'width'}")
        directive.flags += "" if part["flag"] in directive.flags else part["flag"]
    elif part["position"]:
        directive.value = arguments.take(part["position"])
    elif part["name"] is not None:
        directive.value = arguments.named(part["name"], part[0])
    elif part["text"] is not None:
        directive.kind, directive.value = "s", arguments.named(part["text"], part[0])
    else:
        if len(part["size"] or "") > _MAX_SIZE_DIGITS:
            raise argument_error("width too big")
        size = to_index(arguments.take(part["source"])) if part["star"] else int(part["size"] or 0)
        _set_size(directive, size, is_precision=bool(part["dot"] or part["bare_dot"]))


def _set_size(directive: _Directive, size: int, is_precision: bool) -> None:
    if directive.precision is not None:
        raise argument_error("precision given twice" if is_precision else "width after precision")
    if is_precision:
        directive.precision = size if size >= 0 else None
    elif directive.width is not None:
        raise argument_error("width given twice")
    else:
        directive.width, directive.flags = abs(size), directive.flags + "-" * (size < 0)


def _render(world: World, directive: _Directive) -> str:
    if directive.kind == "%":
        if directive.flags or directive.width is not None or directive.precision is not None:
            raise argument_error("invalid format character - %")
        return "%"
    if directive.kind in _BASES:
        text = _render_integer(world, directive)
    elif directive.kind in "sp":
        text = (display if directive.kind == "s" else inspect)(world, directive.value)[: directive.precision]
        world.reserve(len(text))
    else:
        text = _character(directive.value) if directive.kind == "c" else _render_float(world, directive)
    return (text.ljust if "-" in directive.flags else text.rjust)(directive.width or 0)


def _character(value: Value) -> str:
    if type(value) is int:
        return chr(value & 255)
    if type(value) is not RString:
        raise argument_error("invalid character")
    if len(value.text) != 1:
        raise argument_error("%c requires a character")
    return value.text


def _sign(directive: _Directive, is_negative: bool) -> str:
    return "-" if is_negative else "+" if "+" in directive.flags else " " if " " in directive.flags else ""


def _zero_width(directive: _Directive) -> int:
    return directive.width or 0 if "0" in directive.flags and "-" not in directive.flags else 0


def _integer_of(world: World, value: Value) -> int:
    if type(value) is RString:
        if (number := parse_integer(world, value.text, 0, is_strict=True)) is None:
            raise argument_error(f"invalid string for number({inspect(world, value)})")
        return number
    return value if is_integer(value) else int(finite(value)) if type(value) is float else to_index(value)


def _render_integer(world: World, directive: _Directive) -> str:
    number, base = _integer_of(world, directive.value), _BASES[directive.kind]
    world.reserve(directive.precision or 0)
    lead, filler = _sign(directive, number < 0) if base == 10 else "", "0"
    if "#" in directive.flags and base != 10 and number:
        lead = "0" + directive.kind if base != 8 else "0" * (number > 0)
    if number < 0 and base != 10:  # as the end of its two's complement
        lead, filler = lead + "..", integer_text(world, base - 1, base)
        digits = filler + integer_text(world, base ** (number.bit_length() + 1) + number, base).lstrip(filler)
    else:
        digits = integer_text(world, abs(number), base)
    if directive.precision is None:
        digits = digits.rjust(_zero_width(directive) - len(lead), filler)
    else:
        digits = digits.lstrip("0").rjust(directive.precision - lead.count("."), filler)
    return lead + (digits.upper() if directive.kind == "X" else digits)


def _render_float(world: World, directive: _Directive) -> str:
    number = to_float(directive.value)
    sign = _sign(directive, not math.isnan(number) and math.copysign(1, number) < 0)
    if not math.isfinite(number):
        return sign + ("NaN" if math.isnan(number) else "Inf")
    precision = 6 if directive.precision is None else directive.precision
    digits = format_float(world, number, directive.kind.lower(), precision, "#" in directive.flags)
    return sign + (digits.upper() if directive.kind.isupper() else digits).zfill(
        _zero_width(directive) - len(sign)
    )
