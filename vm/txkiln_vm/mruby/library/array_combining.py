"""Array: sums, sets, products and permutations."""

import itertools
from collections.abc import Callable, Iterable, Sequence

from txkiln_vm.mruby import gas
from txkiln_vm.mruby.library.array import ARRAY, join
from txkiln_vm.mruby.library.array_editing import shrink_to
from txkiln_vm.mruby.library.enumerable_building import unique
from txkiln_vm.mruby.runtime import hashing
from txkiln_vm.mruby.runtime.comparing import equal
from txkiln_vm.mruby.runtime.conversions import to_count, to_index, to_items
from txkiln_vm.mruby.runtime.procs import Block, RProc
from txkiln_vm.mruby.runtime.signals import CoreError, type_error
from txkiln_vm.mruby.runtime.values import MISSING, Heap, RArray, RString, Value
from txkiln_vm.mruby.runtime.world import World

_FEW = 32  # mruby compares so few elements with `==`, and more with `hash` and `eql?`


class _Members:
    """A growing set of elements, for an operation on `size` of them."""

    def __init__(self, world: World, size: int, values: Iterable[Value] = ()) -> None:
        self._world = world
        self._table = world.hash()
        self._listed: list[Value] | None = [] if size <= _FEW else None
        self._is_plain = True  # so that `==` and `eql?` agree, and the table answers for both
        for value in values:
            self.add(value)

    def _is_scanned(self, value: Value) -> bool:
        is_plain = type(value) is RString or not isinstance(value, Heap | float)
        return self._listed is not None and not (self._is_plain and is_plain)

    def __contains__(self, value: Value) -> bool:
        if self._listed is None or not self._is_scanned(value):
            return hashing.fetch(self._world, self._table, value) is not MISSING
        self._world.charge(gas.STEP * (1 + len(self._listed)))
        return any(equal(self._world, value, member) for member in self._listed)

    def add(self, value: Value) -> bool:
        """Whether it is new."""
        if value in self:
            return False
        if self._is_scanned(value):
            self._is_plain = False
        else:
            hashing.store(self._world, self._table, value, True)
        if self._listed is not None:
            self._listed.append(value)
        return True


def _members(world: World, values: list[Value]) -> _Members:
    return _Members(world, len(values), values.copy())


def _operand(world: World, value: Value) -> list[Value]:
    if type(value) is not RArray:
        raise type_error("can't convert passed argument to Array")
    world.charge(gas.STEP * (1 + len(value.items)))
    return value.items.copy()


def _distinct(world: World, values: list[Value]) -> list[Value]:
    return list(filter(_Members(world, len(values)).add, values))


@ARRAY.method("uniq")
def unique_elements(world: World, array: RArray, block: Block) -> RArray:
    return unique(world, array, block) if block else world.array(_distinct(world, _operand(world, array)))


@ARRAY.method("uniq!")
def unique_in_place(world: World, array: RArray, block: Block) -> RArray | None:
    return shrink_to(world, array, unique_elements(world, array, block).items)


@ARRAY.method("difference")
def difference(world: World, array: RArray, block: Block, *others: Value) -> RArray:
    doomed = _members(world, [value for other in others for value in _operand(world, other)])
    return world.array([value for value in _operand(world, array) if value not in doomed])


@ARRAY.method("union")
def union(world: World, array: RArray, block: Block, *others: Value) -> RArray:
    values = [value for other in (array, *others) for value in _operand(world, other)]
    seen = _Members(world, _FEW + 1)
    return world.array(list(filter(seen.add, values)))


@ARRAY.method("intersection")
def intersection(world: World, array: RArray, block: Block, *others: Value) -> RArray:
    values = _operand(world, array)
    for other in others:
        allowed = _members(world, _operand(world, other))
        values = _distinct(world, [value for value in values if value in allowed])
    return world.array(values)


def _define_operator(name: str, operation: Callable[[World, RArray, Block, Value], RArray]) -> None:
    @ARRAY.method(name)
    def apply(world: World, array: RArray, block: Block, other: Value) -> RArray:
        to_items(other)
        return operation(world, array, None, other)


for _name, _operation in (("-", difference), ("|", union), ("&", intersection)):
    _define_operator(_name, _operation)


@ARRAY.method("intersect?")
def intersects(world: World, array: RArray, block: Block, other: Value) -> bool:
    to_items(other)
    return bool(intersection(world, array, None, other).items)


@ARRAY.method("+")
def add(world: World, array: RArray, block: Block, other: Value) -> RArray:
    return world.array(array.items + to_items(other))


@ARRAY.method("*")
def repeat(world: World, array: RArray, block: Block, times: Value) -> Value:
    if type(times) is RString:
        return join(world, array, None, times)
    count = to_count(times, "negative argument")
    world.reserve_items(len(array.items) * count)
    return world.array(array.items * count if array.items else [])


@ARRAY.method("transpose")
def transpose(world: World, array: RArray, block: Block) -> RArray:
    world.charge(gas.STEP * len(array.items))
    rows = [to_items(row) for row in array.items]
    if any(len(row) != len(rows[0]) for row in rows):
        raise CoreError("IndexError", "element size differs")
    return world.array([world.array(list(column)) for column in zip(*rows, strict=True)])


@ARRAY.method("product")
def product(world: World, array: RArray, block: Block, *others: Value) -> RArray:
    factors = [to_items(factor) for factor in (array, *others)]
    world.charge(sum(map(len, factors)))
    rows = (world.array(list(row)) for row in itertools.product(*factors))
    if block is None:
        return world.array(list(rows))
    for row in rows:
        block.one(row)
    return array


def _define_choices(name: str, choose: Callable[[list[Value], int], Iterable[Sequence[Value]]]) -> None:
    def each_choice(world: World, array: RArray, block: RProc, size: Value) -> RArray:
        if (count := to_index(size)) >= 0 and (count <= len(array.items) or name.startswith("repeated")):
            world.reserve_items(count)
            world.charge(gas.STEP * (len(array.items) + count))
            for choice in choose(array.items.copy(), count):
                world.charge(len(array.items) // gas.ELEMENTS_MOVED_PER_GAS)
                block.one(world.array(list(choice)))
        return array

    def each_full_choice(world: World, array: RArray, block: RProc, size: Value = MISSING) -> RArray:
        return each_choice(world, array, block, len(array.items) if size is MISSING else size)

    ARRAY.iterator(name)(each_full_choice if name == "permutation" else each_choice)


_define_choices("permutation", itertools.permutations)
_define_choices("combination", itertools.combinations)
_define_choices("repeated_combination", itertools.combinations_with_replacement)
_define_choices("repeated_permutation", lambda items, count: itertools.product(items, repeat=count))
