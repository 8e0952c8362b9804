"""The unmodified TypeScript SDK against the real framework. The scenarios are in scenarios.cjs."""

import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from tests.service.aptos.openapi import SPEC, check_reply
from tests.service.aptos.signing import LIBRARY_CODE, SCRIPT_CODE
from tests.support.aptos_ledger import genesis_file, package_metadata
from tests.support.ledgers import first_difference
from tests.support.outside_data import outside
from tests.support.servers import Server

VERSION = "5.1.4"
SCENARIOS = Path(__file__).with_name("scenarios.cjs")
NAMES = re.findall(r"^  async (\w+)\(\) \{$", SCENARIOS.read_text(), re.MULTILINE)


def node_modules():
    try:
        folder = outside("aptos-ts-sdk/node_modules")
    except pytest.skip.Exception:
        folder = None
    if folder is None or shutil.which("node") is None:
        install = f'npm install --prefix "$TXKILN_TEST_DATA/aptos-ts-sdk" @aptos-labs/ts-sdk@{VERSION}'
        pytest.skip(f"this needs Node.js 20, and: {install}")
    assert json.loads((folder / "@aptos-labs/ts-sdk/package.json").read_text())["version"] == VERSION
    return folder


@pytest.fixture(scope="module")
def run():
    environment = os.environ | {"NODE_PATH": str(node_modules())}
    with Server("--genesis", genesis_file(), http=True) as server:
        files = package_metadata("Library", ["library"]), LIBRARY_CODE, SCRIPT_CODE
        command = ["node", SCENARIOS, server.http, *map(bytes.hex, files)]
        ended = subprocess.run(command, env=environment, capture_output=True, text=True, check=False)
        assert ended.returncode == 0, ended.stderr
        yield json.loads(ended.stdout.splitlines()[-1]) | {"database": server.db}


@pytest.mark.parametrize("name", NAMES)
def test_scenario(run, name):
    assert run["endings"][name] == "passed", run["endings"][name]


def test_every_reply_is_valid_by_the_openapi_file(run):
    outside(SPEC)
    assert {"submit_transaction", "simulate_transaction", "view"} <= {
        check_reply(*each) for each in run["replies"]
    }


@pytest.mark.parametrize("interpret", [False, True], ids=["compiled", "interpreted"])
def test_either_path_replays_the_scenarios_to_the_same_hash_chain(run, interpret):
    assert first_difference(run["database"], interpret=interpret) is None
