"""A database that one devnet has to itself, so that workers never meet and nothing is overwritten."""

import secrets
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from txkiln_vm.errors import Rejection


@contextmanager
def private_database(given: str | None, scratch: Path) -> Iterator[str]:
    """A new SQLite file, a copy of the one given, or a new schema in the PostgreSQL database given."""
    if given and given.startswith("postgres"):
        with _private_schema(given) as url:
            yield url
        return
    copy = scratch / "ledger.db"
    if given:
        _copy_ledger(Path(given.partition(":///")[2] or given), copy)
    yield str(copy)


def _copy_ledger(original: Path, copy: Path) -> None:
    try:
        source = sqlite3.connect(f"{original.absolute().as_uri()}?mode=ro", uri=True)
        with closing(source), closing(sqlite3.connect(copy)) as target:
            source.backup(target)
    except sqlite3.Error as error:
        raise Rejection("BAD_DATABASE", f"cannot start the devnet from {original}: {error}") from None


@contextmanager
def _private_schema(given: str) -> Iterator[str]:
    import sqlalchemy
    from sqlalchemy.schema import CreateSchema, DropSchema

    url = sqlalchemy.make_url(given).set(drivername="postgresql+psycopg")
    schema = f"txkiln_devnet_{secrets.token_hex(6)}"
    engine = sqlalchemy.create_engine(url, poolclass=sqlalchemy.NullPool, isolation_level="AUTOCOMMIT")
    try:
        with engine.connect() as connection:
            connection.execute(CreateSchema(schema))
    except sqlalchemy.exc.DBAPIError as error:
        cause = str(error.orig).partition("\n")[0]
        raise Rejection(
            "BAD_DATABASE", f"cannot make the devnet a schema in {url.set(query={})}: {cause}"
        ) from None
    try:
        options = " ".join([*url.normalized_query.get("options", ()), f"-csearch_path={schema}"])
        yield url.update_query_dict({"options": options}).render_as_string(hide_password=False)
    finally:
        with engine.connect() as connection:
            connection.execute(DropSchema(schema, cascade=True))
