"""Connections and SQL transactions. Every error of the driver leaves here as `Unavailable`."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from typing import Any, Protocol, TypeVar

from sqlalchemy import ClauseElement, Table
from sqlalchemy.exc import DBAPIError, SQLAlchemyError

from txkiln_storage.driver import Driver, Row
from txkiln_storage.errors import CommitUncertain, Unavailable
from txkiln_storage.location import Location

T = TypeVar("T")


class Source(Protocol):
    """A connection, or a pool that lends one for each statement."""

    def rows(self, statement: ClauseElement, /, **parameters: object) -> list[Row]: ...


class Database:
    """Statements are constants of their modules. Each is compiled once and then given straight to
    the driver: going through `sqlalchemy.Connection` costs more than SQLite takes to find a row.
    """

    def __init__(self, location: Location) -> None:
        self.location = location
        self.driver = _driver_for(location)
        self._compiled: dict[ClauseElement, tuple[str, dict[str, object]]] = {}

    def connect(self) -> "Connection":
        return Connection(self)

    def rows(self, statement: ClauseElement, /, **parameters: object) -> list[Row]:
        """Read on a pooled connection."""
        with closing(self.connect()) as connection, suppress(Unavailable):  # it may have died while idle
            return connection.rows(statement, **parameters)
        with closing(self.connect()) as connection:
            return connection.rows(statement, **parameters)

    def compile(self, statement: ClauseElement) -> tuple[str, dict[str, object]]:
        """The SQL, and the values of the parameters that the statement fixes."""
        if statement not in self._compiled:
            compiled = statement.compile(self.driver.engine)
            self._compiled[statement] = str(compiled), dict(compiled.params or {})
        return self._compiled[statement]

    def unavailable(self, error: Exception) -> Unavailable:
        cause = error.orig if isinstance(error, DBAPIError) else error
        reason = str(cause).strip().partition("\n")[0] or type(cause).__name__
        return Unavailable(f"cannot use the database {self.location}: {reason}")

    def close(self) -> None:
        self.driver.engine.dispose()


class Connection:
    """For one thread at a time. After an error it is closed, and must be replaced."""

    def __init__(self, database: Database) -> None:
        self._database = database
        self._driver = database.driver
        try:
            self._pooled = self._driver.engine.raw_connection()
        except (self._driver.error, SQLAlchemyError) as error:
            raise database.unavailable(error) from None
        self._native: Any = self._pooled.driver_connection

    @property
    def is_open(self) -> bool:
        return self._pooled.is_valid

    def rows(self, statement: ClauseElement, /, **parameters: object) -> list[Row]:
        sql, fixed = self._database.compile(statement)
        return self._call(self._driver.rows, sql, fixed | parameters)

    def insert(self, table: Table, rows: Sequence[Row]) -> None:
        if rows:
            self._call(self._driver.insert, table, rows)

    def upsert(self, table: Table, rows: Sequence[Row]) -> None:
        if rows:
            self._call(self._driver.upsert, table, rows)

    def delete(self, table: Table, keys: Sequence[Row]) -> None:
        if keys:
            self._call(self._driver.delete, table, keys)

    def prepare_writer(self) -> None:
        self._pooled.detach()  # its settings must not go back to the pool
        self._call(self._driver.prepare_writer)

    def expect_groups(self, is_large: bool) -> None:
        self._call(self._driver.expect_groups, is_large)

    @contextmanager
    def transaction(self, writing: bool) -> Iterator[None]:
        self._run(self._driver.begin_writing if writing else self._driver.begin_reading)
        try:
            yield
        except BaseException:
            if self.is_open:
                self._run("ROLLBACK")
            raise
        try:
            self._run("COMMIT")
        except Unavailable as error:
            raise CommitUncertain(error.message) from None

    def close(self) -> None:
        self._pooled.close()

    def _run(self, sql: str) -> None:
        self._call(self._driver.rows, sql, None)

    def _call(self, method: Callable[..., T], *arguments: object) -> T:
        try:
            return method(self._native, *arguments)
        except self._driver.error as error:
            if self.is_open:
                self._pooled.invalidate()
                self._native.close()  # which rolls back. The pool leaves a writer's open, with its lock
                self._database.close()  # after a restart of the database, the idle ones are dead too
            raise self._database.unavailable(error) from None


def _driver_for(location: Location) -> Driver[Any]:
    if location.path:
        from txkiln_storage.sqlite import SqliteDriver

        return SqliteDriver(location.url)
    from txkiln_storage.postgres import PostgresDriver  # psycopg takes a tenth of a second to import

    return PostgresDriver(location.url)
