"""Exceptions, `ensure`, and the jumps that leave a block."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import cast

from txkiln_vm.errors import Failure
from txkiln_vm.mruby import gas
from txkiln_vm.mruby.format.program import Handler
from txkiln_vm.mruby.runtime.backtraces import sites_of
from txkiln_vm.mruby.runtime.modules import RModule
from txkiln_vm.mruby.runtime.procs import Closure, Environment
from txkiln_vm.mruby.runtime.signals import (
    CoreError,
    Escape,
    LocalJump,
    LocalReturn,
    Raise,
    Unwind,
    type_error,
)
from txkiln_vm.mruby.runtime.values import Heap, RException, Value
from txkiln_vm.mruby.runtime.world import World

RETURNED = -1  # in place of an offset: the frame is done


@dataclass(frozen=True, slots=True)
class Zone:
    """The handlers that cover an instruction: the nearest of either kind, and the nearest `ensure`."""

    nearest: Handler | None = None
    ensure: Handler | None = None

    def guards_jump(self, target: int) -> bool:
        return self.ensure is not None and not self.ensure.begin <= target <= self.ensure.end


class Suspended(Heap):
    """A jump that waits in a register while an `ensure` clause runs."""

    __slots__ = ("signal",)

    def __init__(self, world: World, signal: Unwind) -> None:
        super().__init__(world.object)
        self.signal = signal.with_traceback(None)


def stray_jump() -> Failure:
    return Failure("INVALID_BYTECODE", "a jump was resumed outside the frame that it belongs to")


def exception_of(world: World, signal: Raise | CoreError) -> RException:
    """The Ruby object behind a signal, with a record of where it was first raised."""
    if isinstance(signal, Raise):
        exception = signal.exception
    else:
        exception = RException(world.core(signal.class_name), world.string(signal.message))
        exception.ivars = {f"@{name}": value for name, value in signal.variables.items()}
    if exception.sites is None:
        exception.sites = sites_of(signal.__traceback__)
        world.charge(gas.UNWIND + gas.BACKTRACE_FRAME * len(exception.sites))
    return exception


def route(world: World, zones: Mapping[int, Zone], offset: int, signal: Unwind) -> tuple[int, Value]:
    """Where a frame goes on after a signal, and what its EXCEPT is to find. Raises it on if nowhere."""
    world.charge(gas.UNWIND)
    zone = zones[offset]
    if isinstance(signal, Raise | CoreError):
        exception = exception_of(world, signal)
        if zone.nearest:
            return zone.nearest.target, exception
        raise Raise(exception) from None
    if isinstance(signal, LocalJump) and not zone.guards_jump(signal.offset):
        if signal.offset not in zones:
            raise stray_jump()
        return signal.offset, None
    if zone.ensure:
        return zone.ensure.target, Suspended(world, signal)
    if isinstance(signal, LocalReturn):
        return RETURNED, signal.value
    raise signal


def resume(value: Value) -> Unwind:
    """What RAISEIF raises."""
    if isinstance(value, Suspended):
        return value.signal
    return Raise(value) if isinstance(value, RException) else type_error("exception object expected")


def rescues(world: World, exception: Value, handled: Value) -> bool:
    if not isinstance(handled, RModule):
        raise type_error("class or module required for rescue clause")
    return world.is_a(exception, handled)


def break_from(world: World, block: Closure, value: Value) -> Unwind:
    world.charge(gas.UNWIND)
    block = block.original or block
    if block.can_break:
        return Escape(block, value)
    return CoreError("LocalJumpError", "break from proc-closure")


def return_from(world: World, environment: Environment, value: Value) -> Unwind:
    world.charge(gas.UNWIND)
    while environment[1] is None:
        environment = cast(Environment, environment[0])
    return Escape(environment, value) if environment[1] else CoreError("LocalJumpError", "unexpected return")
