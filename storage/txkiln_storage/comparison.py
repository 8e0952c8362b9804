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
        width = len(table.primary_key)
        sides = (
            ((row, True) for row in _rows(expected, table)),
            ((row, False) for row in _rows(actual, table)),
        )
        merged = heapq.merge(*sides, key=lambda pair: pair[0][:width])
        for key, pairs in groupby(merged, key=lambda pair: pair[0][:width]):
            (row, is_expected), *other = pairs
            if not other or other[0][0] != row:
                fault = "was changed" if other else "is missing" if is_expected else "should not be there"
                name = " ".join(
                    "0x" + part.hex() if isinstance(part, bytes) else str(part) for part in key if part
                )
                yield Difference(row[-1], f"the row of {table.name} for {name} {fault}")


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
