"""PostgreSQL, through psycopg 3."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeAlias

import psycopg
from sqlalchemy import URL, Column, Table, create_engine

from txkiln_storage.driver import POOL_OPTIONS, Driver, Row, upsert_clause

Native: TypeAlias = psycopg.Connection[Row]

# A dead network must end a wait. The URL's own options override these.
CONNECTION_DEFAULTS = {
    "application_name": "txkiln",
    "client_encoding": "utf8",
    "connect_timeout": "5",
    "keepalives_idle": "10",
    "keepalives_interval": "5",
    "keepalives_count": "3",
    "tcp_user_timeout": "30000",
}
MIGRATION_LOCK = int.from_bytes(b"txkiln")


class PostgresDriver(Driver[Native]):
    error = psycopg.Error
    begin_writing = "BEGIN ISOLATION LEVEL READ COMMITTED"
    begin_reading = "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY"
    begin_migrating = f"{begin_writing}; SELECT pg_advisory_xact_lock({MIGRATION_LOCK})"

    def __init__(self, url: URL) -> None:
        url = url.set(query={**CONNECTION_DEFAULTS, **url.query})
        self.engine = create_engine(url, use_native_hstore=False, **POOL_OPTIONS)

    def rows(self, native: Native, sql: str, parameters: Mapping[str, object] | None) -> list[Row]:
        if parameters is None:  # BEGIN or COMMIT, which there is no use in preparing
            native.execute(sql, prepare=False)
            return []
        cursor = native.execute(sql, parameters, binary=True)
        return [] if cursor.rownumber is None else cursor.fetchall()

    def insert(self, native: Native, table: Table, rows: Sequence[Row]) -> None:
        with native.cursor().copy(f"COPY {table.name} FROM STDIN (FORMAT BINARY)") as copy:
            copy.set_types([_type_name(column) for column in table.c])
            for row in rows:
                copy.write_row(row)

    def upsert(self, native: Native, table: Table, rows: Sequence[Row]) -> None:
        sql = f"INSERT INTO {table.name} SELECT * FROM {_unnest(table.c)}{upsert_clause(table)}"
        native.execute(sql, _columns(rows))

    def delete(self, native: Native, table: Table, keys: Sequence[Row]) -> None:
        names = ", ".join(column.name for column in table.primary_key)
        sql = f"DELETE FROM {table.name} WHERE ({names}) IN (SELECT * FROM {_unnest(table.primary_key)})"
        # Not prepared: a plan made while the table was small would scan all of it once it is large.
        native.execute(sql, _columns(keys), prepare=False)

    def prepare_writer(self, native: Native) -> None:
        # Stronger settings, such as waiting for a replica, are left as they are.
        native.execute(
            "SELECT set_config('synchronous_commit', 'on', false)"
            " WHERE current_setting('synchronous_commit') = 'off'"
        )
        # A server that freezes while it holds the head's lock must not stop the others for ever.
        native.execute("SET idle_in_transaction_session_timeout = '60s'")


def _type_name(column: Column[Any]) -> str:
    return {int: "int8", str: "text", bytes: "bytea", bool: "bool"}[column.type.python_type]


def _unnest(columns: Iterable[Column[Any]]) -> str:
    return f"unnest({', '.join(f'%b::{_type_name(column)}[]' for column in columns)})"


def _columns(rows: Sequence[Row]) -> list[list[object]]:
    return [list(column) for column in zip(*rows, strict=True)]
