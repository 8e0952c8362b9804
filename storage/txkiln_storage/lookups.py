"""The one index of the ledger: which entries have a hash, a sender, a written key or an event.

A row is (slot, version). The slot joins the version's era to a 32-bit checksum of the topic. With
the era in front, new rows land in a few recent pages however long the ledger is, where an ordinary
index on hashes or keys would dirty one page for every row. A search probes each era instead.
Checksums collide, so what a search yields are candidates, to be checked against the entry.
"""

from collections.abc import Iterable, Iterator
from zlib import crc32

from sqlalchemy import BigInteger, ColumnElement, bindparam, literal_column, select

from txkiln_storage.database import Source
from txkiln_storage.entries import Entry, EventLike, Key
from txkiln_storage.schema import lookups

ERA_BITS = 13
TOPIC_BITS = 32
ERAS_IN_QUERY = 32
MAX_ROWS_IN_QUERY = 256
ADDRESS_MODULUS = 1_073_741_789  # a prime under 2^30, where Python divides fastest


def hash_topic(hash_: bytes) -> int:
    return crc32(hash_)


def sender_topic(sender: str) -> int:
    return crc32(sender.encode())


def key_topic(key: Key) -> int:
    return crc32(key[1].encode() + key[2]) ^ key[0] % ADDRESS_MODULUS


def event_topic(type_: str) -> int:
    return crc32(type_.encode(), 1)


def stream_topic(address: int, creation_number: int, sequence_number: int | None = None) -> int:
    """Of a whole event stream, or of one event in it."""
    return crc32(f"stream {address:x} {creation_number} {sequence_number}".encode())


def lookup_rows(entry: Entry, keys: Iterable[Key], events: Iterable[EventLike]) -> list[tuple[int, int]]:
    topics = {hash_topic(entry.hash), sender_topic(entry.sender), *map(key_topic, keys)}
    for event in events:
        topics.add(event_topic(event.type))
        if event.stream:
            topics |= {
                stream_topic(event.address, event.stream[0]),
                stream_topic(event.address, *event.stream),
            }
    version = entry.version
    era = first_slot(version)
    return [(era | topic, version) for topic in topics]


def first_slot(version: int) -> int:
    return version >> ERA_BITS << TOPIC_BITS


def _in_eras() -> ColumnElement[bool]:
    slot = bindparam("slot", 0, BigInteger)
    return lookups.c.slot.in_([slot + literal_column(str(era << TOPIC_BITS)) for era in range(ERAS_IN_QUERY)])


_MATCHES = (
    select(lookups.c.version)
    .where(
        _in_eras(),
        lookups.c.version.between(bindparam("first", 0, BigInteger), bindparam("last", 0, BigInteger)),
    )
    .limit(bindparam("count", 0, BigInteger))
)
_OLDEST = _MATCHES.order_by(lookups.c.slot, lookups.c.version)
_NEWEST = _MATCHES.order_by(lookups.c.slot.desc(), lookups.c.version.desc())


def candidates(source: Source, topic: int, first: int, last: int, newest_first: bool) -> Iterator[int]:
    """The versions from `first` to `last` that may have this topic, fetched lazily."""
    span = ERAS_IN_QUERY << ERA_BITS
    count = 1  # most searches want only the first
    while first <= last:
        start = max(first, last // span * span) if newest_first else first
        end = min(last, start // span * span + span - 1)
        statement = _NEWEST if newest_first else _OLDEST
        found = source.rows(statement, slot=first_slot(start) | topic, first=start, last=end, count=count)
        yield from (version for (version,) in found)
        if len(found) == count:
            start = end = found[-1][0]
            count = min(count * 16, MAX_ROWS_IN_QUERY)
        first, last = (first, start - 1) if newest_first else (end + 1, last)
