"""Reads the ledger's head and its entries."""

from collections.abc import Iterator
from typing import NamedTuple

from sqlalchemy import BigInteger, bindparam, func, select

from txkiln_storage import schema
from txkiln_storage.database import Source
from txkiln_storage.entries import Entry, damaged
from txkiln_storage.lookups import candidates, hash_topic, sender_topic

ENTRIES_IN_QUERY = 32  # an entry may hold megabytes


class Head(NamedTuple):
    """The row of `ledger_head`."""

    version: int  # -1 before the first entry
    chain_hash: bytes
    timestamp_microseconds: int
    clock_microseconds: int  # the ledger's time if its clock is frozen, else its lead on the wall clock
    clock_frozen: bool
    generation: int  # how many reverts there have been
    last_snapshot: int

    def after(self, entry: Entry) -> "Head":
        return Head(entry.version, entry.chain_hash, entry.timestamp_microseconds, *self[3:])


_HEAD = select(*(schema.head.c[name] for name in Head._fields))
_LOCK_HEAD = _HEAD.with_for_update()
_ENTRIES = (
    select(schema.transactions)
    .where(
        schema.transactions.c.version.between(
            bindparam("first", 0, BigInteger), bindparam("last", 0, BigInteger)
        )
    )
    .order_by(schema.transactions.c.version)
)
_LAST_VERSION = select(func.max(schema.transactions.c.version))
_REVERTED_TO = select(func.min(schema.reverts.c.version)).where(
    schema.reverts.c.generation > bindparam("generation", 0, BigInteger)
)


def read_head(source: Source, lock: bool = False) -> Head:
    for *numbers, clock_frozen, generation, last_snapshot in source.rows(_LOCK_HEAD if lock else _HEAD):
        return Head._make((*numbers, bool(clock_frozen), generation, last_snapshot))  # SQLite gives 0 or 1
    raise damaged("its head row is missing")


def read_entry(source: Source, version: int) -> Entry | None:
    return next(read_entries(source, version, version), None)


def read_entries(source: Source, first: int, last: int) -> Iterator[Entry]:
    """In order, fetched lazily."""
    for start in range(first, last + 1, ENTRIES_IN_QUERY):
        rows = source.rows(_ENTRIES, first=start, last=min(last, start + ENTRIES_IN_QUERY - 1))
        yield from map(Entry._make, rows)


def read_entries_backward(source: Source, last: int) -> Iterator[Entry]:
    for end in range(last, -1, -ENTRIES_IN_QUERY):
        yield from reversed(list(read_entries(source, end - ENTRIES_IN_QUERY + 1, end)))


def entries_about(source: Source, topic: int, first: int, last: int, newest_first: bool) -> Iterator[Entry]:
    """Every entry in the range with this topic, and perhaps a few others."""
    for version in candidates(source, topic, first, last, newest_first):
        if entry := read_entry(source, version):
            yield entry


def entry_with_hash(source: Source, hash_: bytes, last: int) -> Entry | None:
    found = entries_about(source, hash_topic(hash_), 0, last, newest_first=True)
    return next((entry for entry in found if entry.hash == hash_), None)


def entries_from(source: Source, sender: int, first: int, last: int, newest_first: bool) -> Iterator[Entry]:
    found = entries_about(source, sender_topic(hex(sender)), first, last, newest_first)
    return (entry for entry in found if entry.sender == hex(sender))


def last_stored_version(source: Source) -> int:
    """By the entries themselves. In a sound ledger it is the head's."""
    [(version,)] = source.rows(_LAST_VERSION)
    return -1 if version is None else int(version)


def reverted_since(source: Source, generation: int) -> int | None:
    """The earliest version that the ledger has gone back to since it had this generation."""
    [(version,)] = source.rows(_REVERTED_TO, generation=generation)
    return None if version is None else int(version)
