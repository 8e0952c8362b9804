"""Fiber, on greenlets. Only one runs at a time, and the program alone says which."""

from collections.abc import Sequence
from functools import partial

from greenlet import getcurrent, greenlet

from txkiln_vm.mruby import gas, limits
from txkiln_vm.mruby.library.walking import packed
from txkiln_vm.mruby.runtime import classes
from txkiln_vm.mruby.runtime.core import CoreClass
from txkiln_vm.mruby.runtime.modules import RModule
from txkiln_vm.mruby.runtime.procs import Block, RProc, required
from txkiln_vm.mruby.runtime.signals import CoreError, Escape
from txkiln_vm.mruby.runtime.values import Heap, Value
from txkiln_vm.mruby.runtime.world import World
from txkiln_vm.stack_room import with_room_for

_call_with_room = with_room_for(limits.MAX_FIBER_DEPTH * limits.FRAME_BYTES)


def _fiber_error(message: str) -> CoreError:
    return CoreError("FiberError", message)


class RFiber(Heap):
    __slots__ = ("base_depth", "code", "frames", "is_finished", "is_running", "paid_frames", "stack")

    def __init__(self, cls: RModule, code: Block = None) -> None:
        super().__init__(cls)
        self.code = code
        self.stack: greenlet | None = None
        self.is_running = self.is_finished = False
        self.base_depth = self.frames = self.paid_frames = 0

    def resume(self, world: World, arguments: Sequence[Value]) -> Value:
        if self.is_finished:
            raise _fiber_error("resuming dead fiber")
        if self.is_running:
            which = "the current" if self is world.current_fiber else "a resuming"
            raise _fiber_error(f"attempt to resume {which} fiber")
        if self.code is None:
            raise _fiber_error("uninitialized Fiber")
        world.charge(gas.SWITCH_FIBER + gas.STEP * self.frames + world.depth)
        stack = self.stack or self._start(world, self.code)
        stack.parent = getcurrent()
        resumer, resumer_depth = world.current_fiber, world.depth
        self.base_depth = max(world.depth, limits.MAX_DEPTH - limits.MAX_FIBER_DEPTH)
        world.current_fiber, self.is_running = self, True
        world.depth = self.base_depth + self.frames
        try:
            return stack.switch(arguments)
        except Escape:
            raise CoreError("LocalJumpError", "break from proc-closure") from None
        finally:
            world.current_fiber, world.depth, self.is_running = resumer, resumer_depth, False
            if stack.dead:
                self.is_finished = True
                del world.fibers[self]

    def _start(self, world: World, code: RProc) -> greenlet:
        if len(world.fibers) >= limits.MAX_FIBERS:
            raise limits.exceeded(
                f"more than {limits.MAX_FIBERS} fibers or external enumerators are unfinished"
            )
        world.charge(gas.NEW_FIBER)
        self.stack = greenlet(partial(_call_with_room, code.call))
        world.fibers[self] = None
        return self.stack

    def abandon(self) -> None:
        """Frees its stack. No Ruby code runs for this, not even an `ensure`."""
        if self.stack and not self.stack.dead:
            self.stack.parent = getcurrent()
            self.stack.throw()
        self.is_finished = True


def suspend(world: World, value: Value) -> Sequence[Value]:
    """Back to whoever resumed the running fiber. Returns the arguments of the next `resume`."""
    fiber = world.current_fiber
    if fiber is None or fiber.stack is None or fiber.stack.parent is None:
        raise _fiber_error("attempt to yield on a not resumed fiber")
    fiber.frames = world.depth - fiber.base_depth
    world.charge(gas.FIBER_FRAME * max(fiber.frames - fiber.paid_frames, 0) + gas.STEP * fiber.frames)
    fiber.paid_frames = max(fiber.paid_frames, fiber.frames)
    arguments: Sequence[Value] = fiber.stack.parent.switch(value)
    return arguments


FIBER = CoreClass("Fiber", allocate=lambda world, cls: RFiber(cls))


@FIBER.private("initialize")
def initialize(world: World, fiber: RFiber, block: Block) -> RFiber:
    if fiber.code:
        raise CoreError("RuntimeError", "cannot initialize twice")
    fiber.code = required(block)
    return fiber


@FIBER.method("resume")
def resume(world: World, fiber: RFiber, block: Block, *arguments: Value) -> Value:
    return fiber.resume(world, arguments)


@FIBER.method("alive?")
def is_alive(world: World, fiber: RFiber, block: Block) -> bool:
    return not fiber.is_finished


@FIBER.singleton("yield")
def yield_to_resumer(world: World, receiver: Value, block: Block, *values: Value) -> Value:
    return packed(world, suspend(world, packed(world, values)))


@FIBER.singleton("current")
def current(world: World, receiver: Value, block: Block) -> Value:
    if world.root_fiber is None:
        world.root_fiber = classes.allocate(world, world.core("Fiber"))
    return world.current_fiber or world.root_fiber
