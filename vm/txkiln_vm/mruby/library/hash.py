"""Hash."""

from collections.abc import Callable, Iterator

from txkiln_vm.mruby import gas
from txkiln_vm.mruby.library.array import dig
from txkiln_vm.mruby.library.array_editing import flatten
from txkiln_vm.mruby.library.hash_codes import combined_code
from txkiln_vm.mruby.library.objects import itself
from txkiln_vm.mruby.library.walking import each_of
from txkiln_vm.mruby.runtime import classes, hashing
from txkiln_vm.mruby.runtime.comparing import eql, equal
from txkiln_vm.mruby.runtime.conversions import inspect, joined, to_items, to_table
from txkiln_vm.mruby.runtime.core import CoreClass
from txkiln_vm.mruby.runtime.modules import RModule
from txkiln_vm.mruby.runtime.procs import Block, NativeProc, RProc
from txkiln_vm.mruby.runtime.signals import CoreError, argument_error, arity_error, type_error
from txkiln_vm.mruby.runtime.values import MISSING, RArray, RHash, RString, Value, class_name
from txkiln_vm.mruby.runtime.world import World

HASH = CoreClass("Hash", includes=("Enumerable",), allocate=lambda world, cls: RHash())

HASH.method("to_h", "to_hash")(itself)
HASH.method("dig")(dig)


@each_of(HASH, "each_pair")
def _elements(world: World, table: RHash) -> Iterator[Value]:
    return (world.array([key, value]) for key, value in hashing.pairs(world, table))


@HASH.singleton("[]")
def from_values(world: World, cls: RModule, block: Block, *values: Value) -> RHash:
    table = to_table(classes.allocate(world, cls))
    if len(values) == 1 and type(values[0]) is RHash:
        return hashing.copy_entries(world, values[0], table)
    if len(values) == 1 and type(values[0]) is RArray:
        for row in values[0].items:
            if type(row) is not RArray:
                raise argument_error(f"wrong element type {class_name(row)} (expected array)")
            if not 1 <= len(row.items) <= 2:
                raise argument_error(f"invalid number of elements ({len(row.items)} for 1..2)")
            hashing.store(world, table, *[*row.items, None][:2])
        return table
    if len(values) % 2:
        raise argument_error("odd number of arguments for Hash")
    for key, value in zip(values[::2], values[1::2], strict=True):
        hashing.store(world, table, key, value)
    return table


@HASH.private("initialize")
def initialize(world: World, table: RHash, block: Block, default: Value = MISSING) -> RHash:
    if block and default is not MISSING:
        raise arity_error(1, 0)
    table.check_mutable()
    table.default, table.default_proc = None if default is MISSING else default, block
    return table


@HASH.private("initialize_copy")
@HASH.method("replace")
def replace(world: World, table: RHash, block: Block, other: Value) -> RHash:
    source = to_table(other)
    table.check_mutable()
    table.default, table.default_proc = source.default, source.default_proc
    return hashing.copy_entries(world, source, table)


@HASH.method("default")
def default_of(world: World, table: RHash, block: Block, key: Value = MISSING) -> Value:
    return table.default_proc.two(table, key) if table.default_proc and key is not MISSING else table.default


@HASH.method("default=")
def set_default(world: World, table: RHash, block: Block, value: Value) -> Value:
    initialize(world, table, None, value)
    return value


@HASH.method("default_proc")
def default_proc(world: World, table: RHash, block: Block) -> Block:
    return table.default_proc


@HASH.method("default_proc=")
def set_default_proc(world: World, table: RHash, block: Block, code: Value) -> Value:
    if code is not None and not isinstance(code, RProc):
        raise type_error(f"wrong argument type {class_name(code)} (expected Proc)")
    if code and code.is_lambda and code.arity() not in (2, -1, -2, -3):
        raise type_error(f"default_proc takes two arguments (2 for {max(code.arity(), ~code.arity())})")
    initialize(world, table, code)
    return code


@HASH.method("[]")
def get(world: World, table: RHash, block: Block, key: Value) -> Value:
    return hashing.get(world, table, key)


@HASH.method("[]=", "store")
def store(world: World, table: RHash, block: Block, key: Value, value: Value) -> Value:
    hashing.store(world, table, key, value)
    return value


@HASH.method("fetch")
def fetch(world: World, table: RHash, block: Block, key: Value, default: Value = MISSING) -> Value:
    if (value := hashing.fetch(world, table, key)) is not MISSING:
        return value
    if block:
        return block.one(key)
    if default is MISSING:
        raise CoreError("KeyError", f"Key not found: {inspect(world, key)}")
    return default


@HASH.method("fetch_values")
def fetch_values(world: World, table: RHash, block: Block, *keys: Value) -> RArray:
    return world.array([fetch(world, table, block, key) for key in keys])


@HASH.method("values_at")
def values_at(world: World, table: RHash, block: Block, *keys: Value) -> RArray:
    return world.array([hashing.get(world, table, key) for key in keys])


@HASH.method("key?", "has_key?", "include?", "member?")
def has_key(world: World, table: RHash, block: Block, key: Value) -> bool:
    return hashing.fetch(world, table, key) is not MISSING


@HASH.method("assoc")
def pair_with_key(world: World, table: RHash, block: Block, key: Value) -> RArray | None:
    return None if (value := hashing.fetch(world, table, key)) is MISSING else world.array([key, value])


@HASH.method("rassoc")
def pair_with_value(world: World, table: RHash, block: Block, wanted: Value) -> RArray | None:
    for key, value in hashing.pairs(world, table):
        world.charge(gas.STEP)
        if equal(world, wanted, value):
            return world.array([key, value])
    return None


@HASH.method("value?", "has_value?")
def has_value(world: World, table: RHash, block: Block, wanted: Value) -> bool:
    return pair_with_value(world, table, None, wanted) is not None


@HASH.method("key")
def key_of(world: World, table: RHash, block: Block, wanted: Value) -> Value:
    pair = pair_with_value(world, table, None, wanted)
    return pair.items[0] if pair else None


@HASH.method("size", "length")
def size(world: World, table: RHash, block: Block) -> int:
    return len(table.entries)


@HASH.method("empty?")
def is_empty(world: World, table: RHash, block: Block) -> bool:
    return not table.entries


def _define_column(name: str, column: int) -> None:
    @HASH.method(name + "s")
    def gather(world: World, table: RHash, block: Block) -> RArray:
        return world.array([pair[column] for pair in hashing.pairs(world, table)])

    @HASH.iterator("each_" + name)
    def each(world: World, table: RHash, block: RProc) -> RHash:
        for pair in hashing.pairs(world, table):
            block.one(pair[column])
        return table


_define_column("key", 0)
_define_column("value", 1)


@HASH.method("flatten")
def flatten_pairs(world: World, table: RHash, block: Block, depth: Value = 1) -> RArray:
    return flatten(world, world.array(list(_elements(world, table))), None, depth)


@HASH.method("to_proc")
def to_proc(world: World, table: RHash, block: Block) -> RProc:
    return NativeProc(world, lambda arguments, _, __: world.dispatch(table, "[]", arguments), True, arity=1)


def _is_within(world: World, table: RHash, other: RHash, same: Callable[[World, Value, Value], bool]) -> bool:
    for key, value in hashing.pairs(world, table):
        counterpart = hashing.fetch(world, other, key)
        if counterpart is MISSING or not same(world, value, counterpart):
            return False
    return True


def _define_equality(name: str, same: Callable[[World, Value, Value], bool]) -> None:
    @HASH.method(name)
    def test(world: World, table: RHash, block: Block, other: Value) -> bool:
        if type(other) is not RHash or len(table.entries) != len(other.entries):
            return False
        with world.visit((same, table, other)) as is_first:
            return table is other or (is_first and _is_within(world, table, other, same))


def _define_inclusion(name: str) -> None:
    @HASH.method(name)
    def test(world: World, table: RHash, block: Block, other: Value) -> bool:
        if type(other) is not RHash:
            raise type_error(f"can't convert {class_name(other)} to Hash")
        small, large = (table, other) if "<" in name else (other, table)
        return len(small.entries) < len(large.entries) + ("=" in name) and _is_within(
            world, small, large, equal
        )


_define_equality("==", equal)
_define_equality("eql?", eql)
for _name in ("<", "<=", ">", ">="):
    _define_inclusion(_name)


@HASH.method("hash")
def hash_of(world: World, table: RHash, block: Block) -> int:
    return combined_code(world, table, _elements(world, table), is_ordered=False)


@HASH.method("inspect", "to_s")
def inspect_hash(world: World, table: RHash, block: Block) -> RString:
    def entry(key: Value, value: Value) -> str:
        lead = f"{key}: " if type(key) is str else f"{inspect(world, key)} => "
        return world.string(lead + inspect(world, value)).text

    with world.visit(("inspect", table)) as is_first:
        texts = [entry(*pair) for pair in hashing.pairs(world, table)] if is_first else ["..."]
    return world.string("{" + joined(world, ", ", texts) + "}")


@HASH.method("deconstruct_keys")
def deconstruct_keys(world: World, table: RHash, block: Block, keys: Value) -> RHash:
    return table


@HASH.method("__pat_values")
def pattern_values(world: World, table: RHash, block: Block, keys: Value) -> Value:
    """The compiler calls this for a hash pattern. False if a key is missing."""
    values = [hashing.fetch(world, table, key) for key in to_items(keys).copy()]
    return not any(value is MISSING for value in values) and world.array(values)
