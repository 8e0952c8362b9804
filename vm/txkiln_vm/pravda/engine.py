"""The Pravda engine. A program starts at its first byte, with the method's name above its arguments."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from txkiln_vm.addresses import Address, address_bytes
from txkiln_vm.engine import Engine, EngineOptions, ListingLine
from txkiln_vm.errors import Rejection, excerpt
from txkiln_vm.outcome import Event, Json, Result
from txkiln_vm.pravda import interpreter
from txkiln_vm.pravda.arguments import read_arguments
from txkiln_vm.pravda.assembly.assembler import assemble
from txkiln_vm.pravda.assembly.disassembler import disassemble
from txkiln_vm.pravda.data.binary import decode, encode
from txkiln_vm.pravda.data.json_form import from_json, to_json
from txkiln_vm.pravda.data.literals import format_literal
from txkiln_vm.pravda.data.plain_json import to_plain_json
from txkiln_vm.pravda.data.text import to_units
from txkiln_vm.pravda.data.values import Array, Data, DataError, Struct, Type, has_references, type_of
from txkiln_vm.pravda.events import event_data_to_json
from txkiln_vm.pravda.heap import Exporter
from txkiln_vm.pravda.host import ENGINE_NAME, SCRIPT_ADDRESS, SEAL_TYPE, STORAGE_TYPE, Host
from txkiln_vm.pravda.limits import MAX_RECORD_BYTES
from txkiln_vm.pravda.loader import Loader
from txkiln_vm.pravda.machine import Machine
from txkiln_vm.pravda.program import Program
from txkiln_vm.pravda.verifier import verify
from txkiln_vm.pravda.watts import Meter, prices_named
from txkiln_vm.session import Session
from txkiln_vm.stack_room import in_room
from txkiln_vm.state import StateKey, StateView, code_key
from txkiln_vm.transactions import Argument, Call, Encoding, Publish, Script

_CONSTRUCTOR = "ctor"
_MAX_LISTED_METHODS = 20


class PravdaEngine(Engine):
    name = ENGINE_NAME

    def __init__(self, options: EngineOptions) -> None:
        super().__init__(options)
        self._prices = prices_named(options.prices)
        self._loader = Loader(self._prices)

    def check(self, code: bytes) -> None:
        verify(code)

    def disassemble(self, code: bytes) -> Sequence[ListingLine]:
        return list(disassemble(code))

    def assemble(self, source: str) -> bytes:
        return assemble(source)

    def publish(self, session: Session, payload: Publish) -> Sequence[Result]:
        """The program stands at the sender's address. If there are arguments, they go to its constructor."""
        if len(payload.code) != 1:
            reason = f"an account holds one Pravda program, and {len(payload.code)} files were given"
            raise Rejection("INVALID_PAYLOAD", reason)
        address = session.transaction.sender
        with self._metered(session) as machine:
            machine.meter.charge(self._prices.storage_watts)
            machine.host.install(address, payload.code[0])
            if payload.arguments:
                _run_method(machine, address, _CONSTRUCTOR, payload.arguments)
        return [Result("address", address_bytes(address), hex(address))]

    def call(self, session: Session, payload: Call) -> Sequence[Result]:
        _refuse_type_arguments(payload)
        with self._metered(session) as machine:
            _run_method(machine, payload.target.address, payload.target.function, payload.arguments)
            return _results(machine)

    def script(self, session: Session, payload: Script) -> Sequence[Result]:
        _refuse_type_arguments(payload)
        arguments = read_arguments(payload.arguments)
        with self._metered(session) as machine:
            _run(machine, machine.host.load(payload.code, "script"), SCRIPT_ADDRESS, arguments)
            return _results(machine)

    @contextmanager
    def _metered(self, session: Session) -> Iterator[Machine]:
        """A failure releases no storage, so only success earns the refund."""
        meter = Meter(self._prices, session.gas_limit)
        try:
            yield Machine(Host(session, meter, self._loader.load), meter)
        finally:
            session.gas_used = min(meter.spent, meter.limit)
        session.gas_used = meter.spent_after_refund

    def describe(self, state: StateView, address: Address, name: str) -> Json:
        code = state.get(code_key(self.name, address, name))
        if code is None:
            raise Rejection("MODULE_NOT_FOUND", f"there is no Pravda program at {hex(address)}")
        outline = self._loader.load(code, hex(address)).outline
        return {
            "address": hex(address),
            "name": outline.name,
            "sealed": state.get((address, SEAL_TYPE, b"")) is not None,
            "size_bytes": len(code),
            "methods": [
                {
                    "name": method.name,
                    "parameters": [_type_name(type_) for type_ in method.parameters],
                    "returns": _type_name(method.returns),
                }
                for method in outline.methods.values()
            ],
        }

    def value_to_json(self, state: StateView, key: StateKey, value: bytes) -> Json:
        if key[1] == STORAGE_TYPE:
            return to_json(decode(value))
        if key[1] == SEAL_TYPE:
            return {"sealed": True}
        return {"name": self._loader.load(value, hex(key[0])).outline.name, "size_bytes": len(value)}

    def value_from_json(self, state: StateView, key: StateKey, value: Json) -> bytes:
        if key[1] != STORAGE_TYPE:
            raise Rejection("INVALID_VALUE", f"{excerpt(key[1])} cannot be edited: only {STORAGE_TYPE} can")
        try:
            data = from_json(value)
        except DataError as error:
            raise Rejection("INVALID_VALUE", str(error)) from None
        if has_references(data) or len(encoded := encode(data)) > MAX_RECORD_BYTES:
            reason = f"a stored value holds no references, and takes at most {MAX_RECORD_BYTES} bytes"
            raise Rejection("INVALID_VALUE", reason)
        return encoded

    def event_to_json(self, state: StateView, event: Event) -> Json:
        return event_data_to_json(event.data)

    def arguments_to_json(self, state: StateView, payload: Call | Script) -> Sequence[Json]:
        return [_show_argument(argument) for argument in payload.arguments]


def _run_method(machine: Machine, address: Address, name: str, arguments: Sequence[Argument]) -> None:
    """With no name, the program gets only the arguments."""
    program = machine.host.program(address)
    values = read_arguments(arguments, _parameters(program, address, name, len(arguments)))
    _run(machine, program, address, [*values, to_units(name)] if name else values)


def _parameters(program: Program, address: Address, name: str, count: int) -> Sequence[Type | None] | None:
    """The C# compiler leaves some methods without a record, so a missing one alone proves nothing."""
    methods = program.outline.methods
    if method := methods.get(name):
        if count != len(method.parameters):
            expected = ", ".join(map(_type_name, method.parameters))
            wanted = f"{len(method.parameters)} argument" + "s" * (len(method.parameters) != 1)
            reason = f"{hex(address)}::{name}({expected}) takes {wanted}, not {count}"
            raise Rejection("NUMBER_OF_ARGUMENTS_MISMATCH", reason)
        return method.parameters
    if name and methods and to_units(name) not in program.outline.strings:
        known = ", ".join(list(methods)[:_MAX_LISTED_METHODS])
        raise Rejection("FUNCTION_NOT_FOUND", f"{hex(address)} has no method {excerpt(name)}: it has {known}")
    return None


def _run(machine: Machine, program: Program, address: Address, arguments: Sequence[Data]) -> None:
    stack = [machine.heap.add(value) if isinstance(value, Array | Struct) else value for value in arguments]
    machine.enter_program(program, address, stack)
    in_room(interpreter.run, machine)


def _results(machine: Machine) -> list[Result]:
    """The heap ends with the transaction, so a reference gives its object. Those further in go to the log."""
    values = [machine.heap.resolve(value) for value in machine.stack]
    exporter = Exporter(machine.heap, machine.meter, "the results")
    results = [Result(str(type_of(value)), exporter.encode(value), to_plain_json(value)) for value in values]
    for reference in exporter.reachable(values):
        machine.host.session.log(f"ref.{reference.index} = {format_literal(machine.heap[reference])}")
    return results


def _refuse_type_arguments(payload: Call | Script) -> None:
    if payload.type_arguments:
        raise Rejection("NUMBER_OF_TYPE_ARGUMENTS_MISMATCH", "Pravda has no type arguments")


def _type_name(type_: Type | None) -> str:
    return "any" if type_ is None else str(type_)


def _show_argument(argument: Argument) -> Json:
    if argument.encoding is Encoding.RAW:
        try:
            return to_plain_json(decode(argument.data))
        except DataError:
            pass
    return argument.show()
