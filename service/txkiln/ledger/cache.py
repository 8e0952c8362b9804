"""The committed state that the sequencer runs on, with recent values kept in memory."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import filterfalse

from txkiln_storage.database import Source
from txkiln_storage.entries import unpack_writes
from txkiln_storage.journal import Head, read_entries
from txkiln_storage.state import StoredState
from txkiln_vm.addresses import Address
from txkiln_vm.state import StateKey, Writes

BYTES_FOR_A_KEY = 300  # what Python spends on a key, and on its place in a dictionary
MAX_ENTRIES_TO_FOLLOW = 20_000
MAX_TYPES_COUNTED = 64
MAX_TYPES_TO_PREFETCH = 4
OFTEN = 4


class StateCache:
    """Two generations stand in for least-recently-used: when the young one is full, the old is dropped."""

    def __init__(self, source: Source, head: Head, capacity_bytes: int) -> None:
        self.head = head
        self._source = source
        self._generation_bytes = capacity_bytes // 2
        self._young: Writes = {}
        self._old: Writes = {}
        self._young_bytes = 0
        self._misses: Counter[str] = Counter()  # by type

    def get(self, key: StateKey, /) -> bytes | None:
        try:
            return self._young[key]
        except KeyError:
            value = self._old.pop(key) if key in self._old else self._fetch(key)
            self._young[key] = value
            self._young_bytes += _key_bytes(key) + len(value or b"")
            self._age()
            return value

    def scan(
        self, address: Address, type_: str, prefix: bytes = b"", reverse: bool = False, /
    ) -> Iterator[tuple[bytes, bytes]]:
        return self._stored().scan(address, type_, prefix, reverse)

    def prefetch(self, addresses: Iterable[Address]) -> None:
        """Fetch these addresses' values of the types that were often missing since the last call."""
        types = [type_ for type_, count in self._misses.most_common(MAX_TYPES_TO_PREFETCH) if count >= OFTEN]
        self._misses.clear()
        owners = set(addresses) if types else ()
        for type_ in types:
            keys = ((owner, type_, b"") for owner in owners)
            missing = [key[0] for key in keys if key not in self._young and key not in self._old]
            found: Writes = dict(self._stored().some_values(missing, type_))
            self._misses[type_] = len(found)
            self._keep(found)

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

    def _fetch(self, key: StateKey) -> bytes | None:
        value = self._stored().get(key)
        if (
            value is not None
            and not key[2]
            and (key[1] in self._misses or len(self._misses) < MAX_TYPES_COUNTED)
        ):
            self._misses[key[1]] += 1
        return value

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
