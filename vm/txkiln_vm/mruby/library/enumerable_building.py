"""Enumerable: the methods that build new collections."""

from collections.abc import Callable, Iterable

from txkiln_vm.mruby import gas
from txkiln_vm.mruby.library.enumerable import ENUMERABLE
from txkiln_vm.mruby.library.sorting import sorted_by_keys, sorted_values
from txkiln_vm.mruby.library.walking import answers, direct_elements, leading, walk, with_answers
from txkiln_vm.mruby.runtime import hashing
from txkiln_vm.mruby.runtime.comparing import matches
from txkiln_vm.mruby.runtime.conversions import to_count, to_index
from txkiln_vm.mruby.runtime.procs import Block, RProc
from txkiln_vm.mruby.runtime.signals import argument_error, type_error
from txkiln_vm.mruby.runtime.values import Pair, RArray, RHash, Value, class_name, truthy
from txkiln_vm.mruby.runtime.world import World


@ENUMERABLE.method("entries", "to_a")
def to_array(world: World, receiver: Value, block: Block) -> RArray:
    return world.array(answers(world, receiver))


@ENUMERABLE.iterator("collect", "map")
def collect(world: World, receiver: Value, block: RProc) -> RArray:
    return world.array(answers(world, receiver, block))


@ENUMERABLE.iterator("flat_map", "collect_concat")
def flat_map(world: World, receiver: Value, block: RProc) -> RArray:
    items: list[Value] = []
    for answer in answers(world, receiver, block):
        items += answers(world, answer) if world.method_of(answer, "each") else [answer]
    return world.array(items)


def chosen(world: World, receiver: Value, block: RProc, wanted: bool) -> list[Value]:
    if (elements := direct_elements(world, receiver)) is not None:
        run = block.one
        return [
            value
            for value in elements
            if ((answer := run(value)) is not None and answer is not False) is wanted
        ]
    return [value for value, answer in with_answers(world, receiver, block) if truthy(answer) is wanted]


@ENUMERABLE.iterator("find_all", "select", "filter")
def select(world: World, receiver: Value, block: RProc) -> RArray:
    return world.array(chosen(world, receiver, block, True))


@ENUMERABLE.iterator("reject")
def reject(world: World, receiver: Value, block: RProc) -> RArray:
    return world.array(chosen(world, receiver, block, False))


@ENUMERABLE.iterator("filter_map")
def filter_map(world: World, receiver: Value, block: RProc) -> RArray:
    return world.array(list(filter(truthy, answers(world, receiver, block))))


@ENUMERABLE.iterator("partition")
def partition(world: World, receiver: Value, block: RProc) -> RArray:
    pairs = with_answers(world, receiver, block)
    sides = ([value for value, answer in pairs if truthy(answer) is wanted] for wanted in (True, False))
    return world.array([world.array(side) for side in sides])


def _define_grep(name: str, wanted: bool) -> None:
    @ENUMERABLE.method(name)
    def grep(world: World, receiver: Value, block: Block, pattern: Value) -> RArray:
        found = (value for value in answers(world, receiver) if matches(world, pattern, value) is wanted)
        return world.array([block.one(value) if block else value for value in found])


_define_grep("grep", True)
_define_grep("grep_v", False)


@ENUMERABLE.method("drop")
def drop(world: World, receiver: Value, block: Block, size: Value) -> RArray:
    count = to_count(size, "attempt to drop negative size")
    return world.array(answers(world, receiver)[count:])


@ENUMERABLE.iterator("take_while")
def take_while(world: World, receiver: Value, block: RProc) -> RArray:
    taken: list[Value] = []
    walk(world, receiver, lambda value, answer: taken.append(value) if truthy(answer) else True, block)
    return world.array(taken)


@ENUMERABLE.iterator("drop_while")
def drop_while(world: World, receiver: Value, block: RProc) -> RArray:
    kept: list[Value] = []
    walk(
        world,
        receiver,
        lambda value, _: None if not kept and truthy(block.one(value)) else kept.append(value),
    )
    return world.array(kept)


@ENUMERABLE.method("sort")
def sort(world: World, receiver: Value, block: Block) -> RArray:
    return world.array(sorted_values(world, answers(world, receiver), block))


@ENUMERABLE.iterator("sort_by")
def sort_by(world: World, receiver: Value, block: RProc) -> RArray:
    values = answers(world, receiver)
    return world.array(sorted_by_keys(world, values, [block.one(value) for value in values]))


def grouped(world: World, pairs: Iterable[Pair]) -> list[tuple[Value, list[Value]]]:
    """Each distinct answer, with the elements that gave it."""
    positions = world.hash()
    groups: list[tuple[Value, list[Value]]] = []
    for value, key in pairs:
        position = hashing.fetch(world, positions, key)
        if isinstance(position, int):
            groups[position][1].append(value)
        else:
            hashing.store(world, positions, key, len(groups))
            groups.append((key, [value]))
    return groups


@ENUMERABLE.iterator("group_by")
def group_by(world: World, receiver: Value, block: RProc) -> RHash:
    groups = grouped(world, with_answers(world, receiver, block))
    return hashing.from_pairs(world, ((key, world.array(members)) for key, members in groups))


@ENUMERABLE.method("tally")
def tally(world: World, receiver: Value, block: Block) -> RHash:
    groups = grouped(world, with_answers(world, receiver))
    return hashing.from_pairs(world, ((key, len(members)) for key, members in groups))


@ENUMERABLE.method("uniq")
def unique(world: World, receiver: Value, block: Block) -> RArray:
    pairs = [(value, block.one(value) if block else value) for value in answers(world, receiver)]
    return world.array([members[0] for _, members in grouped(world, pairs)])


@ENUMERABLE.method("to_h")
def to_hash(world: World, receiver: Value, block: Block) -> RHash:
    table = world.hash()
    for value in answers(world, receiver):
        pair = block.one(value) if block else value
        is_array = type(receiver) is RArray  # whose own `to_h` words these differently in mruby
        if type(pair) is not RArray:
            raise type_error(
                f"wrong element type {class_name(pair)}{'' if is_array else ' (expected Array)'}"
            )
        if len(pair.items) != 2:
            lead = "" if is_array else "element has "
            raise argument_error(f"{lead}wrong array length (expected 2, was {len(pair.items)})")
        hashing.store(world, table, *pair.items)
    return table


@ENUMERABLE.method("zip")
def zip_with(world: World, receiver: Value, block: Block, *others: Value) -> RArray | None:
    for other in others:
        if not world.method_of(other, "each"):
            raise type_error(f"wrong argument type {class_name(other)} (must respond to :each)")
    values = answers(world, receiver)
    columns = [leading(world, other, len(values)) for other in others]
    rows: list[Value] = []
    for position, value in enumerate(values):
        world.charge(gas.STEP * len(columns))
        row = world.array(
            [value, *(column[position] if position < len(column) else None for column in columns)]
        )
        rows.append(block.one(row) if block else row)
    return None if block else world.array(rows)


def _define_windows(name: str, complaint: str, advance: Callable[[list[Value]], None]) -> None:
    @ENUMERABLE.method(name)
    def each_window(world: World, receiver: Value, block: Block, size: Value) -> Value:
        if (width := to_index(size)) <= 0:
            raise argument_error(complaint)
        if block is None:
            return world.send(receiver, "to_enum", name, width)
        window: list[Value] = []

        def visit(value: Value, answer: Value) -> None:
            window.append(value)
            if len(window) >= width:
                full = world.array(window.copy())
                advance(window)
                block.one(full)

        walk(world, receiver, visit)
        if window and advance is list.clear:
            block.one(world.array(window.copy()))
        return None


def _slide(window: list[Value]) -> None:
    del window[0]


_define_windows("each_slice", "invalid slice size", list.clear)
_define_windows("each_cons", "invalid size", _slide)
