"""What differs between SQLite and PostgreSQL."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import Any, ClassVar, Generic, TypeAlias, TypeVar

from sqlalchemy import Engine, Table

Row: TypeAlias = tuple[Any, ...]
Native = TypeVar("Native")

# Connections are handed out last in, first out, so that few stay warm. Drivers run in autocommit,
# and the store says BEGIN itself, so there is nothing to reset.
POOL_OPTIONS = {
    "isolation_level": "AUTOCOMMIT",
    "pool_size": 8,
    "max_overflow": 8,
    "pool_use_lifo": True,
    "pool_reset_on_return": None,
}


class Driver(ABC, Generic[Native]):
    """`Native` is the DB-API connection. SQLAlchemy pools them and compiles the statements."""

    engine: Engine
    error: ClassVar[type[Exception]]  # what the DB-API module raises
    begin_writing: ClassVar[str]
    begin_reading: ClassVar[str]  # every statement until the end sees the same data
    begin_migrating: ClassVar[str]  # also waits for whoever else migrates

    @abstractmethod
    def rows(self, native: Native, sql: str, parameters: Mapping[str, object] | None) -> list[Row]: ...

    @abstractmethod
    def insert(self, native: Native, table: Table, rows: Sequence[Row]) -> None: ...

    @abstractmethod
    def upsert(self, native: Native, table: Table, rows: Sequence[Row]) -> None:
        """No two rows may have the same primary key."""

    @abstractmethod
    def delete(self, native: Native, table: Table, keys: Sequence[Row]) -> None: ...

    @abstractmethod
    def prepare_writer(self, native: Native) -> None:
        """Make this connection's commits durable."""

    def expect_groups(self, native: Native, is_large: bool) -> None:
        """A hint of the size of this connection's next commits."""


def upsert_clause(table: Table) -> str:
    keys = ", ".join(column.name for column in table.primary_key)
    updates = ", ".join(
        f"{column.name} = excluded.{column.name}" for column in table.c if not column.primary_key
    )
    return f" ON CONFLICT ({keys}) DO UPDATE SET {updates}"
