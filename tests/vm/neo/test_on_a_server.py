"""The engine through a real server: the command line, history, snapshots, traces, the explorer and replay."""

import urllib.request
from pathlib import Path

import pytest

from tests.service.cli.runner import txkiln
from tests.support.servers import Server
from tests.vm.neo.contracts import contract
from tests.vm.neo.host_cases import FILL, PUT

EXAMPLE = Path(__file__).parents[3] / "examples/neo_token"


@pytest.fixture(scope="module")
def server():
    with Server(http=True) as server:
        yield server
        assert txkiln("verify", "--db", server.db).code == 0


@pytest.fixture(scope="module")
def cli(server):
    return lambda *words: txkiln(*words, "--server", server.address, "--json")


@pytest.fixture(scope="module")
def token(cli):
    return cli("publish", EXAMPLE, "--sender", "0xa").json["results"][0]


def pay(cli, token, recipient, amount, *options):
    return cli("run", f"{token}::transfer", "0xa", recipient, amount, "null", "--sender", "0xa", *options)


def balance(cli, token, account, *options):
    return int(cli("view", f"{token}::balanceOf", account, *options).json["results"][0]["value"])


def test_storage_has_history_and_a_simulation_leaves_none(cli, token):
    first = pay(cli, token, "0xb", 250).json
    pay(cli, token, "0xb", 50)
    simulated = pay(cli, token, "0xb", 1, "--simulate").json

    assert (first["results"], first["events"][0]["type"]) == (
        [{"type": "Boolean", "value": True}],
        "neo:Transfer",
    )
    assert simulated["status"] == "success"
    assert (balance(cli, token, "0xb"), balance(cli, token, "0xb", "--at", first["version"])) == (300, 250)


def test_a_snapshot_takes_back_a_payment(cli, token):
    snapshot = cli("dev", "snapshot").json["id"]
    pay(cli, token, "0xc", 5)

    cli("dev", "revert", snapshot)

    assert balance(cli, token, "0xc") == 0


def test_an_abort_is_traced_and_shown_at_its_instruction(server, cli, token):
    ended = pay(cli, token, "0xb", "-1")

    assert (ended.code, ended.json["status"], ended.json["abort"]["message"]) == (
        1,
        "aborted",
        "negative amount",
    )
    assert (ended.json["abort"]["function"], ended.json["abort"]["offset"]) == ("transfer", 181)
    assert "transfer" in cli("trace", ended.json["version"], "--steps").out
    with urllib.request.urlopen(f"{server.http}/tx/{ended.json['version']}") as page:
        assert "181: ASSERTMSG" in page.read().decode()


@pytest.mark.parametrize(
    ("name", "content"),
    [("a.bin", b"\x15\x13\x9f"), ("a.hex", b"15139f\n"), ("a.neoasm", b"PUSH5\nPUSH3\nSUB")],
)
def test_a_raw_script_gives_its_stack_and_gas(cli, tmp_path, name, content):
    (tmp_path / name).write_bytes(content)

    receipt = cli("script", tmp_path / name, "--engine", "neo").json

    assert (receipt["results"], receipt["gas_used"]) == ([{"type": "Integer", "value": "2"}], "300")


def test_find_reads_committed_rows_in_order_with_empty_keys_and_values(cli, tmp_path):
    find = "find: PUSH0 | PUSH0 | ROT | NIP | SWAP | SYSCALL System.Storage.Local.Find"
    files = contract(f"fill: {FILL} | PUSH0 | PUSH0 | {PUT} | RET | {find}", "fill! find/1")
    (tmp_path / "c.nef").write_bytes(files.nef)
    (tmp_path / "c.manifest.json").write_bytes(files.manifest)
    cli("publish", tmp_path, "--sender", "0xa")
    cli("run", f"{files.address}::fill")

    [found] = cli("view", f"{files.address}::find", 0x81).json["results"]

    assert [key["value"] for key in found["iterator"]] == ["Yg==", "YWI=", "YWE=", "YQ==", ""]


def test_check_and_disasm_need_no_server(tmp_path):
    (cut := tmp_path / "cut.nef").write_bytes((EXAMPLE / "nep17_token.nef").read_bytes()[:200])

    checked = txkiln("check", EXAMPLE / "nep17_token.nef", cut, "--json")

    assert (checked.code, [file["ok"] for file in checked.json["files"]]) == (1, [True, False])
    assert "SYSCALL System.Storage.Local.Get" in txkiln("disasm", EXAMPLE / "nep17_token.nef").out
