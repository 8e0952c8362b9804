"""The engine as users reach it: through the command line and the client, on a real server."""

from pathlib import Path

import pytest

from tests.service.cli.runner import txkiln
from tests.support.outside_data import REPOSITORY

TOKEN = REPOSITORY / "examples/ruby_token/token.mrb"
PROGRAM = Path(__file__).parent / "programs/encodings.mrb"


@pytest.fixture(scope="module", autouse=True)
def token(module_devnet):
    module_devnet.publish(TOKEN, sender="0x70")
    return module_devnet.call("0x70::Token::init", 100, sender="0xa")


@pytest.fixture
def command(devnet):
    return lambda *words: txkiln(*words, "--server", devnet.server, "--json")


def test_a_script_has_a_log_string_for_each_printed_line(command):
    ended = command("script", PROGRAM, "--sender", "0xa")
    assert (ended.code, ended.json["logs"]) == (0, PROGRAM.with_suffix(".txt").read_text().splitlines())


def test_a_file_is_checked_and_listed_with_no_server(tmp_path):
    (old := tmp_path / "old.mrb").write_bytes(TOKEN.read_bytes().replace(b"RITE0400", b"RITE0300"))
    checked = txkiln("check", TOKEN, old, "--json")
    assert (checked.code, [file["ok"] for file in checked.json["files"]]) == (1, [True, False])
    assert ":check_amount" in txkiln("disasm", TOKEN).out


def test_a_contract_is_published_run_and_viewed(command):
    assert command("publish", TOKEN, "--sender", "0x71").code == 0
    assert command("run", "0x71::Token::init", 50, '{"symbol": "GEM"}', "--sender", "0xa").json[
        "results"
    ] == [True]
    [event] = command("run", "0x71::Token::transfer", "0xb", 20, "--sender", "0xa").json["events"]
    assert event["data"] == {"from": "0xa", "to": "0xb", "amount": 20}
    assert command("view", "0x71::Token::balance_of", "0xb").json["results"] == [20]
    assert command("run", "0x71::Token::credit", "0xb", 1, "--sender", "0xa").code == 2


def test_an_exception_is_an_aborted_receipt(command):
    ended = command("run", "0x70::Token::transfer", "0xb", 101, "--sender", "0xa")
    abort = ended.json["abort"]
    assert (ended.code, ended.json["status"]) == (1, "aborted")
    assert (abort["name"], abort["message"]) == ("TokenError", "balance 100 is below 101")
    assert (abort["module"], abort["function"]) == ("0x70::Token", "transfer")


def test_a_simulation_costs_what_the_transaction_does_and_commits_nothing(command):
    transfer = "run", "0x70::Token::transfer", "0xb", 30, "--sender", "0xa"
    simulated = command(*transfer, "--simulate").json
    assert command("view", "0x70::Token::balance_of", "0xb").json["results"] == [0]
    assert command(*transfer).json["gas_used"] == simulated["gas_used"]


def test_storage_is_in_the_shared_store_with_its_past(devnet, token):
    with devnet.reverting():
        devnet.call("0x70::Token::transfer", "0xb", 30, sender="0xa")
        assert devnet.resource("0x70", "mruby:Token", b"bal/0xa") == 70
        assert devnet.view("0x70::Token::balance_of", "0xa", at=token.version) == 100
    assert devnet.view("0x70::Token::balance_of", "0xa") == 100


def test_a_trace_shows_the_methods_that_ran(devnet, token):
    functions = [call.function for call in devnet.client.trace(token).calls]
    assert functions[-4:] == ["init", "check_amount", "credit", "balance_of"]
