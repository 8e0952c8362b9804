"""Each of these runs pytest on a project of its own."""

import subprocess
import sys

from tests.support.databases import postgres_url, run_sql
from tests.support.servers import Server, clean_environment

# Either test fails if it meets what the other did.
SUITE = """
import pytest

@pytest.mark.parametrize("turn", range(4))
def test_alone(devnet, turn):
    devnet.fund("0xd", 1)
    assert devnet.balance("0xd") == 1
    assert devnet.balance("0xe") == {already}
    open("servers", "a").write(devnet.server + "\\n")
"""


def run_pytest(folder, suite, *options):
    (folder / "test_project.py").write_text(suite)
    plugins = ["-p", "xdist", "-p", "txkiln", "-p", "no:cacheprovider"]
    command = [sys.executable, "-m", "pytest", "-q", *plugins, *options]
    environment = clean_environment(PYTEST_DISABLE_PLUGIN_AUTOLOAD="1")
    ended = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    assert ended.returncode == 0, ended.stdout + ended.stderr


def servers_used(folder):
    return set((folder / "servers").read_text().split())


def test_a_project_that_uses_no_devnet_imports_none_of_it(tmp_path):
    suite = """
import sys

def test_modules():
    assert sorted(name for name in sys.modules if name.startswith(("txkiln", "grpc"))) == [
        "txkiln", "txkiln.pytest_plugin"
    ]
"""
    run_pytest(tmp_path, suite)


def test_xdist_workers_share_a_postgres_database_without_meeting_and_leave_nothing(tmp_path):
    run_pytest(tmp_path, SUITE.format(already=0), "-n", "2", "--txkiln-db", postgres_url())

    assert len(servers_used(tmp_path)) == 2
    schemas = run_sql(postgres_url(), "SELECT schema_name FROM information_schema.schemata")
    assert not [name for (name,) in schemas if name.startswith("txkiln_devnet")]


def test_one_server_runs_from_a_copy_of_the_sqlite_ledger_given(tmp_path):
    ledger = tmp_path / "my ledger.db"
    with Server(db=ledger) as server:
        server.client.dev.fund("0xe", 5)
        server.stop()
    original = ledger.read_bytes()
    (tmp_path / "pytest.ini").write_text("[pytest]\ntxkiln_db = my ledger.db\n")

    run_pytest(tmp_path, SUITE.format(already=5))

    assert len(servers_used(tmp_path)) == 1
    assert ledger.read_bytes() == original
