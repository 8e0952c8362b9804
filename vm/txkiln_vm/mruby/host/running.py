"""Runs the Ruby of one transaction: a fresh world for each file, and one meter for them all."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from txkiln_vm.addresses import Address
from txkiln_vm.errors import Abort, Failure, Location, OutOfGas, Rejection
from txkiln_vm.mruby import gas, limits
from txkiln_vm.mruby.format.program import Body, readable
from txkiln_vm.mruby.host import contracts, json_form
from txkiln_vm.mruby.host.context import Context, ContractName, Printer
from txkiln_vm.mruby.host.loading import LoadedFile, Loader
from txkiln_vm.mruby.host.tracing import Trace
from txkiln_vm.mruby.library import records, sets
from txkiln_vm.mruby.runtime.backtraces import Site, sites_of
from txkiln_vm.mruby.runtime.conversions import display, inspect
from txkiln_vm.mruby.runtime.modules import Scope
from txkiln_vm.mruby.runtime.procs import Code
from txkiln_vm.mruby.runtime.signals import CoreError, Escape, Raise, Unwind
from txkiln_vm.mruby.runtime.unwinding import exception_of, stray_jump
from txkiln_vm.mruby.runtime.values import Value, class_name
from txkiln_vm.mruby.runtime.world import World
from txkiln_vm.outcome import Json
from txkiln_vm.session import Session
from txkiln_vm.stack_room import with_room_for
from txkiln_vm.state import StateKey

Outcome = TypeVar("Outcome")

_call_with_room = with_room_for(limits.MAX_DEPTH * limits.FRAME_BYTES)

is_contract_boundary = True  # backtraces stop at this module's frames


class Runner:
    def __init__(self, session: Session, loader: Loader) -> None:
        self.session = session
        self.printer = Printer(session)
        self.gas = session.gas_limit  # what is left, while no world is running
        self._loader = loader
        self._trace = Trace(session.tracer, session.gas_limit) if session.tracer else None
        self._files: dict[bytes, LoadedFile] = {}  # paid for in this transaction
        self._linked: dict[Body, Code] = {}  # likewise
        self._running: list[ContractName] = []

    def charge(self, amount: int) -> None:
        self.gas -= amount
        if self.gas < 0:
            raise OutOfGas

    def read(self, key: StateKey) -> bytes | None:
        if self._trace:
            self._trace.access(key, False)
        return self.session.state.get(key)

    def write(self, key: StateKey, value: bytes | None) -> None:
        if self._trace:
            self._trace.access(key, True)
        self.session.state.put(key, value)

    def _load(self, code: bytes) -> LoadedFile:
        self.charge(gas.LOAD + len(code) // gas.BYTES_COPIED_PER_GAS)
        if code not in self._files:
            self.charge(gas.LOAD_BYTE * len(code))
            file = self._files[code] = self._loader.load(code)
            self.charge(
                gas.LOAD_INSTRUCTION * file.instruction_count + gas.LOAD * len(file.program.bodies) // 4
            )
        return self._files[code]

    def survey(self, code: bytes, name: str, look: Callable[[World], Outcome]) -> Outcome:
        """Runs a file's top level, and looks at the classes that it leaves."""
        return self._run(code, Context(self, name, None, self._trace), 0, (), look)

    def script(self, code: bytes, arguments: Sequence[Json]) -> None:
        sender = next(iter(self.session.transaction.signers), None)
        self._run(
            code,
            Context(self, "script", sender, self._trace, is_script=True),
            0,
            arguments,
            lambda world: None,
        )

    def call(
        self,
        contract: ContractName,
        method: str,
        arguments: Sequence[Json],
        sender: Address | None,
        is_by_signer: bool,
        depth: int = 0,
    ) -> tuple[str, bytes]:
        """The class of what the method returns, and its exact form."""
        if contract in self._running:
            raise Failure(
                "REENTRANT_CALL", f"{contract} is running already, and cannot be called until it returns"
            )
        if len(self._running) >= limits.MAX_CONTRACT_DEPTH:
            raise limits.exceeded(
                f"contracts cannot call one another more than {limits.MAX_CONTRACT_DEPTH} deep"
            )
        self.charge(gas.STORAGE_READ)
        if (code := self.read(contract.code_key)) is None:
            raise Rejection("MODULE_NOT_FOUND", f"no Ruby contract is published at {contract}")

        def invoke(world: World) -> tuple[str, bytes]:
            result = contracts.call_method(world, contract, method, arguments)
            return readable(class_name(result)), json_form.export(
                world, result, lambda value: _stand_in(world, value)
            )

        self._running.append(contract)
        try:
            context = Context(self, str(contract), sender, self._trace, is_called_by_signer=is_by_signer)
            return self._run(code, context, depth, (), invoke)
        finally:
            self._running.pop()

    def _run(
        self,
        code: bytes,
        context: Context,
        depth: int,
        arguments: Sequence[Json],
        then: Callable[[World], Outcome],
    ) -> Outcome:
        file = self._load(code)
        world = World(
            context, lambda body: file.translation(body, bool(self._trace)), self._linked, self.gas, depth
        )
        try:
            result: Outcome | Abort = _call_with_room(_run_guarded, world, file.program.main, arguments, then)
        except Failure as failure:
            failure.stack += tuple(_locations(world, sites_of(failure.__traceback__)))
            raise failure.with_traceback(None) from None
        except RecursionError:  # only where Python has a limit of its own on the C stack
            raise limits.too_deep() from None
        finally:
            self.gas = world.gas
            for fiber in list(world.fibers):
                fiber.abandon()
        if isinstance(result, Abort):
            raise result
        return result


def _run_guarded(
    world: World, main: Body, arguments: Sequence[Json], then: Callable[[World], Outcome]
) -> Outcome | Abort:
    """An uncaught exception is returned: its stack is where it was raised, not where it got to."""
    try:
        world.object.constants["ARGV"] = json_form.to_value(world, list(arguments))
        world.link(main).make(Scope.inside(world, world.object, None))(world, world.main, None)
        outcome = then(world)
        world.charge(0)
    except (Raise, CoreError) as signal:
        return _abort(world, signal)
    except Escape:
        return _abort(world, CoreError("LocalJumpError", "break from proc-closure"))
    except Unwind:
        raise stray_jump() from None
    return outcome


def _abort(world: World, signal: Raise | CoreError) -> Abort:
    exception = exception_of(world, signal)
    name = readable(class_name(exception))
    try:
        message = readable(display(world, world.send(exception, "message"))[: limits.MAX_MESSAGE_BYTES])
    except Unwind:
        message = name
    return Abort(None, message, name, stack=_locations(world, exception.sites or ()))


def _locations(world: World, sites: Sequence[Site]) -> list[Location]:
    return [site.location(world.context.name) for site in sites]


def _stand_in(world: World, value: Value) -> Value:
    """A method's last value is often an accident, so one that is not data must not fail the call."""
    if isinstance(value, records.RRecord):
        return records.to_hash(world, value, None)
    if isinstance(value, sets.RSet):
        return world.array(sets.elements(world, value))
    return world.string(inspect(world, value)[: limits.MAX_MESSAGE_BYTES])
