"""Array: making, reading, comparing and printing."""

from collections.abc import Callable, Iterable, Iterator

from txkiln_vm.mruby import gas
from txkiln_vm.mruby.library.objects import itself
from txkiln_vm.mruby.library.walking import each_of
from txkiln_vm.mruby.runtime import classes
from txkiln_vm.mruby.runtime.comparing import all_match, compare, eql, equal, sign
from txkiln_vm.mruby.runtime.conversions import (
    display,
    inspect,
    joined,
    range_bounds,
    slice_bounds,
    to_count,
    to_index,
    to_items,
    to_text,
)
from txkiln_vm.mruby.runtime.core import CoreClass
from txkiln_vm.mruby.runtime.modules import RModule
from txkiln_vm.mruby.runtime.procs import Block, RProc
from txkiln_vm.mruby.runtime.signals import CoreError, argument_error, type_error
from txkiln_vm.mruby.runtime.values import MISSING, RArray, RRange, RString, Value, truthy
from txkiln_vm.mruby.runtime.world import World

ARRAY = CoreClass("Array", includes=("Enumerable",), allocate=lambda world, cls: RArray([]))

ARRAY.method("deconstruct")(itself)


def set_items(world: World, array: RArray, items: list[Value]) -> RArray:
    array.check_mutable()
    world.reserve_items(len(items))
    array.items[:] = items
    return array


@each_of(ARRAY)
def _elements(world: World, array: RArray) -> list[Value]:
    return array.items


@ARRAY.singleton("[]")
def from_values(world: World, cls: RModule, block: Block, *values: Value) -> Value:
    array = classes.allocate(world, cls)
    to_items(array).extend(values)
    return array


@ARRAY.private("initialize")
def initialize(world: World, array: RArray, block: Block, size: Value = 0, filler: Value = MISSING) -> RArray:
    if type(size) is RArray and filler is MISSING:
        return set_items(world, array, size.items)
    count = to_count(size, "negative array size")
    world.reserve_items(count)
    if block:
        return set_items(world, array, [block.one(index) for index in range(count)])
    return set_items(world, array, [None if filler is MISSING else filler] * count)


@ARRAY.private("initialize_copy")
@ARRAY.method("replace")
def replace(world: World, array: RArray, block: Block, source: Value) -> RArray:
    return set_items(world, array, to_items(source))


@ARRAY.method("size", "length")
def size_of(world: World, array: RArray, block: Block) -> int:
    return len(array.items)


@ARRAY.method("empty?")
def is_empty(world: World, array: RArray, block: Block) -> bool:
    return not array.items


@ARRAY.method("to_a", "entries")
def to_array(world: World, array: RArray, block: Block) -> RArray:
    return array if world.class_of(array).real_class().is_core else world.array(array.items.copy())


@ARRAY.method("at")
def element_at(world: World, array: RArray, block: Block, index: Value) -> Value:
    position = to_index(index)
    return array.items[position] if -len(array.items) <= position < len(array.items) else None


def selection(array: RArray, where: Value, count: Value) -> tuple[int, int] | None:
    if count is MISSING and type(where) is RRange:
        return range_bounds(where, len(array.items))
    return slice_bounds(to_index(where), to_index(count), len(array.items))


@ARRAY.method("[]", "slice")
def get_slice(world: World, array: RArray, block: Block, where: Value, count: Value = MISSING) -> Value:
    if count is MISSING and type(where) is not RRange:
        return element_at(world, array, None, where)
    bounds = selection(array, where, count)
    return world.array(array.items[bounds[0] : sum(bounds)]) if bounds else None


@ARRAY.method("first")
def first(world: World, array: RArray, block: Block, count: Value = MISSING) -> Value:
    if count is MISSING:
        return array.items[0] if array.items else None
    return world.array(array.items[: to_count(count, "negative array size")])


@ARRAY.method("last")
def last(world: World, array: RArray, block: Block, count: Value = MISSING) -> Value:
    if count is MISSING:
        return array.items[-1] if array.items else None
    return world.array(array.items[max(len(array.items) - to_count(count, "negative array size"), 0) :])


@ARRAY.method("fetch")
def fetch(world: World, array: RArray, block: Block, index: Value, default: Value = MISSING) -> Value:
    position, size = to_index(index), len(array.items)
    if -size <= position < size:
        return array.items[position]
    if block:
        return block.one(index)
    if default is MISSING:
        raise CoreError("IndexError", f"index {position} outside of array bounds: {-size}...{size}")
    return default


@ARRAY.method("fetch_values")
def fetch_values(world: World, array: RArray, block: Block, *indices: Value) -> RArray:
    return world.array([fetch(world, array, block, index) for index in indices])


def values_at(world: World, items: list[Value], selectors: Iterable[Value]) -> RArray:
    found: list[Value] = []
    for selector in selectors:
        world.charge(gas.STEP)
        if type(selector) is int:
            found.append(items[selector] if -len(items) <= selector < len(items) else None)
        elif type(selector) is RRange and (bounds := range_bounds(selector, len(items), clip=False)):
            world.reserve_items(bounds[1], len(found))
            part = items[bounds[0] : sum(bounds)]
            found += part + [None] * (bounds[1] - len(part))
        else:
            raise type_error(f"invalid values selector: {display(world, selector)}")
    return world.array(found)


@ARRAY.method("values_at")
def elements_at(world: World, array: RArray, block: Block, *selectors: Value) -> RArray:
    return values_at(world, array.items, selectors)


@ARRAY.method("dig")
def dig(world: World, receiver: Value, block: Block, key: Value, *rest: Value) -> Value:
    inner = world.send(receiver, "[]", to_index(key) if type(receiver) is RArray else key)
    return world.dispatch(inner, "dig", rest) if rest and inner is not None else inner


def _backward(items: list[Value]) -> Iterator[int]:
    """The array may shrink meanwhile."""
    position = len(items)
    while (position := min(position, len(items)) - 1) >= 0:
        yield position


def _position(world: World, array: RArray, block: Block, wanted: Value, order: Iterable[int]) -> int | None:
    items = array.items
    for position in order:
        world.charge(2 * gas.STEP)
        if position >= len(items):
            break
        if truthy(block.one(items[position])) if block else equal(world, items[position], wanted):
            return position
    return None


def _define_search(name: str, order: Callable[[list[Value]], Iterable[int]]) -> None:
    @ARRAY.method(name)
    def search(world: World, array: RArray, block: Block, wanted: Value = MISSING) -> Value:
        if wanted is MISSING and block is None:
            return world.send(array, "to_enum", name)
        return _position(world, array, block, wanted, order(array.items))


_define_search("index", lambda items: range(len(items)))
_define_search("rindex", _backward)


@ARRAY.iterator("rfind")
def find_last(world: World, array: RArray, block: RProc, fallback: Value = None) -> Value:
    for position in _backward(array.items):
        if truthy(block.one(value := array.items[position])):
            return value
    return None if fallback is None else world.send(fallback, "call")


def _define_association(name: str, column: int) -> None:
    @ARRAY.method(name)
    def search(world: World, array: RArray, block: Block, wanted: Value) -> Value:
        for row in array.items:
            world.charge(2 * gas.STEP)
            if type(row) is RArray and len(row.items) > column and equal(world, row.items[column], wanted):
                return row
        return None


_define_association("assoc", 0)
_define_association("rassoc", 1)


@ARRAY.iterator("bsearch_index")
def bisect(world: World, array: RArray, block: RProc) -> int | None:
    low, high, found = 0, len(array.items), None
    while low < high:
        middle = (low + high) // 2
        answer = block.one(element_at(world, array, None, middle))
        side = (-1 if answer else 1) if answer is None or type(answer) is bool else sign(answer)
        if side is None:
            raise type_error("invalid block result (must be numeric, true, false or nil)")
        if side == 0:
            return middle
        found = middle if answer is True else found
        low, high = (low, middle) if side < 0 else (middle + 1, high)
    return found


@ARRAY.iterator("bsearch")
def bisect_to_element(world: World, array: RArray, block: RProc) -> Value:
    position = bisect(world, array, block)
    return None if position is None else element_at(world, array, None, position)


@ARRAY.iterator("each_index")
def each_index(world: World, array: RArray, block: RProc) -> RArray:
    for position, _ in enumerate(array.items):
        block.one(position)
    return array


@ARRAY.method("==")
def equals(world: World, array: RArray, block: Block, other: Value) -> bool:
    return type(other) is RArray and all_match(world, array, other, array.items, other.items, equal)


@ARRAY.method("eql?")
def is_eql(world: World, array: RArray, block: Block, other: Value) -> bool:
    return type(other) is RArray and all_match(world, array, other, array.items, other.items, eql)


@ARRAY.method("<=>")
def compare_arrays(world: World, array: RArray, block: Block, other: Value) -> int | None:
    if type(other) is not RArray:
        return None
    for left, right in zip(array.items, other.items, strict=False) if array is not other else ():
        world.charge(2 * gas.STEP)
        if (result := compare(world, left, right)) != 0:
            return result
    return sign(len(array.items) - len(other.items))


@ARRAY.method("inspect", "to_s")
def inspect_array(world: World, array: RArray, block: Block) -> RString:
    with world.visit(("inspect", array)) as is_first:
        texts = [inspect(world, value) for value in array.items] if is_first else ["..."]
    return world.string(f"[{joined(world, ', ', texts)}]")


def join_values(world: World, owner: Value, values: list[Value], separator: str) -> str:
    with world.visit(("join", owner)) as is_first:
        if not is_first:
            raise argument_error("recursive array join")
        world.descend(gas.STEP * len(values))
        try:
            texts = [
                join_values(world, value, value.items, separator)
                if type(value) is RArray
                else display(world, value)
                for value in values
            ]
        finally:
            world.depth -= 1
    return joined(world, separator, texts)


@ARRAY.method("join")
def join(world: World, array: RArray, block: Block, separator: Value = None) -> RString:
    return world.string(
        join_values(world, array, array.items, "" if separator is None else to_text(separator))
    )
