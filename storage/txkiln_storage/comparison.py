"""Compares the tables that follow from a ledger's entries, in two databases, without holding them."""

import heapq
from collections.abc import Iterator
from functools import cache
from itertools import groupby
from typing import NamedTuple

from sqlalchemy import ClauseElement, Table, bindparam, select, tuple_

from txkiln_storage import schema
from txkiln_storage.database import Source
from txkiln_storage.driver import Row

PAGE_ROWS = 2_000


class Difference(NamedTuple):
    version: int  # the entry that the row comes from
    description: str


def differences(expected: Source, actual: Source) -> Iterator[Difference]:
    for table in (schema.resources, schema.deletions, schema.lookups):
        yield from _differences_in(table, expected, actual)


def _differences_in(table: Table, expected: Source, actual: Source) -> Iterator[Difference]:
    width = len(table.primary_key)
    misfits: list[Difference] = []

    def comparable(row: Row) -> bool:
        if not schema.fits(table, row):
            misfits[:] = [min([*misfits, _difference(table, row, "has a value of the wrong type")])]
            return False
        return True

    ours = ((row, True) for row in _rows(expected, table))
    theirs = ((row, False) for row in filter(comparable, _rows(actual, table)))
    merged = heapq.merge(ours, theirs, key=lambda pair: pair[0][:width])
    for _, pairs in groupby(merged, key=lambda pair: pair[0][:width]):
        (row, is_expected), *other = pairs
        if not other:
            yield _difference(table, row, "is missing" if is_expected else "should not be there")
        elif other[0][0] != row:
            yield _difference(table, row, "was changed")
    yield from misfits


def _difference(table: Table, row: Row, fault: str) -> Difference:
    key = row[: len(table.primary_key)]
    name = " ".join("0x" + part.hex() if isinstance(part, bytes) else str(part) for part in key if part)
    return Difference(
        row[-1] if isinstance(row[-1], int) else 0, f"the row of {table.name} for {name} {fault}"
    )


def _rows(source: Source, table: Table) -> Iterator[Row]:
    names = [column.name for column in table.primary_key]
    page = source.rows(_page(table, first=True))
    while page:
        yield from page
        page = source.rows(_page(table, first=False), **dict(zip(names, page[-1], strict=False)))


@cache
def _page(table: Table, first: bool) -> ClauseElement:
    key = table.primary_key
    rows = select(table).order_by(*key).limit(PAGE_ROWS)
    last_seen = tuple_(*(bindparam(column.name, None, column.type) for column in key))
    return rows if first else rows.where(tuple_(*key) > last_seen)
