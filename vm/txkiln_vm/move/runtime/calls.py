"""Calls that are more than a jump: from outside, through closures, by dispatch, and to natives.

Modules cannot depend on each other in a cycle, so only such a call can re-enter one. A module that
has been re-entered may not touch its resources, and under a lock none may be re-entered at all.
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple, Protocol

from txkiln_vm.errors import Failure
from txkiln_vm.move.limits import MAX_CALL_DEPTH
from txkiln_vm.move.runtime.failures import call_stack_overflow
from txkiln_vm.move.runtime.functions import Function
from txkiln_vm.move.runtime.modules import Module
from txkiln_vm.move.runtime.pricing import call_price
from txkiln_vm.move.values.closures import Closure
from txkiln_vm.move.values.layouts import Kind, Layout, Value
from txkiln_vm.stack_room import in_room

if TYPE_CHECKING:
    from txkiln_vm.move.runtime.machine import Machine


class Runner(Protocol):
    """One of the two execution paths. A call gives None, its one result, or a tuple of several."""

    def start(self, function: Function, arguments: Sequence[Value]) -> Value:
        """Run the outermost call. A failure leaves with its stack filled in."""
        ...

    def resume(self, function: Function, arguments: Sequence[Value], frames: int, height: int) -> Value:
        """Run a dynamic call, with `frames` calls and `height` operands waiting beneath it."""
        ...


class CallSite(NamedTuple):
    module: Module
    frames: int
    height: int


class Calls:
    runner: Runner
    site: CallSite  # of the running native, if it is one that calls back

    def __init__(self, machine: "Machine") -> None:
        self._machine = machine
        self._meter = machine.meter
        self._locks = 0

    def start(self, function: Function, arguments: Sequence[Value]) -> Value:
        self._locks = int(function.declaration.locks)
        function.module.activations = 1
        try:
            if function.native:
                self.site = CallSite(function.module, 0, 0)
                return self.native(function, *arguments)
            self._machine.loading.use_function(function)
            if function.is_short or not self._machine.is_metered:  # it cannot loop, or is the framework's
                return self.runner.start(function, arguments)
            return in_room(self.runner.start, function, arguments)
        except BaseException:
            for module in self._machine.program.modules.values():
                module.activations = 0
            raise
        finally:
            function.module.activations = 0

    def enter(self, caller: Module, callee: Function, by_closure: bool = False, locks: bool = False) -> None:
        self._locks += locks or callee.declaration.locks
        if callee.module is not caller and callee.module.activations and self._locks:
            message = (
                f"{callee} re-enters {callee.module.label}, which is locked while it waits for this call"
            )
            raise Failure("RUNTIME_DISPATCH_ERROR", message)
        callee.module.activations += by_closure or callee.module is not caller

    def leave(self, caller: Module, callee: Function, by_closure: bool = False, locks: bool = False) -> None:
        self._locks -= locks or callee.declaration.locks
        callee.module.activations -= by_closure or callee.module is not caller

    def check_access(self, module: Module, resource: Layout) -> None:
        if module.activations > 1:
            message = (
                f"{resource} cannot be used, since {module.label} was re-entered through a function value"
            )
            raise Failure("RUNTIME_DISPATCH_ERROR", message)

    def native(self, function: Function, *arguments: Value) -> Value:
        native = function.native
        assert native is not None
        try:
            result = native.run(self._machine, function, *arguments)
        except Failure as failure:
            if not native.calls_back:
                failure.stack = (function.location(),)
            raise
        if function.results and function.results[0].kind is Kind.BYTES and len(function.results) == 1:
            self._meter.allocate(len(result))
        return result

    def pack_closure(self, function: Function, mask: int, *captured: Value) -> Closure:
        for layout, value in zip(function.captured_by(mask), captured, strict=True):
            if layout.grows:
                self._meter.charge_walk(layout, value)
        return Closure(function, mask, captured)

    def closure(self, module: Module, frames: int, height: int, *operands: Value) -> Value:
        *given, closure = operands
        prices = self._machine.prices
        self._meter.charge(call_price(closure.function, prices) + closure.size * prices["value.per_size"])
        for layout, value in zip(closure.layouts, closure.captured, strict=True):
            if layout.grows:
                self._meter.allocate(layout.growth(value))
        return self._dynamic(
            CallSite(module, frames, height), closure.function, closure.arguments(given), True
        )

    def dispatch(self, function: Function, arguments: Sequence[Value]) -> Value:
        """For a native that `calls_back`: call a Move function in its place, under a lock."""
        prices = self._machine.prices
        self._meter.charge(prices["instr.call.base"] + prices["call.closure"] + call_price(function, prices))
        return self._dynamic(self.site, function, arguments, False)

    def _dynamic(
        self, site: CallSite, function: Function, arguments: Sequence[Value], by_closure: bool
    ) -> Value:
        if function.native:
            self.site = site
            return self.native(function, *arguments)
        if site.frames >= MAX_CALL_DEPTH:
            raise call_stack_overflow()
        self.enter(site.module, function, by_closure, not by_closure)
        self._machine.loading.use_function(function)
        result = self.runner.resume(function, arguments, site.frames + 1, site.height)
        self.leave(site.module, function, by_closure, not by_closure)
        return result


def spread(result: Value, count: int) -> Sequence[Value]:
    """The results of a call, one by one."""
    return (result,) if count == 1 else result or ()
