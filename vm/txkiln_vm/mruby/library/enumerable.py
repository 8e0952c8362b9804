"""Enumerable: searching, testing and folding."""

from collections.abc import Callable
from itertools import count as counter

from txkiln_vm.mruby.library.hash_codes import combined_code
from txkiln_vm.mruby.library.walking import answers, leading, walk, with_answers
from txkiln_vm.mruby.runtime.comparing import compare, equal, matches, sign
from txkiln_vm.mruby.runtime.conversions import to_count, to_index
from txkiln_vm.mruby.runtime.core import CoreClass
from txkiln_vm.mruby.runtime.operations import operate
from txkiln_vm.mruby.runtime.procs import Block, RProc
from txkiln_vm.mruby.runtime.values import MISSING, SMALL_BITS, RArray, Value, truthy
from txkiln_vm.mruby.runtime.world import World

ENUMERABLE = CoreClass.module("Enumerable")


def _tally(world: World, receiver: Value, block: Block, pattern: Value, wanted: bool, enough: int) -> int:
    """How many elements pass the test, or fail it, counting no further than needed."""
    found = 0

    def visit(value: Value, answer: Value) -> bool:
        nonlocal found
        found += (truthy(answer) if pattern is MISSING else matches(world, pattern, value)) == wanted
        return found >= enough

    walk(world, receiver, visit, block if pattern is MISSING else None)
    return found


def _define_quantifier(name: str, wanted: bool, enough: int, expected: int) -> None:
    @ENUMERABLE.method(name)
    def test(world: World, receiver: Value, block: Block, pattern: Value = MISSING) -> bool:
        return _tally(world, receiver, block, pattern, wanted, enough) == expected


_define_quantifier("all?", False, enough=1, expected=0)
_define_quantifier("any?", True, enough=1, expected=1)
_define_quantifier("none?", True, enough=1, expected=0)
_define_quantifier("one?", True, enough=2, expected=1)


@ENUMERABLE.method("count")
def count(world: World, receiver: Value, block: Block, wanted: Value = MISSING) -> int:
    if block:
        return sum(map(truthy, answers(world, receiver, block)))
    if wanted is MISSING:
        return len(
            receiver.items if type(receiver) is RArray and not receiver.cls else answers(world, receiver)
        )
    return sum(equal(world, value, wanted) for value in answers(world, receiver))


@ENUMERABLE.method("include?", "member?")
def includes(world: World, receiver: Value, block: Block, wanted: Value) -> bool:
    return walk(world, receiver, lambda value, answer: equal(world, value, wanted))


def _search(
    world: World, receiver: Value, block: Block, test: Callable[[Value], bool]
) -> tuple[int, Value] | None:
    position, latest = -1, None

    def visit(value: Value, answer: Value) -> bool:
        nonlocal position, latest
        position, latest = position + 1, value
        return test(answer)

    return (position, latest) if walk(world, receiver, visit, block) else None


@ENUMERABLE.iterator("detect", "find")
def find(world: World, receiver: Value, block: RProc, fallback: Value = None) -> Value:
    if found := _search(world, receiver, block, truthy):
        return found[1]
    return None if fallback is None else world.send(fallback, "call")


@ENUMERABLE.method("find_index")
def find_index(world: World, receiver: Value, block: Block, wanted: Value = MISSING) -> Value:
    if block is None and wanted is MISSING:
        return world.send(receiver, "to_enum", "find_index")
    found = _search(world, receiver, block, truthy if block else lambda value: equal(world, value, wanted))
    return found[0] if found else None


@ENUMERABLE.method("first")
def first(world: World, receiver: Value, block: Block, size: Value = MISSING) -> Value:
    return (
        next(iter(leading(world, receiver, 1)), None)
        if size is MISSING
        else take(world, receiver, None, size)
    )


@ENUMERABLE.method("take")
def take(world: World, receiver: Value, block: Block, size: Value) -> RArray:
    return world.array(leading(world, receiver, to_count(size, "attempt to take negative size")))


@ENUMERABLE.method("inject", "reduce")
def inject(
    world: World, receiver: Value, block: Block, first: Value = MISSING, second: Value = MISSING
) -> Value:
    """As in mruby, a symbol in the last place names a method even if there is a block."""
    total, operator = (MISSING, first) if second is MISSING and type(first) is str else (first, second)

    def visit(value: Value, answer: Value) -> None:
        nonlocal total
        if total is MISSING:
            total = value
        elif type(operator) is str:
            total = world.dispatch(total, operator, (value,))
        elif block:
            total = block.two(total, value)
        else:
            raise world.no_method(None, "call", (total, value), "undefined method")

    walk(world, receiver, visit)
    return None if total is MISSING else total


@ENUMERABLE.method("sum")
def add_up(world: World, receiver: Value, block: Block, total: Value = 0) -> Value:
    def visit(value: Value, answer: Value) -> None:
        nonlocal total
        if type(total) is int and type(answer) is int and (total + answer).bit_length() <= SMALL_BITS:
            total += answer
        else:
            total = operate(world, "1.+", total, answer)

    walk(world, receiver, visit, block)
    return total


def _extreme(world: World, keys: list[Value], side: int, block: Block = None) -> int | None:
    """The position of the first of the greatest keys, or of the least if `side` is -1."""
    best = 0
    for position in range(1, len(keys)):
        key, rival = keys[position], keys[best]
        if (result := sign(block.two(key, rival)) if block else compare(world, key, rival)) is None:
            raise world.no_method(
                None, ">" if side > 0 else "<", (0,), "undefined method"
            )  # as mruby words it
        best = position if result == side else best
    return best if keys else None


def _define_extremes(name: str, *sides: int) -> None:
    def pick(world: World, values: list[Value], keys: list[Value], block: Block) -> Value:
        positions = [_extreme(world, keys, side, block) for side in sides]
        found = [None if position is None else values[position] for position in positions]
        return world.array(found) if len(found) > 1 else found[0]

    @ENUMERABLE.method(name)
    def by_order(world: World, receiver: Value, block: Block) -> Value:
        values = answers(world, receiver)
        return pick(world, values, values, block)

    @ENUMERABLE.iterator(name + "_by")
    def by_key(world: World, receiver: Value, block: RProc) -> Value:
        pairs = with_answers(world, receiver, block)
        return pick(world, [value for value, _ in pairs], [key for _, key in pairs], None)


_define_extremes("min", -1)
_define_extremes("max", 1)
_define_extremes("minmax", -1, 1)


@ENUMERABLE.method("hash")
def hash_of(world: World, receiver: Value, block: Block) -> int:
    return combined_code(world, receiver, answers(world, receiver))


def _run_for_each(world: World, receiver: Value, run: Callable[[Value], Value]) -> None:
    def visit(value: Value, answer: Value) -> None:
        run(value)

    walk(world, receiver, visit)


@ENUMERABLE.iterator("each_with_index")
def each_with_index(world: World, receiver: Value, block: RProc) -> Value:
    positions = counter()
    _run_for_each(world, receiver, lambda value: block.two(value, next(positions)))
    return receiver


@ENUMERABLE.iterator("each_with_object")
def each_with_object(world: World, receiver: Value, block: RProc, memo: Value) -> Value:
    _run_for_each(world, receiver, lambda value: block.two(value, memo))
    return memo


@ENUMERABLE.iterator("each_entry")
def each_entry(world: World, receiver: Value, block: RProc) -> Value:
    _run_for_each(world, receiver, block.one)
    return receiver


@ENUMERABLE.iterator("reverse_each")
def reverse_each(world: World, receiver: Value, block: RProc) -> Value:
    for value in reversed(answers(world, receiver)):
        block.one(value)
    return receiver


@ENUMERABLE.iterator("cycle")
def cycle(world: World, receiver: Value, block: RProc, times: Value = None) -> None:
    rounds = None if times is None else to_index(times)
    values = (
        [value for value, _ in with_answers(world, receiver, block)] if rounds is None or rounds > 0 else []
    )
    for _ in (counter() if rounds is None else range(rounds - 1)) if values else ():
        for value in values:
            block.one(value)
