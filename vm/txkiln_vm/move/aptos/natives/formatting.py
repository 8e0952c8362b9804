"""Values as text, for `string_utils` and for debug printing."""

import re
from binascii import hexlify
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import repeat

from txkiln_vm.errors import Abort
from txkiln_vm.move.aptos.natives.metering import pay
from txkiln_vm.move.natives.registry import native
from txkiln_vm.move.runtime.functions import Function
from txkiln_vm.move.runtime.machine import Machine
from txkiln_vm.move.values.layouts import Kind, Layout, Value
from txkiln_vm.move.values.standard import is_string, option_content, option_items

_PRICES = "aptos_framework.string_utils.format."
_PRICE = _PRICES + "base"
_ARGUMENTS_MISMATCH, _INVALID_FORMAT = 1, 2
_BRACES = re.compile(rb"\{\{|\}\}|\{\}|[{}]")


@dataclass(slots=True)
class Formatter:
    """Pays as it writes, since names and indents can make the text far larger than the value."""

    machine: Machine
    full_type_names: bool = True
    long_addresses: bool = False
    one_line: bool = True
    integer_suffixes: bool = False
    text: bytearray = field(default_factory=bytearray)

    def write(self, part: bytes | bytearray | str) -> None:
        self._reserve(len(part))
        self.text += part.encode() if isinstance(part, str) else part

    def value(self, layout: Layout, value: Value, depth: int = 0) -> None:
        match layout.kind:
            case Kind.INTEGER:
                self.write(f"{value}{layout}" if self.integer_suffixes else str(value))
            case Kind.BOOL:
                self.write("true" if value else "false")
            case Kind.ADDRESS:
                self.write(self._address(value))
            case Kind.SIGNER:
                self.write(f"signer({self._address(value[0])})")
            case Kind.BYTES:
                self.write("0x")
                self._reserve(2 * len(value))
                self.text += hexlify(value)
            case Kind.VECTOR:
                items = zip(repeat(""), repeat(layout.element), value)
                self._list("[", items, "]", depth, layout.element.is_container)
            case Kind.FUNCTION:
                self._closure(value, depth)
            case _:
                self._struct(layout, value, depth)

    def _reserve(self, size: int) -> None:
        prices = self.machine.prices
        self.machine.charge(prices[_PRICES + "per_part"] + size * prices[_PRICES + "per_byte"])
        self.machine.meter.allocate(size)

    def _address(self, address: int) -> str:
        return f"@{address:064x}" if self.long_addresses else f"@{address:#x}"

    def _struct(self, layout: Layout, value: Value, depth: int) -> None:
        if is_string(layout):
            self._reserve(2 + len(value[0]))
            escaped = value[0].replace(b"\\", b"\\\\").replace(b'"', b'\\"')
            self.machine.meter.allocate(len(escaped) - len(value[0]))
            self.text += b'"%b"' % escaped
        elif content := option_content(layout):
            items = option_items(layout, value)
            self.write("Some(" if items else "None")
            if items:
                self.value(content, items[0], depth)
                self.write(")")
        elif layout.kind is Kind.ENUM:  # Aptos shows a variant by its number, and its fields with no names
            fields = zip(repeat(""), layout.shapes[value[0]].fields, value[1:])
            self._list(f"#{value[0]}{{", fields, "}", depth)
        else:
            shape = layout.shapes[0]
            labelled = zip((f"{name}: " for name in shape.field_names), shape.fields, value, strict=True)
            self._list((layout.name if self.full_type_names else shape.name) + " {", labelled, "}", depth)

    def _list(
        self,
        opening: str,
        items: Iterable[tuple[str, Layout, Value]],
        closing: str,
        depth: int,
        may_break: bool = True,
    ) -> None:
        self.write(opening)
        comma = ""
        for label, layout, item in items:
            self.write(comma + self._gap(depth + 1, may_break) + label)
            self.value(layout, item, depth + 1)
            comma = ","
        self.write(self._gap(depth, may_break) + closing if comma else closing)

    def _closure(self, closure: Value, depth: int) -> None:
        function, captured = closure.function, zip(closure.layouts, closure.captured, strict=True)
        name = str(function)
        pay(self.machine, "per_type_character", len(name))
        self.write(name + "(")
        for position in range(closure.mask.bit_length()):
            if closure.mask >> position & 1:
                self.value(*next(captured), depth + 1)
            else:
                self.write("_")
            self.write("," + self._gap(depth + 1))
        self.write("..)" if closure.mask else ")")

    def _gap(self, depth: int, may_break: bool = True) -> str:
        return "\n" + "  " * depth if may_break and not self.one_line else " "


@native("0x1::string_utils::native_format", "<1>(&T0, bool, bool, bool, bool): 0x1::string::String", _PRICE)
def format_value(machine: Machine, function: Function, value: Value, *style: bool) -> Value:
    formatter = Formatter(machine, style[0], style[1], style[2], style[3])
    formatter.value(function.type_layouts[0], value)
    return [formatter.text]


@native("0x1::string_utils::native_format_list", "<1>(&vector<u8>, &T0): 0x1::string::String", _PRICE)
def format_list(machine: Machine, function: Function, template: bytearray, values: Value) -> Value:
    """The values come as a linked list: `Cons` cells that end in a `NIL`."""
    pay(machine, "string_utils.format.per_byte", len(template))
    try:
        source = template.decode().encode()
    except UnicodeDecodeError:
        raise Abort(_INVALID_FORMAT, "the format is not UTF-8") from None
    formatter, layout, position = Formatter(machine), function.type_layouts[0], 0
    for braces in _BRACES.finditer(source):
        formatter.write(source[position : braces.start()])
        position = braces.end()
        if braces[0] == b"{}":
            head, layout = _cell(layout)
            formatter.value(head, values[0])
            values = values[1]
        elif len(braces[0]) == 2:
            formatter.write(braces[0][:1])
        else:
            raise Abort(
                _INVALID_FORMAT, "the format has a lone brace: write {} for a value, {{ or }} for a brace"
            )
    formatter.write(source[position:])
    if not layout.is_struct("string_utils", "NIL"):
        raise Abort(_ARGUMENTS_MISMATCH, "the format has fewer {} than there are values")
    return [formatter.text]


def _cell(layout: Layout) -> Sequence[Layout]:
    is_cell = layout.kind is Kind.STRUCT and layout.is_struct("string_utils", "Cons")
    if not is_cell or len(layout.shapes[0].fields) != 2:
        raise Abort(_ARGUMENTS_MISMATCH, "the format has more {} than there are values")
    return layout.shapes[0].fields
