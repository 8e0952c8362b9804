"""The committed state that the sequencer runs on, with recent values kept in memory."""

from collections.abc import Iterator
from itertools import filterfalse

from txkiln_storage.database import Source
from txkiln_storage.entries import unpack_writes
from txkiln_storage.journal import Head, read_entries
from txkiln_storage.state import StoredState
from txkiln_vm.addresses import Address
from txkiln_vm.state import StateKey, Writes

BYTES_FOR_A_KEY = 300  # what Python spends on a key, and on its place in a dictionary
MAX_ENTRIES_TO_FOLLOW = 20_000


class StateCache:
    """Two generations stand in for least-recently-used: when the young one is full, the old is dropped."""

    def __init__(self, source: Source, head: Head, capacity_bytes: int) -> None:
        self.head = head
        self._source = source
        self._generation_bytes = capacity_bytes // 2
        self._young: Writes = {}
        self._old: Writes = {}
        self._young_bytes = 0

    def get(self, key: StateKey, /) -> bytes | None:
        try:
            return self._young[key]
        except KeyError:
            value = self._old.pop(key) if key in self._old else self._stored().get(key)
            self._young[key] = value
            self._young_bytes += _key_bytes(key) + len(value or b"")
            self._age()
            return value

    def scan(
        self, address: Address, type_: str, prefix: bytes = b"", reverse: bool = False, /
    ) -> Iterator[tuple[bytes, bytes]]:
        return self._stored().scan(address, type_, prefix, reverse)

    def advance(self, head: Head, writes: Writes) -> None:
        """Call only once the writes are committed."""
        if head.generation != self.head.generation:
            self._clear()
        self._keep(writes)
        self.head = head

    def follow(self, head: Head) -> None:
        """Take in what other servers have done."""
        if (
            head.generation != self.head.generation
            or head.version > self.head.version + MAX_ENTRIES_TO_FOLLOW
        ):
            self._clear()
        else:
            for entry in read_entries(self._source, self.head.version + 1, head.version):
                self._keep(unpack_writes(entry.writes))
        self.head = head

    def _clear(self) -> None:
        self._young, self._old, self._young_bytes = {}, {}, 0

    def _stored(self) -> StoredState:
        return StoredState(self._source, self.head.version)

    def _keep(self, values: Writes) -> None:
        """A value that is written again is counted again, which only ages the cache a little early."""
        new_keys = filterfalse(self._young.__contains__, values)
        self._young_bytes += sum(map(_key_bytes, new_keys)) + sum(map(len, filter(None, values.values())))
        self._young.update(values)  # whatever `_old` has of them goes before these do
        self._age()

    def _age(self) -> None:
        if self._young_bytes > self._generation_bytes:
            self._young, self._old, self._young_bytes = {}, self._young, 0


def _key_bytes(key: StateKey) -> int:
    return len(key[1]) + len(key[2]) + BYTES_FOR_A_KEY
