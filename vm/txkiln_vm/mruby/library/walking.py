"""How the core library goes through a collection: by its `each`, or directly if that is the built-in one."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeAlias, TypeVar

from txkiln_vm.mruby import gas
from txkiln_vm.mruby.runtime.core import CoreClass
from txkiln_vm.mruby.runtime.modules import Method
from txkiln_vm.mruby.runtime.procs import Block, NativeProc, RProc, with_keywords
from txkiln_vm.mruby.runtime.signals import CoreError, Escape
from txkiln_vm.mruby.runtime.values import Pair, RHash, Value
from txkiln_vm.mruby.runtime.world import World

Source = TypeVar("Source", bound=Callable[[World, Any], Iterable[Value]])

# From an element and the block's answer for it. A true result ends the walk.
Visitor: TypeAlias = Callable[[Value, Value], object]

_SOURCES: dict[Method | None, Callable[[World, Any], Iterable[Value]]] = {}


def each_of(cls: CoreClass, *aliases: str) -> Callable[[Source], Source]:
    """Defines a class's `each` from a function that gives the elements."""

    def register(source: Source) -> Source:
        @cls.iterator("each", *aliases)
        def each(world: World, receiver: Value, block: RProc) -> Value:
            run = block.one
            for value in source(world, receiver):
                run(value)
            return receiver

        _SOURCES[cls.methods["each"]] = source
        return source

    return register


def direct_elements(world: World, receiver: Value) -> Iterable[Value] | None:
    source = _SOURCES.get(world.method_of(receiver, "each"))
    return source(world, receiver) if source else None


def packed(world: World, arguments: Sequence[Value]) -> Value:
    """What was yielded, as one value."""
    return arguments[0] if len(arguments) == 1 else world.array(list(arguments)) if arguments else None


def native_block(world: World, code: Callable[[Sequence[Value]], Value]) -> RProc:
    return NativeProc(world, lambda arguments, keywords, block: code(with_keywords(arguments, keywords)))


def walk(world: World, receiver: Value, visit: Visitor, block: Block = None) -> bool:
    """Whether the visitor ended it. With no block, each element is its own answer."""
    world.charge(gas.DYNAMIC_SEND)
    if (elements := direct_elements(world, receiver)) is None:
        return _walk_by_each(world, receiver, visit, block)
    for value in elements:
        world.charge(2 * gas.STEP)
        if visit(value, block.one(value) if block else value):
            return True
    return False


def _walk_by_each(world: World, receiver: Value, visit: Visitor, block: Block) -> bool:
    def take(arguments: Sequence[Value], keywords: RHash | None, _: Block) -> Value:
        arguments = with_keywords(arguments, keywords)
        value = packed(world, arguments)
        if visit(value, block.call(arguments) if block else value):
            raise Escape(taker) if is_running else CoreError("LocalJumpError", "break from proc-closure")
        return None

    taker, is_running = NativeProc(world, take), True
    try:
        world.dispatch(receiver, "each", (), None, taker)
    except Escape as signal:
        if signal.target is not taker:
            raise
        world.charge(gas.UNWIND)
        return True
    finally:
        is_running = False
    return False


def answers(world: World, receiver: Value, block: Block = None) -> list[Value]:
    """The block's answer for each element, or the elements themselves."""
    if block and (elements := direct_elements(world, receiver)) is not None:
        run = block.one
        return [run(value) for value in elements]
    found: list[Value] = []
    walk(world, receiver, lambda value, answer: found.append(answer), block)
    return found.copy()  # `each` may have kept its block


def with_answers(world: World, receiver: Value, block: Block = None) -> list[Pair]:
    found: list[Pair] = []
    walk(world, receiver, lambda value, answer: found.append((value, answer)), block)
    return found.copy()


def leading(world: World, receiver: Value, count: int) -> list[Value]:
    """No element past these is produced."""
    found: list[Value] = []

    def take(value: Value, answer: Value) -> bool:
        found.append(value)
        return len(found) >= count

    if count:
        walk(world, receiver, take)
    return found.copy()
