"""Reads the state at one version, and asks the engines what its bytes mean."""

from collections.abc import Iterator
from dataclasses import dataclass

from txkiln_storage.database import Source
from txkiln_storage.state import StoredState
from txkiln_vm.accounts import ACCOUNT_TYPE, Account, account_to_json
from txkiln_vm.addresses import Address, parse_address
from txkiln_vm.engine import Engine
from txkiln_vm.errors import Rejection, excerpt
from txkiln_vm.executor import MAX_KEY_BYTES, Executor
from txkiln_vm.outcome import Event, Json
from txkiln_vm.registry import ENGINES, engine_of_type
from txkiln_vm.state import StateKey, StateView, Workspace, Writes, code_key

ENGINE_OF_CODE_TYPE = {code_key(name, 0)[1]: name for name in sorted(ENGINES)}


@dataclass(frozen=True, slots=True)
class StoredValue:
    key: StateKey
    data: bytes
    version: int  # of the entry that wrote it


@dataclass(frozen=True, slots=True)
class PublishedCode:
    engine: str
    address: Address
    name: str
    code: bytes
    version: int


class Reader:
    """Good only while its executor is borrowed. `state` is what engines see."""

    def __init__(
        self, source: Source, version: int, executor: Executor, writes: Writes | None = None
    ) -> None:
        self.version = version
        self.executor = executor
        self._source = source
        self._stored = StoredState(source, version)
        workspace = Workspace(self._stored)  # which also spares reading a value twice
        workspace.writes.update(writes or {})
        self.state: StateView = workspace

    def at(self, version: int, writes: Writes | None = None) -> "Reader":
        """A reader of another version, perhaps with a simulation's writes laid over its `state`."""
        return Reader(self._source, version, self.executor, writes)

    def account(self, address: Address) -> Account:
        return self.executor.accounts.read(self.state, address)

    def canonical_key(self, address: str, type_: str, item: bytes = b"") -> StateKey:
        """A key as a person typed it."""
        return parse_address(address), self.canonical_type(type_), item

    def canonical_type(self, text: str) -> str:
        text = text.strip()
        if text == ACCOUNT_TYPE or text in ENGINE_OF_CODE_TYPE:
            return text
        # An address may come without its 0x, or with a capital X.
        entry = engine_of_type(text) or ("::" in text and engine_of_type("0x"))
        if not entry or "\0" in text or len(text) > 4 * MAX_KEY_BYTES:
            raise Rejection(
                "INVALID_TYPE",
                f"{excerpt(text)} is not a stored type: expected ADDRESS::MODULE::STRUCT, or ENGINE:KIND",
            )
        return self.executor.engine(entry.name).canonical_type(text)

    def canonical_event_type(self, text: str) -> str:
        """An event's name is its contract's to choose, so only a struct's is put in canonical form."""
        text = text.strip()
        return text if text.partition(":")[0] in ENGINES else self.canonical_type(text)

    def resource(self, key: StateKey) -> StoredValue | None:
        found = self._stored.find(key)
        return StoredValue(key, found.value, found.version) if found and found.value is not None else None

    def resources(
        self, address: Address, type_: str = "", start: tuple[str, bytes] = ("", b"")
    ) -> Iterator[StoredValue]:
        """From a (type, item) on, lazily. With no type: all but code and the ledger's own account."""
        first = (type_, start[1]) if type_ else start
        for key, data, version in self._stored.values_from((address, *first), one_type=bool(type_)):
            if type_ or not (key[1] == ACCOUNT_TYPE or key[1] in ENGINE_OF_CODE_TYPE):
                yield StoredValue(key, data, version)

    def module(self, address: Address, name: str) -> PublishedCode | None:
        found = (self.resource((address, type_, name.encode())) for type_ in ENGINE_OF_CODE_TYPE)
        return next(map(_published, filter(None, found)), None)

    def modules(self, address: Address, start: tuple[str, str] = ("", "")) -> Iterator[PublishedCode]:
        """From an (engine, name) on, lazily."""
        for type_, engine in ENGINE_OF_CODE_TYPE.items():
            if engine >= start[0]:
                name = start[1] if engine == start[0] else ""
                yield from map(_published, self.resources(address, type_, (type_, name.encode())))

    def abi(self, module: PublishedCode) -> Json:
        return self.executor.engine(module.engine).describe(self.state, module.address, module.name)

    def value_to_json(self, key: StateKey, value: bytes) -> Json:
        if key[1] == ACCOUNT_TYPE:
            return account_to_json(value)
        return self.engine_of(key[1]).value_to_json(self.state, key, value)

    def event_to_json(self, event: Event) -> Json:
        return self.engine_of(event.type).event_to_json(self.state, event)

    def engine_of(self, type_: str) -> Engine:
        if entry := engine_of_type(type_):
            return self.executor.engine(entry.name)
        raise Rejection("INVALID_TYPE", f"no engine reads the type {excerpt(type_)}")


def _published(stored: StoredValue) -> PublishedCode:
    address, type_, name = stored.key
    return PublishedCode(ENGINE_OF_CODE_TYPE[type_], address, name.decode(), stored.data, stored.version)
