"""Array: changing it in place, and the copying forms of those changes."""

from collections.abc import Callable

from txkiln_vm.mruby import gas
from txkiln_vm.mruby.library.array import ARRAY, selection, set_items
from txkiln_vm.mruby.library.enumerable_building import chosen, sort_by
from txkiln_vm.mruby.library.sorting import sorted_values
from txkiln_vm.mruby.runtime.comparing import equal
from txkiln_vm.mruby.runtime.conversions import inspect, range_bounds, to_count, to_index, to_items
from txkiln_vm.mruby.runtime.procs import Block, RProc
from txkiln_vm.mruby.runtime.signals import CoreError, argument_error, arity_error
from txkiln_vm.mruby.runtime.values import MISSING, RArray, RRange, Value
from txkiln_vm.mruby.runtime.world import World


def _splice(world: World, array: RArray, start: int, count: int, new: list[Value]) -> list[Value]:
    """Puts new elements in place of a run, which it returns. A gap before the run fills with nil."""
    array.check_mutable()
    items = array.items
    gap = max(start - len(items), 0)
    old = items[start : start + count]
    if growth := gap + len(new):
        world.reserve_items(growth, len(items) - len(old))
    moved = len(items) - start if len(new) != len(old) and not gap else 0
    world.charge(gas.STEP + len(old) + moved // gas.ELEMENTS_MOVED_PER_GAS)
    items[start : start + count] = [None] * gap + new
    return old


@ARRAY.method("<<")
def push_one(world: World, array: RArray, block: Block, value: Value) -> RArray:
    if array.frozen:
        array.check_mutable()
    array.items.append(value)
    return array


@ARRAY.method("push", "append")
def push(world: World, array: RArray, block: Block, *values: Value) -> RArray:
    array.check_mutable()
    world.reserve_items(len(values), len(array.items))
    array.items.extend(values)
    return array


@ARRAY.method("concat")
def concatenate(world: World, array: RArray, block: Block, *others: Value) -> RArray:
    world.reserve_items(sum(len(to_items(other)) for other in others), len(array.items))
    _splice(world, array, len(array.items), 0, [value for other in others for value in to_items(other)])
    return array


@ARRAY.method("unshift", "prepend")
def unshift(world: World, array: RArray, block: Block, *values: Value) -> RArray:
    _splice(world, array, 0, 0, list(values))
    return array


@ARRAY.method("insert")
def insert(world: World, array: RArray, block: Block, index: Value, *values: Value) -> RArray:
    position = to_index(index)
    position += len(array.items) + 1 if position < 0 else 0
    if values and position < 0:
        raise CoreError("IndexError", f"index {to_index(index)} outside of array bounds")
    _splice(world, array, position if values else 0, 0, list(values))
    return array


@ARRAY.method("pop")
def pop(world: World, array: RArray, block: Block) -> Value:
    if array.frozen:
        array.check_mutable()
    return array.items.pop() if array.items else None


@ARRAY.method("shift")
def shift(world: World, array: RArray, block: Block, count: Value = MISSING) -> Value:
    if count is MISSING:
        return delete_at(world, array, None, 0)
    return world.array(_splice(world, array, 0, to_count(count, "negative array shift"), []))


@ARRAY.method("delete_at")
def delete_at(world: World, array: RArray, block: Block, index: Value) -> Value:
    array.check_mutable()
    position, items = to_index(index), array.items
    if not -len(items) <= position < len(items):
        return None
    world.charge((len(items) - position % len(items)) // gas.ELEMENTS_MOVED_PER_GAS)
    return items.pop(position)


@ARRAY.method("slice!")
def cut_slice(world: World, array: RArray, block: Block, where: Value, count: Value = MISSING) -> Value:
    if count is MISSING and type(where) is not RRange:
        return delete_at(world, array, None, where)
    array.check_mutable()
    bounds = selection(array, where, count)
    return world.array(_splice(world, array, *bounds, [])) if bounds else None


@ARRAY.method("[]=")
def set_slice(
    world: World, array: RArray, block: Block, where: Value, second: Value, third: Value = MISSING
) -> Value:
    array.check_mutable()
    value = second if third is MISSING else third
    new = value.items if type(value) is RArray else [value]
    if third is MISSING and type(where) is RRange:
        if (bounds := range_bounds(where, len(array.items), clip=False)) is None:
            raise CoreError("RangeError", f"{inspect(world, where)} out of range")
        _splice(world, array, *bounds, new)
        return value
    start = to_index(where)
    count, new = (1, [value]) if third is MISSING else (to_index(second), new)
    if count < 0:
        raise CoreError("IndexError", f"negative length ({count})")
    if start < -len(array.items):
        raise CoreError("IndexError", f"index {start} {'' if third is MISSING else 'is '}out of array")
    _splice(world, array, start + len(array.items) if start < 0 else start, count, new)
    return value


@ARRAY.method("clear")
def clear(world: World, array: RArray, block: Block) -> RArray:
    return set_items(world, array, [])


@ARRAY.method("fill")
def fill(world: World, array: RArray, block: Block, *arguments: Value) -> RArray:
    if not (block or arguments) or len(arguments) > 3:
        raise arity_error(len(arguments), "1..3")
    where, length, *_ = (*arguments[block is None :], None, None)
    size = len(array.items)
    if type(where) is RRange:
        start, count = range_bounds(where, size, clip=False) or (0, 0)
    else:
        start = 0 if where is None else to_index(where)
        start = max(start + size, 0) if start < 0 else start
        count = size - start if length is None else to_index(length)
    world.reserve_items(count)
    if count > 0:
        new = [block.one(index) for index in range(start, start + count)] if block else [arguments[0]] * count
        _splice(world, array, start, count, new)
    return array


@ARRAY.method("delete")
def delete(world: World, array: RArray, block: Block, doomed: Value) -> Value:
    world.charge(2 * gas.STEP * len(array.items))
    kept: list[Value] = []
    removed: list[Value] = []
    for value in array.items.copy():
        (removed if equal(world, value, doomed) else kept).append(value)
    if not removed:
        return block.one(doomed) if block else None
    set_items(world, array, kept)
    return removed[-1]


def shrink_to(world: World, array: RArray, items: list[Value]) -> RArray | None:
    """Nil if nothing was dropped."""
    array.check_mutable()
    return None if len(items) == len(array.items) else set_items(world, array, items)


def _define_filters(reporting: tuple[str, ...], silent: str, wanted: bool) -> None:
    @ARRAY.iterator(*reporting)
    def keep(world: World, array: RArray, block: RProc) -> RArray | None:
        return shrink_to(world, array, chosen(world, array, block, wanted))

    @ARRAY.iterator(silent)
    def keep_silently(world: World, array: RArray, block: RProc) -> RArray:
        return keep(world, array, block) or array


_define_filters(("select!", "filter!"), "keep_if", True)
_define_filters(("reject!",), "delete_if", False)


@ARRAY.iterator("collect!", "map!")
def map_in_place(world: World, array: RArray, block: RProc) -> RArray:
    for position, value in zip(range(len(array.items)), array.items, strict=False):
        answer = block.one(value)
        array.check_mutable()
        array.items[position : position + 1] = [answer]
    return array


@ARRAY.method("compact")
def compact(world: World, array: RArray, block: Block) -> RArray:
    world.charge(len(array.items))
    return world.array([value for value in array.items if value is not None])


@ARRAY.method("compact!")
def compact_in_place(world: World, array: RArray, block: Block) -> RArray | None:
    return shrink_to(world, array, compact(world, array, None).items)


@ARRAY.method("reverse")
def reverse(world: World, array: RArray, block: Block) -> RArray:
    return world.array(array.items[::-1])


@ARRAY.method("rotate")
def rotate(world: World, array: RArray, block: Block, count: Value = 1) -> RArray:
    cut = to_index(count) % max(len(array.items), 1)
    return world.array(array.items[cut:] + array.items[:cut])


@ARRAY.method("sort")
def sort(world: World, array: RArray, block: Block) -> RArray:
    return world.array(sorted_values(world, array.items.copy(), block))


def _define_in_place(name: str, copying: Callable[..., RArray], most_arguments: int = 0) -> None:
    @ARRAY.method(name)
    def apply(world: World, array: RArray, block: Block, *arguments: Value) -> RArray:
        if len(arguments) > most_arguments:
            raise arity_error(len(arguments), f"0..{most_arguments}" if most_arguments else 0)
        return set_items(world, array, copying(world, array, block, *arguments).items)


_define_in_place("reverse!", reverse)
_define_in_place("rotate!", rotate, 1)
_define_in_place("sort!", sort)


@ARRAY.iterator("sort_by!")
def sort_in_place_by(world: World, array: RArray, block: RProc) -> RArray:
    return set_items(world, array, sort_by(world, array, block).items)


@ARRAY.method("flatten")
def flatten(world: World, array: RArray, block: Block, depth: Value = -1) -> RArray:
    levels = -1 if depth is None else to_index(depth)
    flat: list[Value] = []
    path = {array: iter(array.items)}  # from the outermost array to the one being read
    while path:
        for value in next(reversed(path.values())):
            world.charge(gas.STEP)
            if type(value) is RArray and not 0 <= levels < len(path):
                if value in path:
                    raise argument_error("tried to flatten recursive array")
                world.charge(gas.NEW_ARRAY)
                path[value] = iter(value.items)
                break
            flat.append(value)
        else:
            path.popitem()
    return world.array(flat)


@ARRAY.method("flatten!")
def flatten_in_place(world: World, array: RArray, block: Block, depth: Value = -1) -> RArray | None:
    array.check_mutable()
    flat = flatten(world, array, None, depth).items
    is_nested = depth != 0 and any(type(value) is RArray for value in array.items)
    return set_items(world, array, flat) if is_nested else None
