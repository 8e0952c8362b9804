"""Enumerator::Lazy."""

from collections.abc import Callable
from itertools import count as counter
from typing import TypeAlias

from txkiln_vm.mruby.library import enumerator
from txkiln_vm.mruby.library.enumerable import ENUMERABLE
from txkiln_vm.mruby.library.enumerable_building import to_array
from txkiln_vm.mruby.library.enumerator import YIELDER, ProcHolder, REnumerator, generated
from txkiln_vm.mruby.library.kernel import stop_result
from txkiln_vm.mruby.library.walking import walk
from txkiln_vm.mruby.runtime import hashing
from txkiln_vm.mruby.runtime.comparing import matches
from txkiln_vm.mruby.runtime.conversions import to_index
from txkiln_vm.mruby.runtime.core import CoreClass
from txkiln_vm.mruby.runtime.procs import Block, RProc, required
from txkiln_vm.mruby.runtime.signals import CoreError, Raise
from txkiln_vm.mruby.runtime.values import MISSING, Value, truthy
from txkiln_vm.mruby.runtime.world import World

LAZY = CoreClass("Enumerator::Lazy", "Enumerator")
LAZY.method("force")(to_array)

# Starts one pass. What it returns takes each element and the block to pass results to, and says when to stop.
Stage: TypeAlias = Callable[[], Callable[[Value, RProc], bool]]


def _staged(world: World, source: Value, stage: Stage) -> REnumerator:
    def run(emit: RProc) -> None:
        step = stage()
        try:
            walk(world, source, lambda value, answer: step(value, emit))
        except (Raise, CoreError) as signal:
            stop_result(world, signal)

    return generated(world, run, LAZY.name)


def _passing(world: World, source: Value, make: Callable[[], Callable[[Value], Value]]) -> REnumerator:
    """A stage that turns each element into another, or drops it with MISSING."""

    def stage() -> Callable[[Value, RProc], bool]:
        convert = make()

        def step(value: Value, emit: RProc) -> bool:
            if (result := convert(value)) is not MISSING:
                emit.one(result)
            return False

        return step

    return _staged(world, source, stage)


def _filtered(world: World, source: Value, keeps: Callable[[Value], bool]) -> REnumerator:
    return _passing(world, source, lambda: lambda value: value if keeps(value) else MISSING)


@ENUMERABLE.method("lazy")
def lazy(world: World, receiver: Value, block: Block) -> REnumerator:
    return _filtered(world, receiver, lambda value: True)


@LAZY.private("initialize")
def initialize(world: World, receiver: REnumerator, block: Block, source: Value) -> None:
    def step(value: Value, emit: RProc) -> bool:
        required(block).two(ProcHolder(world.core(YIELDER.name), emit), value)
        return False

    receiver.subject = (_staged(world, source, lambda: step) if block else lazy(world, source, None)).subject


@LAZY.method("to_enum", "enum_for")
def to_enumerator(
    world: World, receiver: Value, block: Block, method: Value = "each", *rest: Value
) -> REnumerator:
    result = enumerator.to_enumerator(world, receiver, None, method, *rest)
    result.cls = world.core(LAZY.name)
    return result


@LAZY.method("map", "collect")
def collect(world: World, receiver: Value, block: Block) -> REnumerator:
    return _passing(world, receiver, lambda: required(block).one)


def _define_filters(by_block: tuple[str, ...], by_pattern: str, wanted: bool) -> None:
    @LAZY.method(*by_block)
    def select(world: World, receiver: Value, block: Block) -> REnumerator:
        return _filtered(world, receiver, lambda value: truthy(required(block).one(value)) is wanted)

    @LAZY.method(by_pattern)
    def grep(world: World, receiver: Value, block: Block, pattern: Value) -> REnumerator:
        return _filtered(world, receiver, lambda value: matches(world, pattern, value) is wanted)


_define_filters(("select", "find_all"), "grep", True)
_define_filters(("reject",), "grep_v", False)


@LAZY.method("flat_map", "collect_concat")
def flat_map(world: World, receiver: Value, block: Block) -> REnumerator:
    def step(value: Value, emit: RProc) -> bool:
        if world.method_of(result := required(block).one(value), "each"):
            world.dispatch(result, "each", (), None, emit)
        else:
            emit.one(result)
        return False

    return _staged(world, receiver, lambda: step)


@LAZY.method("take")
def take(world: World, receiver: Value, block: Block, size: Value) -> REnumerator:
    count = to_index(size)

    def stage() -> Callable[[Value, RProc], bool]:
        taken = counter(1)

        def step(value: Value, emit: RProc) -> bool:
            emit.one(value)
            return next(taken) >= count

        return step

    return _staged(world, receiver if count > 0 else world.array([]), stage)


@LAZY.method("take_while")
def take_while(world: World, receiver: Value, block: Block) -> REnumerator:
    def step(value: Value, emit: RProc) -> bool:
        if goes_on := truthy(required(block).one(value)):
            emit.one(value)
        return not goes_on

    return _staged(world, receiver, lambda: step)


@LAZY.method("drop")
def drop(world: World, receiver: Value, block: Block, size: Value) -> REnumerator:
    count = to_index(size)

    def make() -> Callable[[Value], Value]:
        seen = counter()
        return lambda value: value if next(seen) >= count else MISSING

    return _passing(world, receiver, make)


@LAZY.method("drop_while")
def drop_while(world: World, receiver: Value, block: Block) -> REnumerator:
    def make() -> Callable[[Value], Value]:
        is_dropping = True

        def convert(value: Value) -> Value:
            nonlocal is_dropping
            is_dropping = is_dropping and truthy(required(block).one(value))
            return MISSING if is_dropping else value

        return convert

    return _passing(world, receiver, make)


@LAZY.method("uniq")
def unique(world: World, receiver: Value, block: Block) -> REnumerator:
    def make() -> Callable[[Value], Value]:
        seen = world.hash()

        def convert(value: Value) -> Value:
            count = len(seen.entries)
            hashing.store(world, seen, block.one(value) if block else value, True)
            return value if len(seen.entries) > count else MISSING

        return convert

    return _passing(world, receiver, make)


@LAZY.method("zip")
def zip_with(world: World, receiver: Value, block: Block, *others: Value) -> REnumerator:
    def make() -> Callable[[Value], Value]:
        partners = [world.send(other, "each") for other in others]

        def convert(value: Value) -> Value:
            row = world.array([value, *(world.send(partner, "next") for partner in partners)])
            return block.one(row) if block else row

        return convert

    return _passing(world, receiver, make)
