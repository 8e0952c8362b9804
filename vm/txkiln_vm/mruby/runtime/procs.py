"""Blocks, procs and lambdas, and the matching of arguments to parameters."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, TypeAlias

from txkiln_vm.mruby import gas
from txkiln_vm.mruby.format.program import Body
from txkiln_vm.mruby.runtime.modules import Function, RModule, Scope
from txkiln_vm.mruby.runtime.signals import argument_error, arity_error
from txkiln_vm.mruby.runtime.values import Heap, RArray, RHash, Value

if TYPE_CHECKING:
    from txkiln_vm.mruby.runtime.world import World

Block: TypeAlias = "RProc | None"
NativeCode: TypeAlias = Callable[[Sequence[Value], RHash | None, Block], Value]

# The variables that a frame shares with its blocks: the next environment outward, whether a `return`
# ends here (true while it can, false once it cannot, None in a plain block), then captured registers.
Environment: TypeAlias = list[Value]
FIRST_CAPTURED = 2

_ENTRY_NAMES = ("zero", "one", "two")


@dataclass(frozen=True, slots=True)
class Code:
    """A translated body. `make` gives it its surroundings, and returns the function that runs it."""

    body: Body
    make: Callable[..., Function]
    plain_count: int | None  # how many arguments that function takes, unless they need `bind`


class RProc(Heap):
    """Something to call. `zero`, `one` and `two` are shortcuts for so many plain arguments."""

    is_lambda = False

    def call(self, arguments: Sequence[Value], keywords: RHash | None = None, block: Block = None) -> Value:
        raise NotImplementedError

    def zero(self) -> Value:
        return self.call(())

    def one(self, argument: Value) -> Value:
        return self.call((argument,))

    def two(self, first: Value, second: Value) -> Value:
        return self.call((first, second))

    def arity(self) -> int:
        raise NotImplementedError

    def copy(self, is_lambda: bool, cls: RModule | None = None) -> RProc:
        raise NotImplementedError


class Closure(RProc):
    """A block written in Ruby."""

    can_break = False  # true while the call that it was written for is running
    original: Closure | None = None  # the block that this is a copy of

    def __init__(
        self,
        world: World,
        code: Code,
        receiver: Value,
        environment: Environment,
        scope: Scope,
        is_lambda: bool,
    ) -> None:
        self.cls = self.ivars = None
        self.frozen = False
        self.world = world
        self.code = code
        self.receiver = receiver
        self.environment = environment
        self.scope = scope
        self.is_lambda = is_lambda
        self.run = code.make(world, receiver, environment, scope, self)
        if code.plain_count is not None and code.plain_count < len(_ENTRY_NAMES):
            # The translated function takes the place of the matching shortcut: no call lies between.
            setattr(self, _ENTRY_NAMES[code.plain_count], self.run)

    def rebound(self, receiver: Value, scope: Scope, is_lambda: bool) -> Closure:
        self.world.charge(gas.NEW_PROC)
        closure = Closure(self.world, self.code, receiver, self.environment, scope, is_lambda)
        closure.original = self.original or self
        return closure

    def copy(self, is_lambda: bool, cls: RModule | None = None) -> RProc:
        closure = self.rebound(self.receiver, self.scope, is_lambda)
        closure.cls = cls
        return closure

    def one(self, argument: Value) -> Value:
        if not self.is_lambda:
            if self.code.plain_count == 0:
                return self.run()
            if self.code.plain_count == 2 and type(argument) is RArray and len(argument.items) == 2:
                first, second = argument.items
                return self.run(first, second)
        return self.call((argument,))

    def call(self, arguments: Sequence[Value], keywords: RHash | None = None, block: Block = None) -> Value:
        count = self.code.plain_count
        if count == len(arguments) and keywords is None:
            return self.run(*arguments)
        bound = bind(self.world, self.code.body, self.is_lambda, arguments, keywords, block)
        return self.run(block, *bound) if count is None else self.run(*bound)

    def arity(self) -> int:
        return body_arity(self.code.body, self.is_lambda)


class NativeProc(RProc):
    """A block written in Python. These can wrap one another without end, so each call counts as a frame."""

    def __init__(self, world: World, code: NativeCode, is_lambda: bool = False, arity: int = -1) -> None:
        world.charge(gas.NEW_PROC)
        super().__init__()
        self.world = world
        self.code = code
        self.is_lambda = is_lambda
        self._arity = arity

    def call(self, arguments: Sequence[Value], keywords: RHash | None = None, block: Block = None) -> Value:
        self.world.descend(gas.DYNAMIC_SEND + len(arguments))
        try:
            return self.code(arguments, keywords, block)
        finally:
            self.world.depth -= 1

    def arity(self) -> int:
        return self._arity

    def copy(self, is_lambda: bool, cls: RModule | None = None) -> RProc:
        proc = NativeProc(self.world, self.code, is_lambda, self._arity)
        proc.cls = cls
        return proc


def body_arity(body: Body, is_strict: bool) -> int:
    parameters = body.parameters
    least = parameters.required + parameters.trailing
    return -least - 1 if parameters.rest or (parameters.optional and is_strict) else least


def required(block: Block) -> RProc:
    if block is None:
        raise argument_error("no block given")
    return block


def with_keywords(arguments: Sequence[Value], keywords: RHash | None) -> Sequence[Value]:
    """Keywords reach a method that takes none as one more argument."""
    return (*arguments, keywords) if keywords and keywords.entries else arguments


def bind(
    world: World,
    body: Body,
    is_strict: bool,
    arguments: Sequence[Value],
    keywords: RHash | None,
    block: Block,
) -> list[Value]:
    """The values of a body's parameters, then the offset to start at if it has optional ones."""
    parameters = body.parameters
    if parameters.refuses_block and block is not None:
        raise argument_error("no block accepted")
    if not parameters.takes_keywords:
        arguments = with_keywords(arguments, keywords)
    least = parameters.required + parameters.trailing
    if is_strict:
        if len(arguments) < least or (len(arguments) > parameters.positional and not parameters.rest):
            raise arity_error(len(arguments), least)
    elif parameters.positional > 1 and len(arguments) == 1 and type(arguments[0]) is RArray:
        arguments = arguments[0].items
    world.charge(gas.BIND_ARGUMENTS + (len(arguments) if parameters.rest else 0))
    if len(arguments) < least:
        arguments = [*arguments, *[None] * (least - len(arguments))]
    given = min(len(arguments) - least, parameters.optional)
    leading = parameters.required + given
    trailing = len(arguments) - parameters.trailing if parameters.rest else leading
    bound: list[Value] = [*arguments[:leading], *[None] * (parameters.optional - given)]
    if parameters.rest:
        bound.append(RArray(list(arguments[leading:trailing])))
    bound += arguments[trailing : trailing + parameters.trailing]
    if parameters.takes_keywords:
        bound.append(keywords or world.hash())
    if parameters.optional:
        bound.append(body.entry_offsets()[given])
    return bound
