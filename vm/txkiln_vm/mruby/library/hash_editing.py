"""Hash: removing, merging, filtering and transforming."""

from collections.abc import Callable, Iterable

from txkiln_vm.mruby.library.hash import HASH
from txkiln_vm.mruby.library.objects import duplicate
from txkiln_vm.mruby.runtime import hashing
from txkiln_vm.mruby.runtime.conversions import to_items, to_table
from txkiln_vm.mruby.runtime.procs import Block, RProc
from txkiln_vm.mruby.runtime.signals import arity_error, type_error
from txkiln_vm.mruby.runtime.values import MISSING, Pair, RArray, RHash, Value, class_name, truthy
from txkiln_vm.mruby.runtime.world import World


def _set_pairs(world: World, table: RHash, pairs: Iterable[Pair]) -> RHash:
    table.check_mutable()
    return hashing.copy_entries(world, hashing.from_pairs(world, pairs), table)


@HASH.method("clear")
def clear(world: World, table: RHash, block: Block) -> RHash:
    return _set_pairs(world, table, ())


@HASH.method("rehash")
def rehash(world: World, table: RHash, block: Block) -> RHash:
    return _set_pairs(world, table, hashing.pairs(world, table))


@HASH.method("delete")
def delete(world: World, table: RHash, block: Block, key: Value) -> Value:
    if (value := hashing.remove(world, table, key)) is not MISSING:
        return value
    return block.one(key) if block else None


@HASH.method("shift")
def shift(world: World, table: RHash, block: Block) -> RArray | None:
    table.check_mutable()
    if not table.entries:
        return None
    world.charge(hashing.hole_price(table))
    slot, pair = next(iter(table.entries.items()))
    hashing.remove_slot(world, table, slot)
    return world.array(list(pair))


@HASH.method("merge!", "update")
def update(world: World, table: RHash, block: Block, *others: Value) -> RHash:
    if not others and not block:
        raise arity_error(0, "1+")
    table.check_mutable()
    for other in others:
        if type(other) is not RHash:
            raise type_error(f"no implicit conversion of {class_name(other)} into Hash")
        for key, value in hashing.pairs(world, other):
            if block and (old := hashing.fetch(world, table, key)) is not MISSING:
                value = block.call((key, old, value))
            hashing.store(world, table, key, value)
    return table


@HASH.method("merge")
def merge(world: World, table: RHash, block: Block, *others: Value) -> RHash:
    return update(world, to_table(duplicate(world, table, None)), block, *others)


def _remove_all(world: World, table: RHash, keys: list[Value]) -> RHash | None:
    """Nil if there are none."""
    table.check_mutable()
    for key in keys:
        hashing.remove(world, table, key)
    return table if keys else None


def _define_filters(copying: tuple[str, ...], wanted: bool) -> None:
    def judged(world: World, table: RHash, block: RProc, verdict: bool) -> list[Pair]:
        return [
            pair
            for pair in hashing.pairs(world, table)
            if truthy(block.one(world.array(list(pair)))) is verdict
        ]

    @HASH.iterator(*copying)
    def copy(world: World, table: RHash, block: RProc) -> RHash:
        return hashing.from_pairs(world, judged(world, table, block, wanted))

    @HASH.iterator(*(name + "!" for name in copying))
    def keep(world: World, table: RHash, block: RProc) -> RHash | None:
        return _remove_all(world, table, [key for key, _ in judged(world, table, block, not wanted)])


_define_filters(("select", "filter"), True)
_define_filters(("reject",), False)


def _define_sweep(name: str, is_doomed: Callable[[World, RProc, Pair], bool]) -> None:
    @HASH.iterator(name)
    def sweep(world: World, table: RHash, block: RProc) -> RHash:
        for pair in hashing.pairs(world, table):
            if is_doomed(world, block, pair):
                hashing.remove(world, table, pair[0])
        return table


_define_sweep("delete_if", lambda world, block, pair: truthy(block.two(*pair)))
_define_sweep("keep_if", lambda world, block, pair: not truthy(block.one(world.array(list(pair)))))


@HASH.method("compact!")
def compact_in_place(world: World, table: RHash, block: Block) -> RHash | None:
    return _remove_all(world, table, [key for key, value in hashing.pairs(world, table) if value is None])


@HASH.method("compact")
def compact(world: World, table: RHash, block: Block) -> RHash:
    copy = to_table(duplicate(world, table, None))
    return compact_in_place(world, copy, None) or copy


@HASH.method("slice")
def slice_keys(world: World, table: RHash, block: Block, *keys: Value) -> RHash:
    pairs = ((key, hashing.fetch(world, table, key)) for key in keys)
    return hashing.from_pairs(world, (pair for pair in pairs if pair[1] is not MISSING))


@HASH.method("except")
def without_keys(world: World, table: RHash, block: Block, *keys: Value) -> RHash:
    copy = hashing.copy_entries(world, table, world.hash())
    return _remove_all(world, copy, list(keys)) or copy


@HASH.method("slice!")
def keep_keys(world: World, table: RHash, block: Block, *keys: Value) -> RHash:
    others = without_keys(world, table, None, *keys)
    _remove_all(world, table, [key for key, _ in hashing.pairs(world, others)])
    return others


@HASH.method("__except")
def pattern_rest(world: World, table: RHash, block: Block, keys: Value) -> RHash:
    """The compiler calls this for the `**rest` of a hash pattern."""
    return without_keys(world, table, None, *to_items(keys))


@HASH.method("invert")
def invert(world: World, table: RHash, block: Block) -> RHash:
    return hashing.from_pairs(world, ((value, key) for key, value in hashing.pairs(world, table)))


def _define_transformation(name: str, column: int) -> None:
    def transformed(world: World, table: RHash, block: RProc) -> list[Pair]:
        pairs = hashing.pairs(world, table)
        return [(key, block.one(value)) if column else (block.one(key), value) for key, value in pairs]

    @HASH.iterator(name)
    def copy(world: World, table: RHash, block: RProc) -> RHash:
        return hashing.from_pairs(world, transformed(world, table, block))

    @HASH.iterator(name + "!")
    def in_place(world: World, table: RHash, block: RProc) -> RHash:
        return _set_pairs(world, table, transformed(world, table, block))


_define_transformation("transform_keys", 0)
_define_transformation("transform_values", 1)
