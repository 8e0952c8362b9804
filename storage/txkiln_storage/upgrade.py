"""Opens a database, and brings its schema up to date."""

from pathlib import Path

import sqlalchemy
from sqlalchemy.exc import SQLAlchemyError

import txkiln_migrations
from txkiln_migrations import REVISION_TABLE
from txkiln_storage import schema
from txkiln_storage.database import Database
from txkiln_storage.errors import StoreError
from txkiln_storage.location import Location


def open_database(location: Location, create: bool = True) -> Database:
    """Without `create`, a database that holds no ledger is refused, and no file is made."""
    if location.path and not location.path.exists():
        if not create:
            raise no_ledger(location)
        _make_folder(location.path.parent)
    database = Database(location)
    try:
        with database.driver.engine.connect() as connection:
            revision = _revision(connection)
            if revision is None and not create:
                raise no_ledger(location)
            if revision != schema.REVISION:
                connection.exec_driver_sql(database.driver.begin_migrating)
                _migrate(connection, location)
                connection.exec_driver_sql("COMMIT")
    except BaseException as error:
        database.close()  # which rolls back
        if getattr(getattr(error, "orig", None), "sqlite_errorname", "") in (
            "SQLITE_NOTADB",
            "SQLITE_CANTOPEN",
        ):
            raise StoreError(
                "INVALID_DATABASE", f"{location} is not a SQLite file that can be opened"
            ) from None
        if isinstance(error, SQLAlchemyError):
            raise database.unavailable(error) from None
        raise
    return database


def no_ledger(location: Location) -> StoreError:
    return StoreError("NO_LEDGER", f"there is no ledger in {location}: check its name")


def _make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise StoreError("INVALID_DATABASE", f"cannot create the folder {folder}: {error.strerror}") from None


def _revision(connection: sqlalchemy.Connection) -> str | None:
    if not sqlalchemy.inspect(connection).has_table(REVISION_TABLE):
        return None
    return connection.exec_driver_sql(f"SELECT version_num FROM {REVISION_TABLE}").scalar()


def _migrate(connection: sqlalchemy.Connection, location: Location) -> None:
    # Imported here because Alembic takes longer to load than the rest of a start.
    from alembic import command
    from alembic.config import Config
    from alembic.script import ScriptDirectory

    config = Config(attributes={"connection": connection})
    folder = Path(txkiln_migrations.__file__).parent
    config.set_main_option("script_location", str(folder).replace("%", "%%"))
    revision = _revision(connection)  # again, now that the lock is held
    if revision is None:
        _refuse_foreign_tables(connection, location)
    elif revision not in {script.revision for script in ScriptDirectory.from_config(config).walk_revisions()}:
        raise StoreError(
            "DATABASE_TOO_NEW",
            f"{location} was written by a newer release of txkiln: its schema is {revision!r}, and this "
            f"release knows up to {schema.REVISION!r}. It was left untouched. Upgrade txkiln",
        )
    command.upgrade(config, "head")


def _refuse_foreign_tables(connection: sqlalchemy.Connection, location: Location) -> None:
    if taken := sorted(set(sqlalchemy.inspect(connection).get_table_names()) & set(schema.metadata.tables)):
        raise StoreError(
            "NOT_A_LEDGER",
            f"{location} has a table {taken[0]!r} that txkiln did not make: use another database",
        )
