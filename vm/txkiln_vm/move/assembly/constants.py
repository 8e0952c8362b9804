"""A constant's value, between text and BCS."""

from contextlib import suppress

from txkiln_vm.addresses import address_bytes
from txkiln_vm.move import bcs
from txkiln_vm.move.assembly.lines import AssemblyError, Line, byte_string_text
from txkiln_vm.move.assembly.type_parser import MAX_NESTING
from txkiln_vm.move.format.binary import Constant
from txkiln_vm.move.format.rows import MAX_INDEX
from txkiln_vm.move.types import ADDRESS, BOOL, BYTES, Integer, Type, Vector

_MAX_COMMENT_BYTES = 80


def read_constant(line: Line, type_: Type) -> bytes:
    data = line.byte_string() if line.accept("bcs") else _read_value(line, type_)
    if len(data) > MAX_INDEX:
        raise AssemblyError(f"the constant takes {len(data)} bytes, and the format has room for {MAX_INDEX}")
    return data


def _read_value(line: Line, type_: Type) -> bytes:
    if type_ == BYTES and line.at_bytes():
        return bcs.sized(line.byte_string())
    if isinstance(type_, Vector):
        line.expect("[")
        element = type_.element
        is_empty = line.peek() == "]"
        items = () if is_empty else line.separated(lambda: _read_value(line, element), "elements", MAX_INDEX)
        line.expect("]")
        return bcs.sequence(items)
    if isinstance(type_, Integer):
        return read_integer(line, type_).to_bytes(type_.bits // 8, "little", signed=type_.signed)
    if type_ is BOOL:
        is_word = line.peek() in ("true", "false")
        return bytes([line.take() == "true" if is_word else line.integer("a bool", 0, 1)])
    if type_ is ADDRESS:
        line.accept("@")
        return address_bytes(line.integer("an address"))
    raise AssemblyError(f"a constant cannot hold {type_}: only integers, bool, address and vectors of them")


def read_integer(line: Line, type_: Integer) -> int:
    return line.integer(f"a value of {type_}", type_.minimum, type_.maximum)


def constant_text(constant: Constant) -> str:
    """The value, or its raw bytes if they are no value of the type."""
    with suppress(bcs.DecodeError):
        reader = bcs.Reader(constant.data)
        text = _value_text(reader, constant.type, 1)
        reader.finish()
        return text
    return f'bcs x"{constant.data.hex()}"'


def constant_comment(constant: Constant) -> str:
    """The text that a short byte vector spells, if it spells any."""
    if constant.type == BYTES and 1 < len(constant.data) <= _MAX_COMMENT_BYTES:
        text = byte_string_text(constant.data[1:])
        return text if text.startswith("b") else ""
    return ""


def _value_text(reader: bcs.Reader, type_: Type, depth: int) -> str:
    if isinstance(type_, Vector) and depth < MAX_NESTING:
        element = type_.element
        return "[" + ", ".join(reader.sequence(lambda: _value_text(reader, element, depth + 1))) + "]"
    if isinstance(type_, Integer):
        return str(reader.integer(type_.bits // 8, type_.signed))
    if type_ is BOOL:
        return str(int(reader.boolean()))
    if type_ is ADDRESS:
        return hex(reader.address())
    raise bcs.DecodeError("no constant has this type")
