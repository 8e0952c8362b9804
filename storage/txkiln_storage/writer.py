"""Changes the ledger: appends entries, keeps snapshots, and goes back."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import NamedTuple

from sqlalchemy import BigInteger, bindparam, delete, select, update

from txkiln_storage import schema
from txkiln_storage.database import Connection, Database
from txkiln_storage.driver import Row
from txkiln_storage.entries import Entry, EventLike, Key, Writes, damaged, unpack_events, unpack_writes
from txkiln_storage.journal import Head, read_entries, read_entry, read_head
from txkiln_storage.lookups import lookup_rows
from txkiln_storage.state import StoredState

LARGE_GROUP_LOOKUPS = 100
FULL_ENTRIES = 2_000
FULL_BYTES = 32 << 20

_SET_HEAD = update(schema.head).values({name: bindparam(name, None) for name in Head._fields})
_DROP_ENTRIES = delete(schema.transactions).where(
    schema.transactions.c.version > bindparam("version", 0, BigInteger)
)
_DROP_REVERTS = delete(schema.reverts).where(schema.reverts.c.version >= bindparam("version", 0, BigInteger))
_DROP_SNAPSHOTS = delete(schema.snapshots).where(schema.snapshots.c.id > bindparam("id", 0, BigInteger))
_SNAPSHOTS = select(schema.snapshots).order_by(schema.snapshots.c.id)
_SNAPSHOT = _SNAPSHOTS.where(schema.snapshots.c.id == bindparam("id", 0, BigInteger))


class Snapshot(NamedTuple):
    """A row of `snapshots`."""

    id: int
    version: int
    clock_microseconds: int
    clock_frozen: bool


BEGINNING = Snapshot(0, 0, 0, False)


class Appendix:
    """Consecutive entries that are not stored yet, with the rows that they change."""

    def __init__(self) -> None:
        self.entries: list[Entry] = []
        self.size_bytes = 0
        self.lookups: list[tuple[int, int]] = []
        self.values: dict[Key, tuple[bytes, int]] = {}
        self.deletions: dict[Key, int] = {}

    @property
    def is_full(self) -> bool:
        """Enough to store at once."""
        return len(self.entries) >= FULL_ENTRIES or self.size_bytes >= FULL_BYTES

    def add(self, entry: Entry, writes: Writes, events: Iterable[EventLike]) -> None:
        """`writes` and `events` are the entry's own, unpacked."""
        self.entries.append(entry)
        self.size_bytes += len(entry.request) + len(entry.details) + len(entry.writes) + len(entry.events)
        self.lookups += lookup_rows(entry, writes, events)
        for key, value in writes.items():
            if value is None:
                self.values.pop(key, None)
                self.deletions[key] = entry.version
            else:
                self.values[key] = value, entry.version

    def add_packed(self, entry: Entry) -> None:
        self.add(entry, unpack_writes(entry.writes), unpack_events(entry.events))


class Writer:
    """A connection of its own, for one thread. Every change is made inside `locked`."""

    def __init__(self, database: Database) -> None:
        self.connection: Connection = database.connect()
        self.connection.prepare_writer()
        self._groups_are_large = False

    @contextmanager
    def locked(self) -> Iterator[Head]:
        """Keeps other writers out. Leaving commits, unless by an exception."""
        with self.connection.transaction(writing=True):
            yield read_head(self.connection, lock=True)

    def append(self, appendix: Appendix, head: Head) -> None:
        """`head` is the new one."""
        if self._groups_are_large != (len(appendix.lookups) >= LARGE_GROUP_LOOKUPS):
            self._groups_are_large = not self._groups_are_large
            self.connection.expect_groups(self._groups_are_large)
        self.connection.insert(schema.transactions, appendix.entries)
        self.connection.insert(schema.lookups, appendix.lookups)
        self._store_values(appendix.values, appendix.deletions)
        self.set_head(head)

    def set_head(self, head: Head) -> None:
        self.connection.rows(_SET_HEAD, **head._asdict())

    def take_snapshot(self, head: Head) -> Head:
        """The new head's `last_snapshot` is its id."""
        snapshot = Snapshot(head.last_snapshot + 1, head.version, head.clock_microseconds, head.clock_frozen)
        self.add_snapshot(snapshot)
        head = head._replace(last_snapshot=snapshot.id)
        self.set_head(head)
        return head

    def add_snapshot(self, snapshot: Snapshot) -> None:
        self.connection.insert(schema.snapshots, [snapshot])

    def find_snapshot(self, id_: int) -> Snapshot | None:
        return next(map(_snapshot, self.connection.rows(_SNAPSHOT, id=id_)), None)

    def revert(self, head: Head, snapshot: Snapshot) -> Head:
        """Costs in proportion to what was written since, whatever the size of the ledger."""
        version = snapshot.version
        last_kept = read_entry(self.connection, version)
        if last_kept is None:
            raise damaged(f"version {version} is missing")
        undone = Appendix()
        for entry in read_entries(self.connection, version + 1, head.version):
            undone.add_packed(entry)
            undone.entries.clear()
        self._restore_values(undone, StoredState(self.connection, version))
        self.connection.delete(schema.lookups, undone.lookups)
        self.connection.rows(_DROP_ENTRIES, version=version)
        self.connection.rows(_DROP_SNAPSHOTS, id=snapshot.id)
        self.connection.rows(_DROP_REVERTS, version=version)
        self.connection.insert(schema.reverts, [(head.generation + 1, version)])
        head = head.after(last_kept)._replace(
            clock_microseconds=snapshot.clock_microseconds,
            clock_frozen=snapshot.clock_frozen,
            generation=head.generation + 1,
        )
        self.set_head(head)
        return head

    def probe(self) -> None:
        """Write something that changes nothing."""
        self.connection.insert(schema.lookups, [(-1, -1)])
        self.connection.delete(schema.lookups, [(-1, -1)])

    def close(self) -> None:
        self.connection.close()

    def _restore_values(self, undone: Appendix, past: StoredState) -> None:
        values: dict[Key, tuple[bytes, int]] = {}
        deletions: dict[Key, int] = {}
        never_written = []
        for key in undone.values.keys() | undone.deletions.keys():
            found = past.find_in_entries(key)
            if found is None:
                never_written.append(key)
            elif found.value is None:
                deletions[key] = found.version
            else:
                values[key] = found.value, found.version
        # An earlier deletion of a restored value is forgotten with the later one. No read needs it:
        # the row's own version sends every read from before that to the entries.
        self.connection.delete(schema.deletions, _key_rows(undone.deletions))
        self.connection.delete(schema.resources, _key_rows(never_written))
        self._store_values(values, deletions)

    def _store_values(self, values: Mapping[Key, tuple[bytes, int]], deletions: Mapping[Key, int]) -> None:
        if deletions:
            self.connection.delete(schema.resources, _key_rows(deletions))
            rows = [(hex(key[0]), key[1], key[2], version) for key, version in deletions.items()]
            self.connection.upsert(schema.deletions, rows)
        self.connection.upsert(
            schema.resources,
            [(hex(address), type_, item, *stored) for (address, type_, item), stored in values.items()],
        )


def read_snapshots(connection: Connection) -> list[Snapshot]:
    return list(map(_snapshot, connection.rows(_SNAPSHOTS)))


def _snapshot(row: Row) -> Snapshot:
    return Snapshot(row[0], row[1], row[2], bool(row[3]))


def _key_rows(keys: Iterable[Key]) -> list[tuple[str, str, bytes]]:
    return [(hex(address), type_, item) for address, type_, item in keys]
