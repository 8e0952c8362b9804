import os
import shutil
import subprocess
import sys

import pytest

from tests.service.cli.runner import txkiln
from tests.service.ledger.sample_ledger import STORED_LEDGERS, write_sample
from tests.support.databases import KINDS, empty_database, run_sql
from tests.support.ledgers import first_difference, ledger_at
from tests.support.outside_data import REPOSITORY


@pytest.fixture(scope="module")
def sample(tmp_path_factory):
    """The archive of a ledger, and its head."""
    folder = tmp_path_factory.mktemp("sample")
    head = write_sample(str(folder / "ledger.db"))
    assert txkiln("export", folder / "ledger.gz", "--db", folder / "ledger.db").code == 0
    return folder / "ledger.gz", head


@pytest.fixture
def copy(sample, location):
    assert txkiln("import", sample[0], "--db", location).code == 0
    return location


def test_a_ledger_moves_between_databases_and_goes_on(sample, copy, tmp_path):
    archive, head = sample
    verified = txkiln("verify", "--db", copy, "--json")
    assert verified.json == {
        "ok": True,
        "version": str(head.version),
        "chain_hash": "0x" + head.chain_hash.hex(),
    }
    txkiln("export", tmp_path / "again.gz", "--db", copy)
    assert (tmp_path / "again.gz").read_bytes() == archive.read_bytes()
    assert "already holds a ledger" in txkiln("import", archive, "--db", copy).err
    with ledger_at(copy) as ledger:
        assert ledger.dev.fund(1, 1).version == head.version + 1
        assert ledger.dev.revert(head.last_snapshot).version < head.version


def test_an_archive_that_is_cut_short_or_foreign_imports_nothing(sample, location, tmp_path):
    whole = sample[0].read_bytes()
    for contents in (whole[: len(whole) - 200], whole[:-4], b"", b"not an archive"):
        (tmp_path / "bad.gz").write_bytes(contents)
        ended = txkiln("import", tmp_path / "bad.gz", "--db", location)
        assert (ended.code, "Nothing was imported" in ended.err) == (2, True)
    assert run_sql(location, "SELECT count(*) FROM transactions") == [(0,)]


def test_an_export_never_replaces_a_file_that_is_not_an_archive(sample):
    database = sample[0].with_name("ledger.db")
    assert txkiln("export", database, "--db", database).code == 2
    assert first_difference(str(database)) is None


@pytest.mark.parametrize(
    ("edit", "version"),
    [
        ("UPDATE transactions SET gas_used = gas_used + 1 WHERE version = 6", 6),
        ("UPDATE transactions SET timestamp_microseconds = timestamp_microseconds + 1 WHERE version = 5", 5),
        ("UPDATE transactions SET sender = '0x1' WHERE version = 5", 5),
        ("UPDATE transactions SET request = :junk WHERE version = 4", 4),
        (
            "UPDATE transactions SET details = replace(details, 'E_INSUF', 'E_') WHERE version = 6",
            6,
        ),
        ("DELETE FROM transactions WHERE version = 3", 3),
        ("UPDATE resources SET value = :junk WHERE address = '0xbe' AND type = 'ledger:account'", 2),
        ("DELETE FROM resources WHERE address = '0x1' AND type = 'move:code'", 1),
        ("INSERT INTO resources VALUES ('0x99', 'x:y', :junk, :junk, 4)", 4),
        ("DELETE FROM lookups WHERE version = 5", 5),
        ("UPDATE ledger_head SET version = 7", 8),
    ],
)
def test_verify_names_the_version_of_one_edited_row(copy, edit, version):
    run_sql(copy, edit, **({"junk": b"junk"} if ":junk" in edit else {}))
    ended = txkiln("verify", "--db", copy)
    assert (ended.code, ended.out.startswith(f"differs at version {version}: ")) == (1, True), ended.out


@pytest.mark.parametrize(
    "edit",
    [
        "UPDATE transactions SET gas_limit = -1 WHERE version = 5",
        "UPDATE transactions SET gas_limit = 'many' WHERE version = 5",
        "UPDATE transactions SET writes = 'text' WHERE version = 5",
        "UPDATE transactions SET request = 'text' WHERE version = 5",
        "UPDATE resources SET item = 'text', version = 5 WHERE item = CAST('event' AS BLOB)",
        "UPDATE resources SET value = 'text', version = 5 WHERE address = '0xbe' AND type = 'ledger:account'",
    ],
)
def test_verify_copes_with_values_of_the_wrong_type_which_sqlite_allows(sample, tmp_path, edit):
    database = str(tmp_path / "ledger.db")
    txkiln("import", sample[0], "--db", database)
    run_sql(database, edit)
    assert first_difference(database).version <= 5


def test_the_hash_depends_on_neither_hash_seed_nor_execution_path_nor_database(tmp_path):
    expected = write_sample(str(tmp_path / "ledger.db"), every_engine=True).chain_hash.hex()
    for seed, kind in enumerate(KINDS, 1):
        with empty_database(kind) as location:
            command = [
                sys.executable,
                "-m",
                "tests.service.ledger.sample_ledger",
                location,
                *["--interpret"][seed - 1 :],
            ]
            environment = os.environ | {"PYTHONHASHSEED": str(seed)}
            printed = subprocess.check_output(command, cwd=REPOSITORY, env=environment, text=True)
        assert printed.strip() == expected


@pytest.mark.parametrize("interpret", [False, True])
def test_ledgers_that_earlier_releases_wrote_open_and_replay(tmp_path, interpret):
    stored = sorted(STORED_LEDGERS.glob("*.db"))
    assert stored
    for path in stored:
        location = str(shutil.copy(path, tmp_path))
        assert first_difference(location, interpret=interpret) is None
        with ledger_at(location) as ledger:
            assert ledger.dev.fund(1, 1).version == ledger.head().version > 10
