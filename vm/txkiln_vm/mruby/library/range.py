"""Range."""

import math
from collections.abc import Callable, Iterable, Iterator

from txkiln_vm.mruby import gas
from txkiln_vm.mruby.library.enumerable import ENUMERABLE
from txkiln_vm.mruby.library.hash_codes import combined_code
from txkiln_vm.mruby.library.string_editing import strings_between
from txkiln_vm.mruby.library.walking import answers, direct_elements, each_of, leading
from txkiln_vm.mruby.runtime.comparing import compare, eql, equal, order
from txkiln_vm.mruby.runtime.conversions import display, inspect, to_count, to_float
from txkiln_vm.mruby.runtime.core import CoreClass
from txkiln_vm.mruby.runtime.modules import RModule
from txkiln_vm.mruby.runtime.operations import new_range
from txkiln_vm.mruby.runtime.procs import Block
from txkiln_vm.mruby.runtime.signals import CoreError, name_error, type_error
from txkiln_vm.mruby.runtime.values import (
    MISSING,
    RArray,
    RRange,
    RString,
    Value,
    class_name,
    is_integer,
    is_number,
    truthy,
)
from txkiln_vm.mruby.runtime.world import World

_BAD_COUNT = "negative array size (or size too big)"


def _allocate(world: World, cls: RModule) -> RRange:
    span = RRange(None, None, False)
    span.is_initialized = False
    return span


RANGE = CoreClass("Range", includes=("Enumerable",), allocate=_allocate)


@RANGE.private("initialize")
def initialize(
    world: World, span: RRange, block: Block, begin: Value, end: Value, exclusive: Value = False
) -> RRange:
    if span.is_initialized:
        raise name_error("'initialize' called twice", "initialize")
    new_range(world, begin, end, False)  # which checks the ends
    span.begin, span.end, span.excludes_end, span.is_initialized = begin, end, truthy(exclusive), True
    return span


@RANGE.private("initialize_copy")
def initialize_copy(world: World, span: RRange, block: Block, original: Value) -> RRange:
    if type(original) is not RRange:
        raise type_error("wrong argument class")
    return initialize(world, span, None, original.begin, original.end, original.excludes_end)


@each_of(RANGE)
def _elements(world: World, span: RRange) -> Iterable[Value]:
    begin, end = span.begin, span.end
    if type(begin) is int and type(end) is int:
        return range(begin, end + (not span.excludes_end))
    if type(begin) is RString and (end is None or type(end) is RString):
        return strings_between(world, begin.text, end.text if end else None, span.excludes_end)
    if not world.method_of(begin, "succ"):
        raise type_error("can't iterate")
    return _successors(world, begin, end, span.excludes_end)


def _successors(world: World, value: Value, end: Value, excludes_end: bool) -> Iterator[Value]:
    while end is None or (side := order(world, value, end)) < 0:
        yield value
        value = value + 1 if type(value) is int else world.send(value, "succ")
    if side == 0 and not excludes_end:
        yield value


@RANGE.method("to_a", "entries")
def to_array(world: World, span: RRange, block: Block) -> RArray:
    if span.end is None:
        raise CoreError("RangeError", "cannot convert endless range to an array")
    if type(elements := direct_elements(world, span)) is range:
        count = max(elements.stop - elements.start, 0)
        world.reserve_items(count)
        world.charge(gas.STEP * count)
        return world.array(list(elements))
    return world.array(answers(world, span))


@RANGE.method("begin")
def begin_of(world: World, span: RRange, block: Block) -> Value:
    return span.begin


@RANGE.method("end")
def end_of(world: World, span: RRange, block: Block) -> Value:
    return span.end


@RANGE.method("exclude_end?")
def excludes_end(world: World, span: RRange, block: Block) -> bool:
    return span.excludes_end


@RANGE.method("first")
def first(world: World, span: RRange, block: Block, count: Value = MISSING) -> Value:
    if span.begin is None:
        raise CoreError("RangeError", "cannot get the first element of beginless range")
    return span.begin if count is MISSING else world.array(leading(world, span, to_count(count, _BAD_COUNT)))


@RANGE.method("last")
def last(world: World, span: RRange, block: Block, count: Value = MISSING) -> Value:
    if span.end is None:
        raise CoreError("RangeError", "cannot get the last element of endless range")
    if count is MISSING:
        return span.end
    return world.send(to_array(world, span, None), "last", to_count(count, _BAD_COUNT))


def _is_empty(world: World, begin: Value, end: Value, is_exclusive: bool) -> bool:
    if begin is None or end is None:
        return False
    side = compare(world, begin, end)
    return side is None or side > 0 or (side == 0 and is_exclusive)


@RANGE.method("include?", "===", "member?")
def includes(world: World, span: RRange, block: Block, value: Value) -> bool:
    if value is None:
        return span.begin is None and span.end is None
    world.charge(2 * gas.STEP)
    return not _is_empty(world, span.begin, value, False) and not _is_empty(
        world, value, span.end, span.excludes_end
    )


@RANGE.method("cover?")
def covers(world: World, span: RRange, block: Block, other: Value) -> bool:
    if type(other) is not RRange:
        return includes(world, span, None, other)
    if (other.begin is None and span.begin is not None) or (other.end is None and span.end is not None):
        return False
    if _is_empty(world, other.begin, other.end, other.excludes_end):
        return False
    is_strict = span.excludes_end and not other.excludes_end
    return not _is_empty(world, span.begin, other.begin, False) and not _is_empty(
        world, other.end, span.end, is_strict
    )


@RANGE.method("overlap?")
def overlaps(world: World, span: RRange, block: Block, other: Value) -> bool:
    if type(other) is not RRange:
        raise type_error("argument must be a range")
    both = (span, other)
    return not any(_is_empty(world, low.begin, high.end, high.excludes_end) for low in both for high in both)


def _enumerated(world: World, span: RRange, block: Block, name: str) -> Value:
    method = ENUMERABLE.methods[name]
    return world.invoke(method, span, (), None, block) if method else None


@RANGE.method("min")
def least(world: World, span: RRange, block: Block) -> Value:
    if span.end is None and block:
        raise CoreError("RangeError", "cannot get the minimum of endless range with custom comparison method")
    if block or not (span.end is None or (is_number(span.begin) and is_number(span.end))):
        return _enumerated(world, span, block, "min")
    return None if _is_empty(world, span.begin, span.end, span.excludes_end) else span.begin


@RANGE.method("max")
def greatest(world: World, span: RRange, block: Block) -> Value:
    if span.end is None:
        raise CoreError("RangeError", "cannot get the maximum of endless range")
    if block or not (is_number(span.begin) and is_number(span.end)):
        return _enumerated(world, span, block, "max")
    if span.excludes_end and not is_integer(span.end):
        raise type_error("cannot exclude non Integer end value")
    if _is_empty(world, span.begin, span.end, span.excludes_end):
        return None
    return world.send(span.end, "-", 1) if span.excludes_end else span.end


@RANGE.method("size")
def size(world: World, span: RRange, block: Block) -> Value:
    begin, end = span.begin, span.end
    if begin is None or type(begin) is float:
        raise type_error(f"can't iterate from {'nil' if begin is None else class_name(begin)}")
    if not is_integer(begin) or not (end is None or is_number(end)):
        return None
    if end is None or (type(end) is float and not math.isfinite(end)):
        return math.inf if end is None or to_float(end) > 0 else 0
    stop = math.ceil(end) if span.excludes_end else math.floor(end) + 1
    world.reserve_integer(max(stop.bit_length(), begin.bit_length()))
    return world.integer(max(stop - begin, 0))


def _define_equality(name: str, same: Callable[[World, Value, Value], bool]) -> None:
    @RANGE.method(name)
    def test(world: World, span: RRange, block: Block, other: Value) -> bool:
        if type(other) is not RRange or span.excludes_end != other.excludes_end:
            return False
        return same(world, span.begin, other.begin) and same(world, span.end, other.end)


def _define_text(name: str, text_of: Callable[[World, Value], str]) -> None:
    @RANGE.method(name)
    def describe(world: World, span: RRange, block: Block) -> RString:
        ends = ("" if value is None else text_of(world, value) for value in (span.begin, span.end))
        return world.string(("..." if span.excludes_end else "..").join(ends))


_define_equality("==", equal)
_define_equality("eql?", eql)
_define_text("to_s", display)
_define_text("inspect", inspect)


@RANGE.method("hash")
def hash_of(world: World, span: RRange, block: Block) -> int:
    return combined_code(world, span, (span.begin, span.end, span.excludes_end))
