"""The mruby engine. A contract is a class, and each call runs on a new instance in a new world."""

import gc
import json
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from txkiln_vm.addresses import Address
from txkiln_vm.engine import Engine, EngineOptions, ListingLine, unknown_prices
from txkiln_vm.errors import Failure, Rejection
from txkiln_vm.mruby import gas, limits
from txkiln_vm.mruby.format.disassembler import disassemble
from txkiln_vm.mruby.format.verifier import load_program
from txkiln_vm.mruby.host import chain, contracts, json_form  # noqa: F401 (importing `chain` defines Chain)
from txkiln_vm.mruby.host.arguments import read_arguments, show_argument
from txkiln_vm.mruby.host.context import ENGINE_NAME, ContractName
from txkiln_vm.mruby.host.loading import Loader
from txkiln_vm.mruby.host.running import Runner
from txkiln_vm.outcome import Event, Json, Result
from txkiln_vm.registry import ENGINES
from txkiln_vm.session import Session
from txkiln_vm.state import StateKey, StateView, Workspace, code_key
from txkiln_vm.transactions import Block, Call, Publish, Script, Target, Transaction

_CONSTRUCTOR = "init"
_CODE_TYPE = code_key(ENGINE_NAME, 0)[1]
_GAS_BETWEEN_COLLECTIONS = 20_000_000
_SMALL_GAS = 1_000_000  # a run below this is short, and Python soon frees what it leaves


class RubyEngine(Engine):
    name = ENGINE_NAME

    def __init__(self, options: EngineOptions) -> None:
        super().__init__(options)
        if options.prices != gas.PRICE_LIST:
            raise unknown_prices(self.name, options.prices)
        self._loader = Loader()
        self._uncollected_gas = 0
        sys.setrecursionlimit(max(sys.getrecursionlimit(), limits.PYTHON_FRAMES))

    def check(self, code: bytes) -> None:
        load_program(code)

    def disassemble(self, code: bytes) -> Sequence[ListingLine]:
        return list(disassemble(load_program(code)))

    @contextmanager
    def _running(self, session: Session) -> Iterator[Runner]:
        self._collect_garbage()
        runner = Runner(session, self._loader)
        try:
            yield runner
        finally:
            runner.printer.flush()
            session.gas_used = session.gas_limit - max(runner.gas, 0)
            self._uncollected_gas += session.gas_used if session.gas_used > _SMALL_GAS else 0

    def _collect_garbage(self) -> None:
        """A world is full of cycles, and Python counts objects, not bytes, to decide when to free those."""
        if self._uncollected_gas > _GAS_BETWEEN_COLLECTIONS:
            self._uncollected_gas = 0
            gc.collect()

    def publish(self, session: Session, payload: Publish) -> Sequence[Result]:
        """Each contract class stands at the sender's address. If there are arguments, they go to `init`."""
        arguments, sender = read_arguments(payload), session.transaction.sender
        if not payload.code:
            raise Rejection("INVALID_PAYLOAD", "there is no file to publish")
        published: list[ContractName] = []
        with self._running(session) as runner:
            for code in payload.code:
                for name in _contracts_in(runner, code):
                    if (contract := ContractName(sender, name)) in published:
                        raise Failure("DUPLICATE_MODULE_NAME", f"two of the files define the contract {name}")
                    runner.charge(gas.STORAGE_WRITE + gas.STORAGE_BYTE * len(code))
                    runner.write(contract.code_key, code)
                    published.append(contract)
            if arguments:
                if len(published) > 1:
                    names = ", ".join(contract.name for contract in published)
                    raise Rejection(
                        "INVALID_PAYLOAD", f"arguments go to one contract's `init`, and here are {names}"
                    )
                runner.call(published[0], _CONSTRUCTOR, arguments, sender, is_by_signer=True)
        return [Result("module", str(contract).encode(), str(contract)) for contract in published]

    def call(self, session: Session, payload: Call) -> Sequence[Result]:
        target, arguments = payload.target, read_arguments(payload)
        sender = next(iter(session.transaction.signers), None)
        with self._running(session) as runner:
            contract = ContractName(target.address, target.module)
            type_, data = runner.call(contract, target.function, arguments, sender, is_by_signer=True)
        return [Result(type_, data, json_form.plain(json.loads(data)))]

    def script(self, session: Session, payload: Script) -> Sequence[Result]:
        arguments = read_arguments(payload)
        with self._running(session) as runner:
            runner.script(payload.code, arguments)
        return []

    def describe(self, state: StateView, address: Address, name: str) -> Json:
        """Ruby defines methods by running, so this runs the file's top level."""
        contract = ContractName(address, name)
        if (code := state.get(contract.code_key)) is None:
            raise Rejection("MODULE_NOT_FOUND", f"no Ruby contract is published at {contract}")
        transaction = Transaction(Call(Target(address, name, "")), ())
        session = Session(transaction, Block(), Workspace(state), ENGINES[self.name].gas_cap, is_view=True)
        try:
            with self._running(session) as runner:
                methods = runner.survey(
                    code, str(contract), lambda world: contracts.describe_methods(world, name)
                )
        except Failure as failure:
            raise Rejection(failure.name, f"{contract} cannot be described: {failure.message}") from None
        return {"address": hex(address), "name": name, "account": hex(contract.account), "methods": methods}

    def value_to_json(self, state: StateView, key: StateKey, value: bytes) -> Json:
        """Raises ValueError for bytes that Ruby could not have stored, which guards a devnet's raw edits."""
        return {"size_bytes": len(value)} if key[1] == _CODE_TYPE else json_form.parse(value)

    def value_from_json(self, state: StateView, key: StateKey, value: Json) -> bytes:
        if key[1] == _CODE_TYPE:
            raise Rejection("INVALID_VALUE", "code cannot be edited: publish it")
        try:
            return json_form.dump(json_form.parse(json_form.dump(value)))
        except ValueError as error:
            raise Rejection("INVALID_VALUE", str(error)) from None

    def event_to_json(self, state: StateView, event: Event) -> Json:
        return json_form.plain(json.loads(event.data))

    def arguments_to_json(self, state: StateView, payload: Call | Script) -> Sequence[Json]:
        return [show_argument(argument) for argument in payload.arguments]


def _contracts_in(runner: Runner, code: bytes) -> list[str]:
    names = runner.survey(code, "file", contracts.contract_names)
    if not names:
        raise Failure(
            "NO_CONTRACT",
            "the file defines no contract: a top-level class that has public methods, and whose `new` "
            "needs no arguments. To run the file once, use `txkiln script`",
        )
    if len(names) > limits.MAX_CONTRACTS_IN_FILE:
        raise limits.exceeded(
            f"the file has {len(names)} contracts, and the most is {limits.MAX_CONTRACTS_IN_FILE}"
        )
    return names
