"""String: making, comparing, slicing and converting. A character is a byte."""

from txkiln_vm.mruby import gas
from txkiln_vm.mruby.library.formatting import format_text
from txkiln_vm.mruby.library.number_text import parse_float, parse_integer
from txkiln_vm.mruby.library.objects import duplicate
from txkiln_vm.mruby.runtime.conversions import (
    range_bounds,
    slice_bounds,
    to_count,
    to_index,
    to_symbol,
    to_text,
)
from txkiln_vm.mruby.runtime.core import CoreClass
from txkiln_vm.mruby.runtime.procs import Block
from txkiln_vm.mruby.runtime.signals import CoreError, argument_error
from txkiln_vm.mruby.runtime.values import MISSING, RArray, RRange, RString, Value, is_integer
from txkiln_vm.mruby.runtime.world import World

STRING = CoreClass("String", includes=("Comparable",), allocate=lambda world, cls: RString(""))

_NAMED_ESCAPES = dict(zip('"\\\n\r\t\f\v\b\a\x1b', '"\\nrtfvbae', strict=True))
_ESCAPED = [
    "\\" + _NAMED_ESCAPES[byte]
    if byte in _NAMED_ESCAPES
    else byte
    if " " <= byte <= "~"
    else f"\\x{ord(byte):02x}"
    for byte in map(chr, range(256))
]
_LONGEST_SLOW_NEEDLE = 2048  # Python's search is quadratic only below about this


def find(world: World, text: str, needle: str, start: int = 0) -> int:
    """Pays for as far as it had to look. -1 if the needle is not there."""
    found = text.find(needle, start)
    distance = max((len(text) if found < 0 else found + len(needle)) - start, 0)
    world.charge(distance * (1 + min(len(needle), _LONGEST_SLOW_NEEDLE) // 8) // gas.BYTES_SCANNED_PER_GAS)
    return found


def quoted(world: World, text: str) -> str:
    world.charge(gas.PARSE_NUMBER + 2 * len(text))
    escaped = text.translate(_ESCAPED).replace("#{", "\\#{").replace("#$", "\\#$").replace("#@", "\\#@")
    return f'"{escaped}"'


def set_text(world: World, string: RString, text: str) -> RString:
    string.check_mutable()
    world.reserve(len(text))
    string.text = text
    return string


@STRING.private("initialize")
def initialize(world: World, string: RString, block: Block, source: Value = MISSING) -> RString:
    return string if source is MISSING else replace(world, string, None, source)


@STRING.private("initialize_copy")
@STRING.method("replace")
def replace(world: World, string: RString, block: Block, source: Value) -> RString:
    return set_text(world, string, to_text(source))


@STRING.method("clear")
def clear(world: World, string: RString, block: Block) -> RString:
    return set_text(world, string, "")


@STRING.method("size", "length", "bytesize")
def size(world: World, string: RString, block: Block) -> int:
    return len(string.text)


@STRING.method("empty?")
def is_empty(world: World, string: RString, block: Block) -> bool:
    return not string.text


@STRING.method("ascii_only?")
def is_ascii(world: World, string: RString, block: Block) -> bool:
    return string.text.isascii()


@STRING.method("==", "eql?")
def equals(world: World, string: RString, block: Block, other: Value) -> bool:
    return (
        type(other) is RString
        and len(string.text) == len(other.text)
        and world.scan(string.text) == other.text
    )


def compare_texts(world: World, left: str, right: str) -> int:
    world.scan(min(left, right, key=len))
    return (left > right) - (left < right)


@STRING.method("<=>")
def compare(world: World, string: RString, block: Block, other: Value) -> int | None:
    return compare_texts(world, string.text, other.text) if type(other) is RString else None


@STRING.method("+")
def add(world: World, string: RString, block: Block, other: Value) -> RString:
    return world.string(string.text + to_text(other))


@STRING.method("*")
def repeat(world: World, string: RString, block: Block, times: Value) -> RString:
    count = to_count(times, "negative argument")
    world.reserve(len(string.text) * count)
    return world.string(string.text and string.text * count)


@STRING.method("%")
def format_with(world: World, string: RString, block: Block, values: Value) -> RString:
    return world.string(format_text(world, string.text, values.items if type(values) is RArray else [values]))


@STRING.method("<<", "concat")
def append(world: World, string: RString, block: Block, more: Value) -> RString:
    if string.frozen:
        string.check_mutable()
    text = (
        more.text if type(more) is RString else to_text(world.send(more, "chr") if is_integer(more) else more)
    )
    world.append(string, text)
    return string


@STRING.method("append_as_bytes")
def append_bytes(world: World, string: RString, block: Block, *values: Value) -> RString:
    for value in values:
        append(world, string, None, value & 255 if is_integer(value) else value)
    return string


@STRING.method("prepend")
def prepend(world: World, string: RString, block: Block, *fronts: Value) -> RString:
    for front in [to_text(front) for front in reversed(fronts)]:
        set_text(world, string, front + string.text)
    return string


@STRING.method("insert")
def insert(world: World, string: RString, block: Block, index: Value, more: Value) -> RString:
    position, text = to_index(index), string.text
    position += len(text) + 1 if position < 0 else 0
    if not 0 <= position <= len(text):
        raise CoreError("IndexError", f"index {to_index(index)} out of string")
    return set_text(world, string, text[:position] + to_text(more) + text[position:])


def _selection(world: World, text: str, where: Value, count: Value) -> tuple[int, int] | None:
    """The start and the length of what `text[where, count]` means."""
    if count is not MISSING:
        return slice_bounds(to_index(where), to_index(count), len(text))
    if type(where) is RRange:
        return range_bounds(where, len(text))
    if type(where) is RString:
        return (start, len(where.text)) if (start := find(world, text, where.text)) >= 0 else None
    bounds = slice_bounds(to_index(where), 1, len(text))
    return bounds if bounds and bounds[1] else None


@STRING.method("[]", "slice")
def get_slice(
    world: World, string: RString, block: Block, where: Value, count: Value = MISSING
) -> RString | None:
    text = string.text
    if type(where) is int and count is MISSING:
        return world.string(text[where]) if -len(text) <= where < len(text) else None
    bounds = _selection(world, text, where, count)
    return world.string(text[bounds[0] : sum(bounds)]) if bounds else None


@STRING.method("byteslice")
def get_bytes(
    world: World, string: RString, block: Block, where: Value, count: Value = MISSING
) -> RString | None:
    return get_slice(world, string, None, where if type(where) is RRange else to_index(where), count)


@STRING.method("[]=")
def set_slice(
    world: World, string: RString, block: Block, where: Value, second: Value, third: Value = MISSING
) -> Value:
    count, value = (MISSING, second) if third is MISSING else (second, third)
    text = string.text
    if count is not MISSING and to_index(count) < 0:
        raise CoreError("IndexError", f"negative length {to_index(count)}")
    is_index = not isinstance(where, RRange | RString)
    bounds = _selection(world, text, where, 1 if is_index and count is MISSING else count)
    if bounds is None:
        complaint = f"index {to_index(where)} out of string" if is_index else "string not matched"
        raise CoreError("IndexError", complaint)
    set_text(world, string, text[: bounds[0]] + to_text(value) + text[sum(bounds) :])
    return value


@STRING.method("bytesplice")
def splice(world: World, string: RString, block: Block, where: Value, *rest: Value) -> RString:
    count, rest = (MISSING, rest) if type(where) is RRange or not rest else (rest[0], rest[1:])
    if not 1 <= len(rest) <= (2 if count is MISSING else 3):
        raise argument_error("wrong number of arguments")
    source = world.string(to_text(rest[0]))
    if (part := get_slice(world, source, None, *rest[1:]) if rest[1:] else source) is None:
        raise CoreError("IndexError", "index out of string")
    set_slice(world, string, None, where, *((part,) if count is MISSING else (count, part)))
    return string


@STRING.method("slice!")
def cut_slice(
    world: World, string: RString, block: Block, where: Value, count: Value = MISSING
) -> RString | None:
    string.check_mutable()
    text = string.text
    if (bounds := _selection(world, text, where, count)) is None:
        return None
    set_text(world, string, text[: bounds[0]] + text[sum(bounds) :])
    return world.string(text[bounds[0] : sum(bounds)])


@STRING.method("getbyte")
def get_byte(world: World, string: RString, block: Block, index: Value) -> int | None:
    position = to_index(index)
    return ord(string.text[position]) if -len(string.text) <= position < len(string.text) else None


@STRING.method("setbyte")
def set_byte(world: World, string: RString, block: Block, index: Value, byte: Value) -> int:
    if get_byte(world, string, None, index) is None:
        raise CoreError("IndexError", f"index {to_index(index)} out of string")
    set_slice(world, string, None, index, RString(chr(to_index(byte) & 255)))
    return to_index(byte) & 255


@STRING.method("chr")
def first_character(world: World, string: RString, block: Block) -> RString:
    return world.string(string.text[:1])


@STRING.method("ord")
def first_code(world: World, string: RString, block: Block) -> int:
    if not string.text:
        raise argument_error("empty string")
    return ord(string.text[0])


@STRING.method("to_s", "to_str")
def to_string(world: World, string: RString, block: Block) -> RString:
    return string if world.class_of(string).real_class().is_core else world.string(string.text)


@STRING.method("b")
def as_bytes(world: World, string: RString, block: Block) -> RString:
    return world.string(string.text)


@STRING.method("+@")
def thawed(world: World, string: RString, block: Block) -> Value:
    return duplicate(world, string, None) if string.frozen else string


@STRING.method("-@")
def frozen(world: World, string: RString, block: Block) -> Value:
    return string if string.frozen else world.send(duplicate(world, string, None), "freeze")


@STRING.method("to_sym", "intern")
def intern(world: World, string: RString, block: Block) -> str:
    return to_symbol(world, string)


@STRING.method("to_i")
def to_integer(world: World, string: RString, block: Block, base: Value = 10) -> int | None:
    return parse_integer(
        world, string.text, to_count(base, f"illegal radix {to_index(base)}"), is_strict=False
    )


@STRING.method("hex")
def from_hexadecimal(world: World, string: RString, block: Block) -> int | None:
    return to_integer(world, string, None, 16)


@STRING.method("oct")
def from_octal(world: World, string: RString, block: Block) -> int | None:
    return to_integer(world, string, None, 8)


@STRING.method("to_f")
def to_float(world: World, string: RString, block: Block) -> float | None:
    return parse_float(world, string.text, is_strict=False)


@STRING.method("inspect", "dump")
def inspect(world: World, string: RString, block: Block) -> RString:
    return world.string(quoted(world, string.text))
