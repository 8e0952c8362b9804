"""The tables, as the latest Alembic revision leaves them."""

from collections.abc import Sequence
from functools import cache

from sqlalchemy import BigInteger, Boolean, Column, Integer, LargeBinary, MetaData, Table, Text

REVISION = "0001"

metadata = MetaData()

# Only INTEGER makes a key SQLite's own row id, which needs no second index.
_RowId = BigInteger().with_variant(Integer(), "sqlite")
# Scans go in byte order on both databases, whatever PostgreSQL's locale.
_OrderedText = Text().with_variant(Text(collation="C"), "postgresql")


def _key_columns() -> tuple[Column[str], Column[str], Column[bytes]]:
    return (
        Column("address", _OrderedText, primary_key=True),
        Column("type", _OrderedText, primary_key=True),
        Column("item", LargeBinary, primary_key=True),
    )


# One row. Whoever appends or reverts locks it first.
head = Table(
    "ledger_head",
    metadata,
    Column("id", _RowId, primary_key=True, autoincrement=False),
    Column("version", BigInteger, nullable=False),
    Column("chain_hash", LargeBinary, nullable=False),
    Column("timestamp_microseconds", BigInteger, nullable=False),
    Column("clock_microseconds", BigInteger, nullable=False),
    Column("clock_frozen", Boolean, nullable=False),
    Column("generation", BigInteger, nullable=False),
    Column("last_snapshot", BigInteger, nullable=False),
)

transactions = Table(
    "transactions",
    metadata,
    Column("version", _RowId, primary_key=True, autoincrement=False),
    Column("hash", LargeBinary, nullable=False),
    Column("sender", Text, nullable=False),
    Column("sequence_number", BigInteger, nullable=False),
    Column("timestamp_microseconds", BigInteger, nullable=False),
    Column("engine", Text, nullable=False),
    Column("status", Text, nullable=False),
    Column("gas_used", BigInteger, nullable=False),
    Column("gas_limit", BigInteger, nullable=False),
    Column("gas_price", BigInteger, nullable=False),
    Column("request", LargeBinary, nullable=False),
    Column("details", Text, nullable=False),
    Column("writes", LargeBinary, nullable=False),
    Column("events", LargeBinary, nullable=False),
    Column("chain_hash", LargeBinary, nullable=False),
)

resources = Table(
    "resources",
    metadata,
    *_key_columns(),
    Column("value", LargeBinary, nullable=False),
    Column("version", BigInteger, nullable=False),
)

# Each key that was ever deleted, with the last time: a read of the past must know that it once existed.
deletions = Table("deletions", metadata, *_key_columns(), Column("version", BigInteger, nullable=False))

# See lookups.py.
lookups = Table(
    "lookups",
    metadata,
    Column("slot", BigInteger, primary_key=True),
    Column("version", BigInteger, primary_key=True),
    sqlite_with_rowid=False,
)

snapshots = Table(
    "snapshots",
    metadata,
    Column("id", _RowId, primary_key=True, autoincrement=False),
    Column("version", BigInteger, nullable=False),
    Column("clock_microseconds", BigInteger, nullable=False),
    Column("clock_frozen", Boolean, nullable=False),
)

# Where each revert went back to. One that goes as far or further replaces it.
reverts = Table(
    "reverts",
    metadata,
    Column("generation", _RowId, primary_key=True, autoincrement=False),
    Column("version", BigInteger, nullable=False),
)


def fits(table: Table, row: Sequence[object]) -> bool:
    """SQLite lets a hand put a value of any type in any column."""
    return tuple(map(type, row)) == _python_types(table)


@cache
def _python_types(table: Table) -> tuple[type, ...]:
    return tuple(column.type.python_type for column in table.c)
