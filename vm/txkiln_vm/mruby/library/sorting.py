"""Sorting."""

from collections.abc import Callable
from typing import Any

from txkiln_vm.mruby import gas
from txkiln_vm.mruby.runtime.comparing import compare, sign
from txkiln_vm.mruby.runtime.procs import Block
from txkiln_vm.mruby.runtime.signals import argument_error
from txkiln_vm.mruby.runtime.values import RArray, RString, Value
from txkiln_vm.mruby.runtime.world import World

_WIDEST_PLAIN_ROW = 8
_LONGEST_INSERTION_SORT = 16


def sorted_values(world: World, values: list[Value], block: Block) -> list[Value]:
    if block:
        return _sort_by_comparing(
            world, values, lambda left, right: sign(block.two(values[left], values[right]))
        )
    return sorted_by_keys(world, values, values, keeps_ties=False)


def sorted_by_keys(
    world: World, values: list[Value], keys: list[Value], keeps_ties: bool = True
) -> list[Value]:
    if (plain := _plain_keys(world, keys)) is not None:
        return [values[position] for position in sorted(range(len(keys)), key=plain.__getitem__)]

    def ordering(left: int, right: int) -> int | None:
        result = compare(world, keys[left], keys[right])
        return left - right if result == 0 and keeps_ties else result

    return _sort_by_comparing(world, values, ordering)


def _plain_keys(world: World, keys: list[Value]) -> list[Any] | None:
    """Keys that Python orders as Ruby does, if all are of one simple kind. Pays for sorting them."""
    rows = [key.items for key in keys if type(key) is RArray and key.cls is None]
    if not rows or len(rows) < len(keys):
        return _plain_column(world, keys)
    if not 0 < len(rows[0]) <= _WIDEST_PLAIN_ROW or any(len(row) != len(rows[0]) for row in rows):
        return None
    columns = [_plain_column(world, list(column)) for column in zip(*rows, strict=True)]
    return None if None in columns else list(zip(*filter(None, columns), strict=True))


def _plain_column(world: World, keys: list[Value]) -> list[Any] | None:
    rounds = len(keys).bit_length()
    world.charge(len(keys) * (2 * gas.STEP + rounds))
    if all((type(key) is int or type(key) is float) and key == key for key in keys):
        return keys
    texts = [key for key in keys if type(key) is str]
    texts = texts or [key.text for key in keys if type(key) is RString and key.cls is None]
    if len(texts) < len(keys):
        return None
    world.charge(sum(map(len, texts)) * rounds // gas.BYTES_SCANNED_PER_GAS)
    return texts


def _sort_by_comparing(
    world: World, values: list[Value], ordering: Callable[[int, int], int | None]
) -> list[Value]:
    """By insertion or by a heap, as in mruby, so that ties and the calls of a block come out the same.

    Python's own sort compares in an order that changes between releases, and gas would change with it.
    """

    def follows(left: int, right: int) -> bool:
        world.charge(3 * gas.STEP)
        if (result := ordering(left, right)) is None:
            raise argument_error("comparison failed")
        return result > 0

    positions = list(range(len(values)))
    world.charge(gas.STEP * len(values))
    (_insertion_sort if len(values) <= _LONGEST_INSERTION_SORT else _heap_sort)(positions, follows)
    return [values[position] for position in positions]


def _insertion_sort(items: list[int], follows: Callable[[int, int], bool]) -> None:
    for end in range(1, len(items)):
        place = end
        while place and follows(items[place - 1], items[end]):
            place -= 1
        items.insert(place, items.pop(end))


def _heap_sort(items: list[int], follows: Callable[[int, int], bool]) -> None:
    def sink(parent: int, size: int) -> None:
        while True:
            greatest = parent
            for child in range(2 * parent + 1, min(2 * parent + 3, size)):
                greatest = child if follows(items[child], items[greatest]) else greatest
            if greatest == parent:
                return
            items[parent], items[greatest] = items[greatest], items[parent]
            parent = greatest

    for root in reversed(range(len(items) // 2)):
        sink(root, len(items))
    for size in reversed(range(1, len(items))):
        items[0], items[size] = items[size], items[0]
        sink(0, size)
