import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext

from tests.support.databases import run_sql
from txkiln_migrations import REVISION_TABLE
from txkiln_storage import schema
from txkiln_storage.errors import StoreError
from txkiln_storage.location import Location
from txkiln_storage.upgrade import open_database
from txkiln_storage.writer import Writer

OPEN_WHEN_TOLD = """
import sys, alembic.command
from txkiln_storage.upgrade import Location, open_database
print(flush=True)
open_database(Location.parse(input())).close()
"""


def refusal(location, create=True):
    with pytest.raises(StoreError) as error:
        open_database(Location.parse(str(location)), create)
    return error.value


def test_the_revisions_make_the_tables_that_the_code_expects(location):
    with (
        closing(open_database(Location.parse(location))) as database,
        database.driver.engine.connect() as connection,
    ):
        context = MigrationContext.configure(connection, opts={"version_table": REVISION_TABLE})
        assert compare_metadata(context, schema.metadata) == []
        assert context.get_current_revision() == schema.REVISION


def test_two_processes_may_migrate_at_once(location):
    command, pipe = [sys.executable, "-c", OPEN_WHEN_TOLD], subprocess.PIPE
    processes = [subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True) for _ in range(2)]
    for process in processes:
        process.stdout.readline()
    for process in processes:
        print(location, file=process.stdin, flush=True)
    assert [process.communicate() and process.returncode for process in processes] == [0, 0]
    assert run_sql(location, "SELECT version FROM ledger_head") == [(-1,)]


def test_a_database_from_a_newer_release_is_refused_untouched(location):
    open_database(Location.parse(location)).close()
    run_sql(location, f"UPDATE {REVISION_TABLE} SET version_num = '9999'")
    path = Location.parse(location).path
    before = path and path.read_bytes()
    assert refusal(location).name == "DATABASE_TOO_NEW"
    assert run_sql(location, f"SELECT version_num FROM {REVISION_TABLE}") == [("9999",)]
    assert (path and path.read_bytes()) == before


def test_another_applications_table_of_the_same_name_is_left_alone(location):
    run_sql(location, "CREATE TABLE transactions (amount integer)")
    assert refusal(location).name == "NOT_A_LEDGER"
    assert run_sql(location, "SELECT count(amount) FROM transactions") == [(0,)]


def test_reading_commands_make_no_ledger(location):
    assert refusal(location, create=False).name == "NO_LEDGER"
    assert not Path(location).exists()


def test_a_file_that_is_no_database_is_refused_untouched(tmp_path):
    notes = tmp_path / "notes.txt"
    notes.write_text("Dear diary\n" * 100)
    assert refusal(notes).name == refusal(tmp_path).name == "INVALID_DATABASE"
    assert notes.read_text() == "Dear diary\n" * 100


def test_commits_are_synced(location):
    with closing(open_database(Location.parse(location))) as database, closing(Writer(database)) as writer:
        native = writer.connection._native
        if database.location.path:
            assert native.execute("PRAGMA journal_mode").fetchone() == ("wal",)
            assert native.execute("PRAGMA synchronous").fetchone() == (2,)  # FULL
        else:
            assert native.execute("SHOW synchronous_commit").fetchone() != ("off",)
