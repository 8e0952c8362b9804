"""Aptos Move behind the ledger's engine interface."""

import functools
from collections.abc import Sequence
from contextlib import suppress

from txkiln_vm.addresses import Address
from txkiln_vm.engine import Engine, EngineOptions, ListingLine
from txkiln_vm.errors import Failure, Rejection, TxkilnError
from txkiln_vm.move import limits
from txkiln_vm.move.abi import describe_module
from txkiln_vm.move.aptos.feature_flags import enable_natives
from txkiln_vm.move.aptos.upgrade_policies import check_upgrade_policies
from txkiln_vm.move.arguments import read_text
from txkiln_vm.move.entry_points import EntryPoint, find_call, find_entry
from txkiln_vm.move.format.reader import read_binary, read_script
from txkiln_vm.move.keys import CODE_TYPE, TABLE_TYPE, TABLE_TYPES_TYPE, table_types_key
from txkiln_vm.move.prices import GAS_SCALE, load_prices
from txkiln_vm.move.publishing import check_module_rules, load_script, publish_bundle
from txkiln_vm.move.runtime.machine import Machine
from txkiln_vm.move.runtime.modules import Module
from txkiln_vm.move.type_tags import parse_type
from txkiln_vm.move.types import Ability, ModuleId, StructTag
from txkiln_vm.move.values import codec
from txkiln_vm.move.values.free_decoding import FreeDecoding
from txkiln_vm.move.values.json_input import Mismatch, from_json
from txkiln_vm.move.values.json_output import to_json
from txkiln_vm.move.values.layouts import Kind, Layout, Value
from txkiln_vm.move.verifier.verify import verify
from txkiln_vm.outcome import Event, Json, Result
from txkiln_vm.session import Session
from txkiln_vm.state import StateKey, StateView
from txkiln_vm.transactions import Argument, Call, Encoding, Publish, Script, Transaction


class MoveEngine(Engine):
    name = "move"
    gas_scale = GAS_SCALE

    def __init__(self, options: EngineOptions) -> None:
        super().__init__(options)
        self.machine = Machine(load_prices(options.prices), options.interpret)
        self._program = self.machine.program

    def check(self, code: bytes) -> None:
        binary = read_binary(code)
        verify(binary)
        if not binary.main:
            check_module_rules(Module(code, binary, is_verified=True))

    def disassemble(self, code: bytes) -> Sequence[ListingLine]:
        # Imported here, off the way to a server's first answer.
        from txkiln_vm.move.assembly.disassembler import disassemble

        return disassemble(read_binary(code))

    def assemble(self, source: str) -> bytes:
        from txkiln_vm.move.assembly.assembler import assemble
        from txkiln_vm.move.format.writer import write_binary

        return write_binary(assemble(source))

    def publish(self, session: Session, payload: Publish) -> Sequence[Result]:
        def work() -> list[Result]:
            self._charge_for_size(session, sum(map(len, payload.code)))
            check = functools.partial(check_upgrade_policies, self.machine)
            modules = publish_bundle(self.machine, payload.code, session.transaction.signers, check)
            enable_natives(self.machine, modules)
            return [Result("module", each.label.encode(), each.label) for each in modules]

        if payload.arguments:
            raise Rejection("NUMBER_OF_ARGUMENTS_MISMATCH", "publishing Move modules takes no arguments")
        return self.machine.run(session, work)

    def call(self, session: Session, payload: Call) -> Sequence[Result]:
        def work() -> list[Result]:
            self._charge_for_size(session, _size_of_arguments(payload))
            return self._enter(session, find_call(self._program, payload, session.is_view), payload.arguments)

        return self.machine.run(session, work)

    def script(self, session: Session, payload: Script) -> Sequence[Result]:
        def work() -> list[Result]:
            self._charge_for_size(session, len(payload.code) + _size_of_arguments(payload))
            script = load_script(self.machine, payload.code)
            entry = find_entry(self._program, script, "main", payload.type_arguments)
            return self._enter(session, entry, payload.arguments)

        return self.machine.run(session, work)

    def _enter(self, session: Session, entry: EntryPoint, arguments: Sequence[Argument]) -> list[Result]:
        machine, function = self.machine, entry.parameters.function
        machine.entry = function
        machine.loading.use_modules(entry.modules)
        values = entry.parameters.values(machine, session.transaction.signers, arguments)
        return list(map(self._result, function.results, machine.call(function, values)))

    def _charge_for_size(self, session: Session, size: int) -> None:
        """Only code and arguments count, so that a simulation costs the same as its transaction."""
        prices = self.machine.prices
        if size > limits.MAX_TRANSACTION_BYTES:
            _check_large_transaction(session.transaction, size)
        excess = max(0, size - prices["txn.large_transaction_cutoff"])
        price = prices["txn.min_transaction_gas_units"] + excess * prices["txn.intrinsic_gas_per_byte"]
        self.machine.meter.gas.cell_contents -= price  # unchecked: a bad request is still rejected as such

    def _result(self, layout: Layout, value: Value) -> Result:
        if layout.kind is Kind.REFERENCE:
            layout, value = layout.element, value[0][value[1]] if layout.is_pair else value
        size = layout.size + layout.growth(value)
        self.machine.charge(size * self.machine.prices["value.json.per_size"])
        data = self.machine.meter.encode(layout, value)
        if len(data) > limits.MAX_RESULT_BYTES:
            raise Failure(
                "RESULT_LIMIT_EXCEEDED", f"a result has {len(data)} bytes, over {limits.MAX_RESULT_BYTES}"
            )
        return Result(layout.name, data, to_json(layout, value))

    def describe(self, state: StateView, address: Address, name: str) -> Json:
        self._program.attach(state)
        module = self._program.find(ModuleId(address, name))
        if module is None:
            raise Rejection("MODULE_NOT_FOUND", f"{ModuleId(address, name)} is not published")
        return describe_module(module)

    def canonical_type(self, text: str) -> str:
        return text.strip() if text.strip().startswith("move:") else str(parse_type(text))

    def layout(self, state: StateView, type_text: str) -> Layout:
        """Of a type that a reader names."""
        self._program.attach(state)
        layout = self._program.derived.get(type_text)
        if not isinstance(layout, Layout):
            try:
                type_ = parse_type(type_text)
                self._program.types.check(type_)
                layout = self._program.types.layout(type_)
            except Failure as failure:
                raise Rejection(failure.name, failure.message) from None
            self._program.derived[layout.name] = layout
        return layout

    def decode(self, layout: Layout, data: bytes) -> Value:
        """For a reader, straight after `layout`."""
        return codec.decode(layout, data, FreeDecoding(self._program))

    def value_to_json(self, state: StateView, key: StateKey, value: bytes) -> Json:
        if key[1] == CODE_TYPE:
            return {"module": str(ModuleId(key[0], key[2].decode())), "size_bytes": len(value)}
        if key[1] == TABLE_TYPE:
            return self._item_to_json(state, key, value)
        if key[1] == TABLE_TYPES_TYPE:
            return _table_types(value)
        if key[1].startswith("move:"):
            return f"0x{value.hex()}"
        return self._to_json(state, key[1], value)

    def _item_to_json(self, state: StateView, key: StateKey, value: bytes) -> Json:
        """In hex where the table's types are not known, as for one from a genesis file."""
        parts = {"key": key[2], "value": value}
        if stored := state.get(table_types_key(key[0])):
            types = _table_types(stored)
            with suppress(Failure, Rejection):  # an edit can give a handle to a table of other types
                return {part: self._to_json(state, types[part], data) for part, data in parts.items()}
        return {part: f"0x{data.hex()}" for part, data in parts.items()}

    def event_to_json(self, state: StateView, event: Event) -> Json:
        return self._to_json(state, event.type, event.data)

    def _to_json(self, state: StateView, type_text: str, data: bytes) -> Json:
        layout = self.layout(state, type_text)
        return to_json(layout, self.decode(layout, data))

    def value_from_json(self, state: StateView, key: StateKey, value: Json) -> bytes:
        layout = None if key[1].startswith("move:") else self.layout(state, key[1])
        if (
            layout is None
            or not isinstance(layout.type, StructTag)
            or Ability.KEY not in layout.abilities
            or key[2]
        ):
            raise Rejection("INVALID_EDIT", f"{key[1]} is not a resource: only a struct with key can be set")
        try:
            return codec.encode(layout, from_json(layout, value))
        except Mismatch as mismatch:
            raise Rejection("INVALID_VALUE", f"the value is not a {layout}: {mismatch}") from None

    def arguments_to_json(self, state: StateView, payload: Call | Script) -> Sequence[Json]:
        self._program.attach(state)
        try:
            if isinstance(payload, Call):
                entry = find_call(self._program, payload, is_view=True)
            else:
                self.check(payload.code)  # a receipt may hold a script that the verifier refused
                script = Module(payload.code, read_script(payload.code))
                entry = find_entry(self._program, script, "main", payload.type_arguments)
            pairs = list(zip(entry.parameters.given, payload.arguments, strict=False))
            if len(pairs) == len(payload.arguments):
                return [to_json(layout, self._argument(layout, argument)) for layout, argument in pairs]
        except (TxkilnError, Mismatch):
            pass  # the transaction failed for the same reason, and its receipt says so
        return super().arguments_to_json(state, payload)

    def _argument(self, layout: Layout, argument: Argument) -> Value:
        return (
            self.decode(layout, argument.data)
            if argument.encoding is Encoding.RAW
            else read_text(layout, argument)
        )


def _table_types(stored: bytes) -> dict[str, str]:
    key, _, value = stored.decode(errors="replace").partition("\n")
    return {"key": key, "value": value}


def _size_of_arguments(payload: Call | Script) -> int:
    size = sum(map(len, payload.type_arguments))
    for argument in payload.arguments:
        size += len(argument.data)
    return size


def _check_large_transaction(transaction: Transaction, size: int) -> None:
    is_library = (
        isinstance(transaction.payload, Publish)
        and min(transaction.signers, default=0) <= limits.LAST_RESERVED_ADDRESS
    )
    most = limits.MAX_LIBRARY_BYTES if is_library else limits.MAX_TRANSACTION_BYTES
    if size > most:
        raise Rejection(
            "EXCEEDED_MAX_TRANSACTION_SIZE",
            f"the code and arguments have {size} bytes, and a Move transaction may have {most}. "
            "Send them in several transactions",
        )
