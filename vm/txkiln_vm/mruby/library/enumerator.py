"""Enumerator, with its Yielder, Generator and Chain, and the methods that make one."""

from collections.abc import Callable, Iterator, Sequence
from itertools import count as counter

from txkiln_vm.mruby import gas
from txkiln_vm.mruby.library.enumerable import ENUMERABLE
from txkiln_vm.mruby.library.fiber import RFiber, suspend
from txkiln_vm.mruby.library.kernel import stop_result
from txkiln_vm.mruby.library.objects import KERNEL
from txkiln_vm.mruby.library.walking import direct_elements, native_block, packed, walk
from txkiln_vm.mruby.runtime import hashing
from txkiln_vm.mruby.runtime.comparing import equal
from txkiln_vm.mruby.runtime.conversions import display, inspect, joined, to_index, to_symbol
from txkiln_vm.mruby.runtime.core import CoreClass
from txkiln_vm.mruby.runtime.modules import RModule
from txkiln_vm.mruby.runtime.procs import Block, RProc, required
from txkiln_vm.mruby.runtime.signals import CoreError, Raise, arity_error, type_error
from txkiln_vm.mruby.runtime.values import MISSING, Heap, RArray, RHash, RString, Value, class_name, truthy
from txkiln_vm.mruby.runtime.world import World


class REnumerator(Heap):
    """A call that waits for a block. For `next`, a fiber makes that call, unless a cursor will do."""

    __slots__ = ("arguments", "cursor", "fed", "fiber", "keywords", "method", "peeked", "result", "subject")

    def __init__(
        self, cls: RModule, subject: Value = None, method: str = "each", arguments: Sequence[Value] = ()
    ) -> None:
        super().__init__(cls)
        self.subject = subject
        self.method = method
        self.arguments = arguments
        self.keywords: RHash | None = None
        self.fiber: RFiber | None = None
        self.cursor: Iterator[Value] | None = None
        self.peeked: RArray | None = None
        self.fed: Value = MISSING
        self.result: Value = MISSING  # of the call, once it has ended

    def run(self, world: World, block: Block, *more: Value) -> Value:
        keywords = self.keywords and hashing.copy_entries(world, self.keywords, world.hash())
        return world.dispatch(self.subject, self.method, (*self.arguments, *more), keywords, block)


class ProcHolder(Heap):
    """A Yielder or a Generator."""

    __slots__ = ("code",)

    def __init__(self, cls: RModule, code: Block = None) -> None:
        super().__init__(cls)
        self.code = code


class RChain(Heap):
    __slots__ = ("parts",)

    def __init__(self, cls: RModule, parts: Sequence[Value] = ()) -> None:
        super().__init__(cls)
        self.parts = parts


ENUMERATOR = CoreClass("Enumerator", includes=("Enumerable",), allocate=lambda world, cls: REnumerator(cls))
YIELDER = CoreClass("Enumerator::Yielder", allocate=lambda world, cls: ProcHolder(cls))
GENERATOR = CoreClass("Enumerator::Generator", includes=("Enumerable",), allocate=YIELDER.allocate)
CHAIN = CoreClass("Enumerator::Chain", includes=("Enumerable",), allocate=lambda world, cls: RChain(cls))


def generated(world: World, produce: Callable[[RProc], Value], cls: str = "Enumerator") -> REnumerator:
    """An enumerator of what a Python function passes to the block that it is given."""

    def start(arguments: Sequence[Value]) -> Value:
        yielder = arguments[0]
        return produce(required(yielder.code if isinstance(yielder, ProcHolder) else None))

    world.charge(6 * gas.NEW_PROC)
    return REnumerator(world.core(cls), ProcHolder(world.core(GENERATOR.name), native_block(world, start)))


@KERNEL.method("to_enum", "enum_for")
def to_enumerator(
    world: World,
    receiver: Value,
    block: Block,
    method: Value = "each",
    *rest: Value,
    keywords: RHash | None = None,
) -> REnumerator:
    world.charge(gas.NEW_OBJECT)
    enumerator = REnumerator(world.core("Enumerator"), receiver, to_symbol(world, method), rest)
    enumerator.keywords = keywords
    return enumerator


@ENUMERATOR.private("initialize")
def initialize(
    world: World,
    enumerator: REnumerator,
    block: Block,
    subject: Value = MISSING,
    method: Value = "each",
    *rest: Value,
) -> None:
    if block is None and subject is MISSING:
        raise arity_error(0, "1+")
    enumerator.subject = ProcHolder(world.core(GENERATOR.name), block) if block else subject
    enumerator.method, enumerator.arguments = to_symbol(world, method), rest


@ENUMERATOR.private("initialize_copy")
def initialize_copy(world: World, enumerator: REnumerator, block: Block, original: Value) -> None:
    if not isinstance(original, REnumerator):
        raise type_error(f"can't copy type {class_name(original)}")
    if original.fiber or original.cursor:
        raise type_error("can't copy execution context")
    initialize(world, enumerator, None, original.subject, original.method)
    enumerator.arguments, enumerator.keywords = original.arguments, original.keywords


@YIELDER.private("initialize")
@GENERATOR.private("initialize")
def hold_block(world: World, holder: ProcHolder, block: Block) -> None:
    if block is None:
        raise CoreError("LocalJumpError", "no block given")
    holder.code = block


@YIELDER.private("initialize_copy")
@GENERATOR.private("initialize_copy")
def copy_block(world: World, holder: ProcHolder, block: Block, original: Value) -> None:
    hold_block(world, holder, original.code if isinstance(original, ProcHolder) else None)


@GENERATOR.method("each")
def generate(world: World, generator: ProcHolder, block: Block, *arguments: Value) -> Value:
    yielder = ProcHolder(world.core(YIELDER.name))
    hold_block(world, yielder, block)
    return required(generator.code).call((yielder, *arguments))


@YIELDER.method("yield")
def yield_values(world: World, yielder: ProcHolder, block: Block, *values: Value) -> Value:
    return required(yielder.code).call(values)


@YIELDER.method("<<")
def push(world: World, yielder: ProcHolder, block: Block, *values: Value) -> ProcHolder:
    required(yielder.code).call(values)
    return yielder


@ENUMERATOR.method("each")
def each(world: World, enumerator: REnumerator, block: Block, *more: Value) -> Value:
    if block:
        return enumerator.run(world, block, *more)
    if not more:
        return enumerator
    world.charge(len(enumerator.arguments))
    return to_enumerator(world, enumerator.subject, None, enumerator.method, *enumerator.arguments, *more)


@ENUMERATOR.method("with_index")
def with_index(world: World, enumerator: REnumerator, block: Block, offset: Value = 0) -> Value:
    if block is None:
        return world.send(enumerator, "to_enum", "with_index", offset)
    positions = counter(0 if offset is None else to_index(offset))
    return enumerator.run(
        world, native_block(world, lambda given: block.two(packed(world, given), next(positions)))
    )


@ENUMERATOR.method("each_with_index")
def each_with_index(world: World, enumerator: REnumerator, block: Block) -> Value:
    return with_index(world, enumerator, block)


@ENUMERATOR.iterator("with_object")
def with_object(world: World, enumerator: REnumerator, block: RProc, memo: Value) -> Value:
    enumerator.run(
        world, native_block(world, lambda given: block.one(world.array([packed(world, given[:1]), memo])))
    )
    return memo


@ENUMERATOR.method("size")
def size(world: World, enumerator: REnumerator, block: Block) -> Value:
    return world.send(enumerator.subject, "size") if world.method_of(enumerator.subject, "size") else None


@ENUMERATOR.method("inspect")
def inspect_enumerator(world: World, enumerator: REnumerator, block: Block) -> RString:
    arguments = joined(world, ", ", [display(world, argument) for argument in enumerator.arguments])
    call = f"{enumerator.method}({arguments})" if enumerator.arguments else enumerator.method
    return world.string(f"#<{class_name(enumerator)}: {inspect(world, enumerator.subject)}:{call}>")


def _stepping_fiber(world: World, enumerator: REnumerator) -> RFiber:
    def hand_over(arguments: Sequence[Value]) -> Value:
        suspend(world, world.array(list(arguments)))
        fed, enumerator.fed = enumerator.fed, MISSING
        return None if fed is MISSING else fed

    def run(arguments: Sequence[Value]) -> None:
        enumerator.result = world.dispatch(enumerator, "each", (), None, native_block(world, hand_over))

    return RFiber(world.core("Fiber"), native_block(world, run))


def _plain_cursor(world: World, enumerator: REnumerator) -> Iterator[Value] | None:
    """Stepping through an Array or a Range of integers runs no Ruby code, and so needs no fiber."""
    if enumerator.method != "each" or enumerator.arguments or enumerator.cls is not world.core("Enumerator"):
        return None
    elements = direct_elements(world, enumerator.subject)
    return iter(elements) if isinstance(elements, list | range) else None


def _advance(world: World, enumerator: REnumerator) -> RArray | None:
    """The next values that it yields, or None at its end."""
    world.charge(gas.DYNAMIC_SEND)
    if enumerator.fiber is None and enumerator.cursor is None:
        enumerator.cursor = _plain_cursor(world, enumerator)
    if enumerator.cursor:
        enumerator.fed = MISSING
        for value in enumerator.cursor:
            return world.array([value])
        enumerator.result = enumerator.subject
        return None
    if enumerator.fiber is None or enumerator.fiber.is_finished:
        enumerator.fiber = _stepping_fiber(world, enumerator)
    values = enumerator.fiber.resume(world, ())
    return values if type(values) is RArray else None


@ENUMERATOR.method("peek_values")
def peek_values(world: World, enumerator: REnumerator, block: Block) -> RArray:
    if enumerator.peeked is None and enumerator.result is MISSING:
        enumerator.peeked = _advance(world, enumerator)
    if enumerator.peeked is None:
        result = None if enumerator.result is MISSING else enumerator.result
        raise CoreError("StopIteration", "iteration reached an end", result=result)
    return world.array(enumerator.peeked.items.copy())


@ENUMERATOR.method("next_values")
def next_values(world: World, enumerator: REnumerator, block: Block) -> RArray:
    values = peek_values(world, enumerator, None)
    enumerator.peeked = None
    return values


@ENUMERATOR.method("peek")
def peek(world: World, enumerator: REnumerator, block: Block) -> Value:
    return packed(world, peek_values(world, enumerator, None).items)


@ENUMERATOR.method("next")
def take_next(world: World, enumerator: REnumerator, block: Block) -> Value:
    return packed(world, next_values(world, enumerator, None).items)


@ENUMERATOR.method("feed")
def feed(world: World, enumerator: REnumerator, block: Block, value: Value) -> None:
    if enumerator.fed is not MISSING:
        raise type_error("feed value already set")
    enumerator.fed = value


def _rewind(world: World, subject: Value) -> None:
    if world.method_of(subject, "rewind"):
        world.send(subject, "rewind")


@ENUMERATOR.method("rewind")
def rewind(world: World, enumerator: REnumerator, block: Block) -> REnumerator:
    _rewind(world, enumerator.subject)
    enumerator.fiber = enumerator.cursor = enumerator.peeked = None
    enumerator.fed = enumerator.result = MISSING
    return enumerator


@ENUMERATOR.singleton("produce")
def produce(world: World, receiver: Value, block: Block, first: Value = MISSING) -> REnumerator:
    successor = required(block)

    def run(emit: RProc) -> None:
        value = successor.one(None) if first is MISSING else first
        try:
            while True:
                emit.one(value)
                value = successor.one(value)
        except (Raise, CoreError) as signal:
            stop_result(world, signal)

    return generated(world, run)


@ENUMERABLE.method("chunk_while")
def chunk_while(world: World, receiver: Value, block: Block) -> REnumerator:
    belong_together = required(block)

    def run(emit: RProc) -> None:
        chunk: list[Value] = []

        def visit(value: Value, answer: Value) -> None:
            nonlocal chunk
            if chunk and not truthy(belong_together.two(chunk[-1], value)):
                full, chunk = chunk, []
                emit.one(world.array(full))
            chunk.append(value)

        walk(world, receiver, visit)
        if chunk:
            emit.one(world.array(chunk))

    return generated(world, run)


@ENUMERABLE.iterator("chunk")
def chunk_by(world: World, receiver: Value, block: RProc) -> REnumerator:
    def run(emit: RProc) -> None:
        chunk: list[Value] = []
        label: Value = None

        def flush() -> None:
            nonlocal chunk
            full, chunk = chunk, []
            if full:
                emit.one(world.array([label, world.array(full)]))

        def visit(value: Value, key: Value) -> None:
            nonlocal label
            if type(key) is str and key.startswith("_") and key not in ("_alone", "_separator"):
                raise CoreError("RuntimeError", "symbols beginning with an underscore are reserved")
            if key == "_alone" or not equal(world, label, key):
                flush()
                label = key
            if key is not None and key != "_separator":
                chunk.append(value)

        walk(world, receiver, visit, block)
        flush()

    return generated(world, run)


@ENUMERABLE.method("chain")
def chain(world: World, receiver: Value, block: Block, *others: Value) -> RChain:
    world.charge(gas.NEW_OBJECT)
    return RChain(world.core(CHAIN.name), (receiver, *others))


@CHAIN.method("+")
@ENUMERATOR.method("+")
def chain_one(world: World, receiver: Value, block: Block, other: Value) -> RChain:
    return chain(world, receiver, None, other)


@CHAIN.private("initialize")
def initialize_chain(world: World, links: RChain, block: Block, *parts: Value) -> None:
    links.parts = parts


@CHAIN.private("initialize_copy")
def copy_chain(world: World, links: RChain, block: Block, original: Value) -> None:
    links.parts = original.parts if isinstance(original, RChain) else ()


@CHAIN.iterator("each")
def each_in_chain(world: World, links: RChain, block: RProc) -> RChain:
    for part in links.parts:
        world.dispatch(part, "each", (), None, block)
    return links


@CHAIN.method("size")
def chain_size(world: World, links: RChain, block: Block) -> Value:
    total: Value = 0
    for part in links.parts:
        if not world.method_of(part, "size"):
            return None
        total = world.send(total, "+", world.send(part, "size"))
    return total


@CHAIN.method("rewind")
def rewind_chain(world: World, links: RChain, block: Block) -> RChain:
    world.charge(gas.STEP * len(links.parts))
    for part in reversed(links.parts):
        _rewind(world, part)
    return links


@CHAIN.method("inspect")
def inspect_chain(world: World, links: RChain, block: Block) -> RString:
    return world.string(f"#<{class_name(links)}: {inspect(world, world.array(list(links.parts)))}>")
