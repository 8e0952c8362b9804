"""SQLite, with a write-ahead log that is synced at every commit."""

import sqlite3
import time
from collections.abc import Mapping, Sequence
from functools import cache
from itertools import chain

from sqlalchemy import URL, Table, create_engine

from txkiln_storage.driver import POOL_OPTIONS, Driver, Row, upsert_clause

BUSY_SECONDS = 30
WRITER_CACHE_KIBIBYTES = 48 * 1024
SHORT_LOG_PAGES, LONG_LOG_PAGES = 1_000, 12_000
KEPT_LOG_BYTES = 128 << 20
MAX_ROWS_IN_STATEMENT = 512


class SqliteDriver(Driver[sqlite3.Connection]):
    error = sqlite3.Error
    begin_writing = begin_migrating = "BEGIN IMMEDIATE"
    begin_reading = "BEGIN"

    def __init__(self, url: URL) -> None:
        options = {"timeout": BUSY_SECONDS, "check_same_thread": False}
        self.engine = create_engine(url, paramstyle="named", connect_args=options, **POOL_OPTIONS)

    def rows(
        self, native: sqlite3.Connection, sql: str, parameters: Mapping[str, object] | None
    ) -> list[Row]:
        return native.execute(sql, parameters or ()).fetchall()

    def expect_groups(self, native: sqlite3.Connection, is_large: bool) -> None:
        """Large groups write the same pages again and again, and a long log copies each back only once.

        A short log is best for lone commits, since syncing a file that has not grown is quicker.
        """
        native.execute(f"PRAGMA wal_autocheckpoint = {LONG_LOG_PAGES if is_large else SHORT_LOG_PAGES}")

    def insert(self, native: sqlite3.Connection, table: Table, rows: Sequence[Row]) -> None:
        _insert(native, table, rows, replace=False)

    def upsert(self, native: sqlite3.Connection, table: Table, rows: Sequence[Row]) -> None:
        _insert(native, table, rows, replace=True)

    def delete(self, native: sqlite3.Connection, table: Table, keys: Sequence[Row]) -> None:
        condition = " AND ".join(f"{column.name} = ?" for column in table.primary_key)
        native.executemany(f"DELETE FROM {table.name} WHERE {condition}", keys)

    def prepare_writer(self, native: sqlite3.Connection) -> None:
        _use_write_ahead_log(native)
        native.execute("PRAGMA synchronous = FULL")
        native.execute("PRAGMA fullfsync = ON")  # on macOS a plain fsync stops at the drive's cache
        native.execute(f"PRAGMA cache_size = -{WRITER_CACHE_KIBIBYTES}")
        native.execute(f"PRAGMA journal_size_limit = {KEPT_LOG_BYTES}")  # it grows during a long read
        native.execute("PRAGMA temp_store = MEMORY")  # where a statement of many rows keeps its journal


def _use_write_ahead_log(native: sqlite3.Connection) -> None:
    """Changing the mode does not wait for a lock as other statements do."""
    deadline = time.monotonic() + BUSY_SECONDS
    while True:
        try:
            native.execute("PRAGMA journal_mode = WAL")
            return
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                raise
            time.sleep(0.01)


def _insert(native: sqlite3.Connection, table: Table, rows: Sequence[Row], replace: bool) -> None:
    """Many rows to a statement, because `executemany` gives up the GIL and waits for it at each row.

    The counts are few (small numbers and powers of two), so that the statements stay prepared.
    """
    start = 0
    while remaining := len(rows) - start:
        count = remaining if remaining < 8 else min(MAX_ROWS_IN_STATEMENT, 1 << remaining.bit_length() - 1)
        values = tuple(chain.from_iterable(rows[start : start + count]))
        native.execute(_insert_statement(table, count, replace), values)
        start += count


@cache
def _insert_statement(table: Table, count: int, replace: bool) -> str:
    row = f"({','.join('?' * len(table.c))})"
    return (
        f"INSERT INTO {table.name} VALUES {','.join([row] * count)}{upsert_clause(table) if replace else ''}"
    )
