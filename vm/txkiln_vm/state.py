"""What execution sees of the store: a read-only view, and a workspace that collects changes over it."""

import heapq
from collections.abc import Iterator, Mapping
from typing import Protocol, TypeAlias

from txkiln_vm.addresses import Address

# (address, type, item). The type is a Move struct in canonical text, or `<owner>:<kind>` such as
# `neo:storage`. The item is empty except for code, table entries and contract storage. A plain
# tuple, because it is built and hashed on every access and the store must not import this package.
StateKey: TypeAlias = tuple[Address, str, bytes]
Writes: TypeAlias = dict[StateKey, bytes | None]  # None deletes


def code_key(engine: str, address: Address, name: str = "") -> StateKey:
    """Where every engine keeps published code, so that it can be found without loading the engine."""
    return address, f"{engine}:code", name.encode()


class StateView(Protocol):
    """The state at one version."""

    def get(self, key: StateKey, /) -> bytes | None: ...

    def scan(
        self, address: Address, type_: str, prefix: bytes = b"", reverse: bool = False, /
    ) -> Iterator[tuple[bytes, bytes]]:
        """The (item, value) pairs whose item starts with `prefix`, in byte order, fetched lazily."""
        ...


class Workspace:
    """Writes laid over a view, with a record of what was read. Dropping it is the rollback."""

    __slots__ = ("_undo", "_view", "reads", "scans", "writes")

    def __init__(self, view: StateView) -> None:
        self._view = view
        self._undo: list[tuple[StateKey, bool, bytes | None]] = []
        self.reads: Writes = {}
        self.scans: set[tuple[Address, str]] = set()
        self.writes: Writes = {}

    def get(self, key: StateKey, /) -> bytes | None:
        if key in self.writes:
            return self.writes[key]
        if key in self.reads:
            return self.reads[key]
        value = self.reads[key] = self._view.get(key)
        return value

    def put(self, key: StateKey, value: bytes | None, /) -> None:
        """Set a value, or delete it with None."""
        self._undo.append((key, key in self.writes, self.writes.get(key)))
        self.writes[key] = value

    def scan(
        self, address: Address, type_: str, prefix: bytes = b"", reverse: bool = False, /
    ) -> Iterator[tuple[bytes, bytes]]:
        """As the view's scan, with the writes made before this call. Costs a pass over those writes."""
        self.scans.add((address, type_))
        own = _items_under(self.writes, address, type_, prefix)
        stored = (pair for pair in self._view.scan(address, type_, prefix, reverse) if pair[0] not in own)
        written = sorted(((item, value) for item, value in own.items() if value is not None), reverse=reverse)
        return heapq.merge(stored, written, reverse=reverse)

    def checkpoint(self) -> int:
        return len(self._undo)

    def restore(self, checkpoint: int) -> None:
        """Take back every write made since the checkpoint. Reads stay recorded."""
        while len(self._undo) > checkpoint:
            key, was_written, value = self._undo.pop()
            if was_written:
                self.writes[key] = value
            else:
                del self.writes[key]


class MemoryState:
    """A whole state in a dictionary, for running transactions with no database."""

    def __init__(self, values: Mapping[StateKey, bytes] | None = None) -> None:
        self.values = dict(values or {})

    def get(self, key: StateKey, /) -> bytes | None:
        return self.values.get(key)

    def scan(
        self, address: Address, type_: str, prefix: bytes = b"", reverse: bool = False, /
    ) -> Iterator[tuple[bytes, bytes]]:
        found = _items_under(self.values, address, type_, prefix)
        return iter(sorted(((item, self.values[address, type_, item]) for item in found), reverse=reverse))

    def apply(self, writes: Writes) -> None:
        for key, value in writes.items():
            if value is None:
                self.values.pop(key, None)
            else:
                self.values[key] = value


def _items_under(
    values: Mapping[StateKey, bytes | None], address: Address, type_: str, prefix: bytes
) -> dict[bytes, bytes | None]:
    return {
        key[2]: value
        for key, value in values.items()
        if key[0] == address and key[1] == type_ and key[2].startswith(prefix)
    }
