"""One engine's Move machine. It lives long, for its caches, and runs one transaction at a time."""

import sys
from collections.abc import Callable, Sequence
from typing import Any, TypeVar, cast

from txkiln_vm.addresses import Address
from txkiln_vm.errors import Abort, Failure, OutOfGas
from txkiln_vm.move import limits
from txkiln_vm.move.compiler.runner import CompiledRunner
from txkiln_vm.move.interpreter.runner import Interpreter
from txkiln_vm.move.prices import GAS_SCALE, Prices
from txkiln_vm.move.runtime.calls import Calls, spread
from txkiln_vm.move.runtime.functions import Function
from txkiln_vm.move.runtime.loading import LoadingAccount
from txkiln_vm.move.runtime.meter import MAX_GAS, Meter
from txkiln_vm.move.runtime.program import Program
from txkiln_vm.move.runtime.resources import Resources
from txkiln_vm.move.types import ModuleId, Signature
from txkiln_vm.move.values import codec
from txkiln_vm.move.values.layouts import Layout, Value
from txkiln_vm.move.values.stored_closures import read_closure
from txkiln_vm.outcome import Event
from txkiln_vm.session import Session

# 1,024 Move frames take up to eight Python frames each, and the innermost may still have to be translated.
_RECURSION_LIMIT = 16_000
_UNMETERED_GAS = 100_000 * GAS_SCALE
T = TypeVar("T")


class Extension:
    """State that natives keep for the length of one `Machine.run`."""

    def __init__(self, machine: "Machine") -> None:
        self.machine = machine

    def flush(self) -> None:
        """Write what is held to the session's state, and let go of it."""

    def finish(self) -> None:
        """Called once when the work has succeeded, before the last flush. It may call Move code."""


E = TypeVar("E", bound=Extension)


class Machine:
    session: Session

    def __init__(self, prices: Prices, interpret: bool = False) -> None:
        sys.setrecursionlimit(max(sys.getrecursionlimit(), _RECURSION_LIMIT))
        self.prices = prices
        self.program = Program(prices)
        self.meter = Meter(prices)
        self.loading = LoadingAccount(self.program, self.meter)
        self.resources = Resources(self)
        self.calls = Calls(self)
        self.charge = self.meter.charge
        self.is_metered = True
        self.entry: Function | None = None  # the function that the payload names
        self._interpreter = Interpreter(self)
        self._compiled = None if interpret else CompiledRunner(self)
        self._extensions: dict[type[Extension], Any] = {}
        self._gas_limit = self._event_bytes = 0

    def run(self, session: Session, work: Callable[[], T], metered: bool = True) -> T:
        """Do `work`, which calls Move code, then write its changes to the session's state.

        Unmetered work, such as a prologue, adds nothing to the session's gas and is not traced.
        """
        self.session, self.is_metered = session, metered
        self.loading.is_counting = metered
        self.program.attach(session.state)
        self._gas_limit = min(session.gas_limit * GAS_SCALE, MAX_GAS) if metered else _UNMETERED_GAS
        self.meter.reset(self._gas_limit - (session.gas_used * GAS_SCALE if metered else 0))
        self._interpreter.tracer = session.tracer if metered else None
        self.calls.runner = (
            self._interpreter if self._interpreter.tracer else self._compiled or self._interpreter
        )
        try:
            result = work()
            for extension in list(self._extensions.values()):
                extension.finish()
            self.flush()
            self.charge(0)
            return result
        except Failure as failure:
            raise self._final_form(failure) from None
        finally:
            if metered:
                session.gas_used = -(-self.gas_used // GAS_SCALE)
            self._reset()

    @property
    def gas_used(self) -> int:
        return self._gas_limit - max(0, int(self.meter.gas.cell_contents))

    def call(self, function: Function, arguments: Sequence[Value]) -> Sequence[Value]:
        """Call a function from outside Move, whatever its visibility."""
        return spread(self.calls.start(function, arguments), len(function.results))

    def flush(self) -> None:
        self.resources.flush()
        for extension in self._extensions.values():
            extension.flush()

    def extension(self, kind: type[E]) -> E:
        if kind not in self._extensions:
            self._extensions[kind] = kind(self)
        found: E = self._extensions[kind]
        return found

    def resolve(self, module: ModuleId, name: str, type_arguments: Signature = ()) -> Function:
        """Find a function that data names, and pay for the modules that it brings in."""
        key = ("resolved", module, name, type_arguments)
        found: Any = self.program.derived.get(key)
        if found is None:
            reached = self.program.reach([module], type_arguments)
            function = self.program.checked_function(self.program.module(module), name, type_arguments)
            found = self.program.derived[key] = function, reached
        self.loading.use_modules(found[1])
        return cast(Function, found[0])

    def emit(
        self, layout: Layout, value: Value, address: Address, stream: tuple[int, int] | None = None
    ) -> None:
        data = self.meter.encode(layout, value)
        size = len(layout.name) + len(data)
        self._event_bytes += size
        if size > limits.MAX_EVENT_BYTES or self._event_bytes > limits.MAX_ALL_EVENTS_BYTES:
            message = (
                f"an event may have {limits.MAX_EVENT_BYTES} bytes, and all {limits.MAX_ALL_EVENTS_BYTES}"
            )
            raise Failure("EVENT_LIMIT_REACHED", f"emitting {layout} passes a limit: {message}")
        self.charge(self.prices["event.base"] + size * self.prices["txn.storage_io_per_event_byte_write"])
        self.session.events.append(Event(layout.name, address, data, stream))

    def decode(self, layout: Layout, data: bytes, owed: int = 0) -> Value:
        """Metered decoding. Raises `DecodeError` for bytes that are no such value."""
        if not owed:
            return codec.decode(layout, data, self)
        self.meter.gas.cell_contents -= owed  # so that everything beneath sees the true balance
        try:
            return codec.decode(layout, data, self)
        finally:
            self.meter.gas.cell_contents += owed

    def pay_to_decode(self, size: int) -> None:
        self.meter.charge(size * self.prices["value.decode.per_size"])
        self.meter.allocate(size)

    def read_closure(self, reader: codec.ValueReader, layout: Layout) -> Value:
        self.charge(self.prices["closure.decode"])
        closure = read_closure(reader, layout, self.resolve)
        if not closure.function.native:
            self.loading.use_function(closure.function)
        return closure

    def _final_form(self, failure: Failure) -> Failure:
        if self.meter.gas.cell_contents < 0:
            return OutOfGas(failure.stack or ([self.entry.location()] if self.entry else []))
        if isinstance(failure, Abort) and failure.code is not None and failure.location:
            label = failure.location.module
            candidates = [self.entry.module] if self.entry else []
            for module in (*candidates, *self.program.modules.values()):
                if module.label == label:
                    failure.name, failure.description = module.annotations.error(failure.code)
                    failure.message = failure.message or failure.description
                    break
        return failure

    def _reset(self) -> None:
        self.resources.reset()
        self.loading.reset()
        self._extensions.clear()
        self._event_bytes, self.entry = 0, None
        if self._compiled:
            self._compiled.reset()
