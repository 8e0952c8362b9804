"""The state at one version.

A current row names the version that wrote it, so it answers for that version and all later ones.
An older value comes from the entry that wrote it. A reader therefore needs no lock and no SQL
transaction to see one version while the ledger grows.
"""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from sqlalchemy import (
    BigInteger,
    ColumnElement,
    CompoundSelect,
    LargeBinary,
    Select,
    Table,
    Text,
    bindparam,
    cast,
    func,
    null,
    select,
    tuple_,
    union_all,
)

from txkiln_storage.database import Source
from txkiln_storage.entries import Key, unpack_writes
from txkiln_storage.journal import entries_about
from txkiln_storage.lookups import key_topic
from txkiln_storage.schema import deletions, resources

FIRST_PAGE_ROWS = 16
MAX_PAGE_ROWS = 256
ADDRESSES_IN_QUERY = 128
SMALL_VALUE_BYTES = 4_096


class Version(NamedTuple):
    """A key's value, or None once it is deleted, with the version of the entry that made it so."""

    value: bytes | None
    version: int


def _value(table: Table) -> ColumnElement[Any]:
    return table.c.value if table is resources else cast(null(), LargeBinary).label("value")


def _latest(table: Table) -> Select[Any, Any]:
    matches = (table.c[name] == bindparam(name, None) for name in ("address", "type", "item"))
    return select(_value(table), table.c.version).where(*matches)


def _page(reverse: bool) -> CompoundSelect[Any]:
    """The rows of both tables between two (type, item) bounds: the lower inclusive, the upper not."""
    count = bindparam("count", 0, BigInteger)
    low = tuple_(bindparam("low_type", "", Text), bindparam("low_item", b"", LargeBinary))
    high = tuple_(bindparam("high_type", "", Text), bindparam("high_item", b"", LargeBinary))
    parts = []
    for table in (resources, deletions):
        place = (table.c.type, table.c.item)
        rows = select(*place, _value(table), table.c.version).where(
            table.c.address == bindparam("address", ""), tuple_(*place) >= low, tuple_(*place) < high
        )
        order = [column.desc() for column in place] if reverse else place
        parts.append(select(rows.order_by(*order).limit(count).subquery()))
    return union_all(*parts)


_ADDRESS_NAMES = [f"address_{index}" for index in range(ADDRESSES_IN_QUERY)]
_SMALL_VALUES = select(resources.c.address, resources.c.value).where(
    resources.c.address.in_([bindparam(name, None, Text) for name in _ADDRESS_NAMES]),
    resources.c.type == bindparam("type", ""),
    resources.c.item == bindparam("item", b""),
    resources.c.version <= bindparam("version", 0, BigInteger),
    func.length(resources.c.value) <= SMALL_VALUE_BYTES,
)
_LATEST = union_all(_latest(resources), _latest(deletions))
_PAGES = {reverse: _page(reverse) for reverse in (False, True)}
_AFTER_EVERY_TYPE = "\U0010ffff"
_AFTER_EVERY_ITEM = b"\xff" * 2_704  # PostgreSQL indexes no more bytes than this, so no key is as long


class StoredState:
    def __init__(self, source: Source, version: int) -> None:
        self._source = source
        self.version = version

    def get(self, key: Key, /) -> bytes | None:
        found = self.find(key)
        return found.value if found else None

    def find(self, key: Key) -> Version | None:
        """None if the key had never been written."""
        rows = self._source.rows(_LATEST, address=hex(key[0]), type=key[1], item=key[2])
        if not rows:
            return None
        latest = Version(*rows[0] if rows[0][1] >= rows[-1][1] else rows[-1])
        return latest if latest.version <= self.version else self.find_in_entries(key)

    def some_values(self, addresses: Sequence[int], type_: str) -> Iterator[tuple[Key, bytes]]:
        """Of the values with no item, those that are quick to get: small, and not changed since."""
        for start in range(0, len(addresses), ADDRESSES_IN_QUERY):
            asked = {hex(address): address for address in addresses[start : start + ADDRESSES_IN_QUERY]}
            named = dict(zip(_ADDRESS_NAMES, asked, strict=False))
            for address, value in self._source.rows(_SMALL_VALUES, type=type_, version=self.version, **named):
                yield (asked[address], type_, b""), value

    def find_in_entries(self, key: Key) -> Version | None:
        for entry in entries_about(self._source, key_topic(key), 0, self.version, newest_first=True):
            writes = unpack_writes(entry.writes)
            if key in writes:
                return Version(writes[key], entry.version)
        return None

    def scan(
        self, address: int, type_: str, prefix: bytes = b"", reverse: bool = False, /
    ) -> Iterator[tuple[bytes, bytes]]:
        found = self._between(address, (type_, prefix), (type_, prefix + _AFTER_EVERY_ITEM), reverse)
        return ((key[2], value) for key, value, _ in found)

    def values_from(self, start: Key, one_type: bool = False) -> Iterator[tuple[Key, bytes, int]]:
        """The key, value and version of what stands at an address, from `start` on."""
        address, type_, item = start
        end = (type_, _AFTER_EVERY_ITEM) if one_type else (_AFTER_EVERY_TYPE, b"")
        return self._between(address, (type_, item), end, reverse=False)

    def _between(
        self, address: int, low: tuple[str, bytes], high: tuple[str, bytes], reverse: bool
    ) -> Iterator[tuple[Key, bytes, int]]:
        count = FIRST_PAGE_ROWS
        while True:
            bounds = {"low_type": low[0], "low_item": low[1], "high_type": high[0], "high_item": high[1]}
            rows = self._source.rows(_PAGES[reverse], address=hex(address), count=count, **bounds)
            rows.sort(key=lambda row: row[3])  # so that a key in both tables keeps its later row
            latest = {(type_, item): Version(value, version) for type_, item, value, version in rows}
            places = sorted(latest, reverse=reverse)[:count]
            for place in places:
                key = (address, *place)
                found = latest[place] if latest[place].version <= self.version else self.find_in_entries(key)
                if found and found.value is not None:
                    yield key, found.value, found.version
            if len(places) < count:
                return
            type_, item = places[-1]
            low, high = (low, (type_, item)) if reverse else ((type_, item + b"\0"), high)
            count = min(count * 4, MAX_PAGE_ROWS)
