"""Set. It keeps the order of insertion, where mruby's order follows its hash function."""

from collections.abc import Iterable

from txkiln_vm.mruby import gas
from txkiln_vm.mruby.library.array import join_values
from txkiln_vm.mruby.library.enumerable_building import chosen, grouped
from txkiln_vm.mruby.library.hash_codes import combined_code
from txkiln_vm.mruby.library.walking import answers, each_of, with_answers
from txkiln_vm.mruby.runtime import classes, hashing
from txkiln_vm.mruby.runtime.conversions import inspect, joined, to_text
from txkiln_vm.mruby.runtime.core import CoreClass
from txkiln_vm.mruby.runtime.modules import RModule
from txkiln_vm.mruby.runtime.procs import Block, RProc
from txkiln_vm.mruby.runtime.signals import CoreError, argument_error
from txkiln_vm.mruby.runtime.values import MISSING, Heap, RHash, RString, Value, class_name
from txkiln_vm.mruby.runtime.world import World

_DEEPEST_FLATTENING = 16


class RSet(Heap):
    __slots__ = ("table",)

    def __init__(self, cls: RModule) -> None:
        super().__init__(cls)
        self.table = RHash()


SET = CoreClass("Set", includes=("Enumerable",), allocate=lambda world, cls: RSet(cls))


@each_of(SET)
def elements(world: World, members: RSet) -> list[Value]:
    return [key for key, _ in hashing.pairs(world, members.table)]


def _set_argument(value: Value) -> RSet:
    if isinstance(value, RSet):
        return value
    raise argument_error("value must be a set")


def _enumerated(world: World, source: Value, block: Block = None) -> list[Value]:
    if not world.method_of(source, "each"):
        raise argument_error("value must be enumerable")
    return answers(world, source, block)


def _like(world: World, model: RSet, values: Iterable[Value]) -> RSet:
    return from_values(world, world.class_of(model).real_class(), None, *values)


@SET.singleton("[]")
def from_values(world: World, cls: RModule, block: Block, *values: Value) -> RSet:
    return add_all(world, _set_argument(classes.allocate(world, cls)), None, *values)


@SET.private("initialize", "initialize_copy")
def initialize(world: World, members: RSet, block: Block, source: Value = None) -> RSet:
    return add_all(world, members, None, *(() if source is None else _enumerated(world, source, block)))


@SET.method("add", "<<")
def add(world: World, members: RSet, block: Block, value: Value) -> RSet:
    members.check_mutable()
    hashing.store(world, members.table, value, True)
    return members


@SET.method("add_all")
def add_all(world: World, members: RSet, block: Block, *values: Value) -> RSet:
    for value in values:
        add(world, members, None, value)
    return members


@SET.method("add?")
def add_if_new(world: World, members: RSet, block: Block, value: Value) -> RSet | None:
    return None if includes(world, members, None, value) else add(world, members, None, value)


@SET.method("delete?")
def delete_if_present(world: World, members: RSet, block: Block, value: Value) -> RSet | None:
    members.check_mutable()
    return None if hashing.remove(world, members.table, value) is MISSING else members


@SET.method("delete", "delete_all")
def delete(world: World, members: RSet, block: Block, *values: Value) -> RSet:
    for value in values:
        delete_if_present(world, members, None, value)
    return members


@SET.method("include?", "member?", "===")
def includes(world: World, members: RSet, block: Block, value: Value) -> bool:
    return hashing.fetch(world, members.table, value) is not MISSING


@SET.method("include_all?")
def includes_all(world: World, members: RSet, block: Block, *values: Value) -> bool:
    return all(includes(world, members, None, value) for value in values)


@SET.method("include_any?")
def includes_any(world: World, members: RSet, block: Block, *values: Value) -> bool:
    return any(includes(world, members, None, value) for value in values)


@SET.method("size", "length")
def size(world: World, members: RSet, block: Block) -> int:
    return len(members.table.entries)


@SET.method("empty?")
def is_empty(world: World, members: RSet, block: Block) -> bool:
    return not members.table.entries


@SET.method("clear")
def clear(world: World, members: RSet, block: Block) -> RSet:
    members.check_mutable()
    members.table = world.hash()
    return members


@SET.method("merge")
def merge(world: World, members: RSet, block: Block, source: Value) -> RSet:
    return add_all(world, members, None, *_enumerated(world, source))


@SET.method("subtract")
def subtract(world: World, members: RSet, block: Block, source: Value) -> RSet:
    return delete(world, members, None, *_enumerated(world, source))


@SET.method("replace")
def replace(world: World, members: RSet, block: Block, source: Value) -> RSet:
    values = _enumerated(world, source)
    return add_all(world, clear(world, members, None), None, *values)


@SET.method("union", "|", "+")
def union(world: World, members: RSet, block: Block, source: Value) -> RSet:
    return merge(world, _like(world, members, elements(world, members)), None, source)


@SET.method("difference", "-")
def difference(world: World, members: RSet, block: Block, source: Value) -> RSet:
    return subtract(world, _like(world, members, elements(world, members)), None, source)


@SET.method("intersection", "&")
def intersection(world: World, members: RSet, block: Block, source: Value) -> RSet:
    shared = [value for value in _enumerated(world, source) if includes(world, members, None, value)]
    return _like(world, members, shared)


@SET.method("^")
def exclusive_union(world: World, members: RSet, block: Block, source: Value) -> RSet:
    other = _like(world, members, _enumerated(world, source))
    return subtract(
        world, union(world, members, None, other), None, intersection(world, members, None, other)
    )


@SET.method("intersect?")
def intersects(world: World, members: RSet, block: Block, other: Value) -> bool:
    return includes_any(world, members, None, *elements(world, _set_argument(other)))


@SET.method("disjoint?")
def is_disjoint(world: World, members: RSet, block: Block, other: Value) -> bool:
    return not intersects(world, members, None, other)


@SET.method("<=>")
def compare(world: World, members: RSet, block: Block, other: Value) -> int | None:
    if not isinstance(other, RSet):
        return None
    surplus = len(members.table.entries) - len(other.table.entries)
    small, large = (members, other) if surplus < 0 else (other, members)
    return (
        (surplus > 0) - (surplus < 0) if includes_all(world, large, None, *elements(world, small)) else None
    )


def _define_relation(names: tuple[str, ...], *accepted: int) -> None:
    @SET.method(*names)
    def test(world: World, members: RSet, block: Block, other: Value) -> bool:
        return compare(world, members, None, other if accepted == (0,) else _set_argument(other)) in accepted


_define_relation(("==", "eql?"), 0)
_define_relation(("subset?", "<="), -1, 0)
_define_relation(("proper_subset?", "<"), -1)
_define_relation(("superset?", ">="), 0, 1)
_define_relation(("proper_superset?", ">"), 1)


def _define_filters(reporting: tuple[str, ...], silent: str, wanted: bool) -> None:
    @SET.iterator(*reporting)
    def keep(world: World, members: RSet, block: RProc) -> RSet | None:
        doomed = chosen(world, members, block, not wanted)
        return delete(world, members, None, *doomed) if doomed else None

    @SET.iterator(silent)
    def keep_silently(world: World, members: RSet, block: RProc) -> RSet:
        return keep(world, members, block) or members


_define_filters(("select!", "filter!"), "keep_if", True)
_define_filters(("reject!",), "delete_if", False)


@SET.iterator("collect!", "map!")
def map_in_place(world: World, members: RSet, block: RProc) -> RSet:
    return replace(world, members, None, world.array(answers(world, members, block)))


@SET.iterator("classify")
def classify(world: World, members: RSet, block: RProc) -> RHash:
    groups = grouped(world, with_answers(world, members, block))
    return hashing.from_pairs(world, ((key, _like(world, members, values)) for key, values in groups))


@SET.iterator("divide")
def divide(world: World, members: RSet, block: RProc) -> RSet:
    if block.arity() == 2:
        raise CoreError("NotImplementedError", "Set#divide with 2 arity block is not implemented.")
    return _like(world, members, [part for _, part in hashing.pairs(world, classify(world, members, block))])


@SET.method("flatten")
def flatten(world: World, members: RSet, block: Block) -> RSet:
    flat = _like(world, members, ())
    waiting = [(members, 0)]
    while waiting:
        inner, depth = waiting.pop()
        if depth > _DEEPEST_FLATTENING:
            raise argument_error("flatten recursion depth too deep")
        values = elements(world, inner)
        world.charge(gas.NEW_ARRAY * (1 + len(values)))
        waiting += [(value, depth + 1) for value in values if isinstance(value, RSet)]
        add_all(world, flat, None, *(value for value in values if not isinstance(value, RSet)))
    return flat


@SET.method("flatten!")
def flatten_in_place(world: World, members: RSet, block: Block) -> RSet | None:
    is_nested = any(isinstance(value, RSet) for value in elements(world, members))
    return replace(world, members, None, flatten(world, members, None)) if is_nested else None


@SET.method("hash")
def hash_of(world: World, members: RSet, block: Block) -> int:
    return combined_code(world, members, elements(world, members), is_ordered=False)


@SET.method("join")
def join(world: World, members: RSet, block: Block, separator: Value = None) -> RString:
    mark = "" if separator is None else to_text(separator)
    return world.string(join_values(world, members, elements(world, members), mark))


@SET.method("inspect", "to_s")
def inspect_set(world: World, members: RSet, block: Block) -> RString:
    with world.visit(("inspect", members)) as is_first:
        texts = [inspect(world, value) for value in elements(world, members)] if is_first else ["..."]
    return world.string(f"{class_name(members)}[{joined(world, ', ', texts)}]")
