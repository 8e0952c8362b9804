"""What scripts rely on: the commands' words, their exit codes and the shapes of their JSON."""

import re
import subprocess
import sys

import pytest

from tests.service.cli.runner import txkiln
from tests.support.sample_contracts import BALANCE, BANK, STRING, TRADE_SCRIPT, line_of
from tests.support.servers import Server
from txkiln.client import Key

RECEIPT_FIELDS = {"status", "version", "hash", "gas_used", "results", "events", "changes", "logs"}


def receipt(*words, code):
    ended = txkiln(*words, "--json")
    assert (ended.code, ended.err) == (code, ""), ended.out
    assert ended.json.keys() >= RECEIPT_FIELDS
    return ended.json


def amount(address, *options):
    return txkiln("resource", address, BALANCE, "--json", *options).json["value"]["amount"]


def test_a_success_lists_its_events_and_changes(bank):
    latest = bank.client.info().version

    found = receipt("run", "0xbe::bank::transfer", "0xb", 30, "--sender", "0xa", code=0)

    assert (found["status"], found["version"]) == ("success", str(latest + 1))
    assert re.fullmatch("0x[0-9a-f]{64}", found["hash"])
    assert re.fullmatch("[1-9][0-9]*", found["gas_used"])
    assert [(event["type"], event["data"]) for event in found["events"]] == [
        ("0xbe::bank::Paid", {"from": "0xa", "to": "0xb", "amount": "30"})
    ]
    assert [
        (each["address"], each["type"], each["previous"], each["value"]) for each in found["changes"]
    ] == [
        ("0xa", BALANCE, {"amount": "100"}, {"amount": "70"}),
        ("0xb", BALANCE, {"amount": "0"}, {"amount": "30"}),
    ]
    assert not {"abort", "error"} & found.keys()


def test_an_abort_is_the_same_from_run_simulate_and_view(bank):
    transfer = ("run", "0xbe::bank::transfer", "0xb", 1, "--sender", "0xc")
    endings = [
        receipt(*transfer, code=1),
        receipt(*transfer, "--simulate", code=1),
        receipt("view", "0xbe::bank::balance", "0xc", code=1),
    ]

    for found in endings:
        assert (found["status"], found["events"], found["changes"]) == ("aborted", [], [])
        assert {name: found["abort"][name] for name in ("code", "name", "module", "function", "offset")} == {
            "code": "2",
            "name": "E_NO_ACCOUNT",
            "module": "0xbe::bank",
            "function": "balance",
            "offset": 9,
        }
        assert found["abort"]["message"] == "There is no account at this address."


def test_an_abort_may_carry_its_own_message(bank):
    found = receipt("run", "0x7e::notes::complain", "0x" + b"too cold".hex(), code=1)

    assert (found["abort"]["code"], found["abort"]["message"]) == ("7", "too cold")


def test_an_overflow_is_an_error_with_its_place(bank):
    found = receipt("view", "0xbe::interest::earned", 2**64 - 1, 2, 1, code=1)

    error = found["error"]
    assert (found["status"], error["name"]) == ("failed", "ARITHMETIC_ERROR")
    assert (error["module"], error["function"], error["offset"]) == ("0xbe::interest", "share", 2)
    assert error["message"]


def test_max_gas_stops_an_endless_loop(bank):
    found = receipt("run", "0xbe::bank::spin", "--max-gas", "1_0", code=1)

    assert (found["status"], found["gas_used"]) == ("out_of_gas", "10")


def test_a_bad_argument_is_rejected_by_position_and_type(bank):
    latest = bank.client.info().version

    found = receipt("run", "0xbe::bank::transfer", "0xb", "-5", "--sender", "0xa", code=2)

    assert found["status"] == "rejected"
    assert re.search("argument 2 .* u64", found["error"]["message"])
    assert bank.client.info().version == latest


def test_a_simulation_costs_the_same_and_writes_nothing(bank):
    transfer = ("run", "0xbe::bank::pay_all", '["0xb", "0xb"]', 5, "--sender", "0xa")
    head = bank.client.info().chain_hash

    simulated = receipt(*transfer, "--simulate", code=0)

    assert (bank.client.info().chain_hash, amount("0xb")) == (head, "0")
    executed = receipt(*transfer, code=0)
    assert (simulated["gas_used"], simulated["changes"]) == (executed["gas_used"], executed["changes"])


def test_a_script_takes_further_signers(bank):
    trade = ("script", TRADE_SCRIPT, 50, 5, "--sender", "0xa", "--signer", "0xb")

    receipt(*trade, "--simulate", "--engine", "move", code=0)
    assert amount("0xa") == "100"
    receipt(*trade, code=0)
    assert amount("0xa") == "55"


def test_resources_and_views_read_past_versions(bank):
    before = bank.client.info().version
    moved = receipt("run", "0xbe::bank::transfer", "0xb", 30, "--sender", "0xa", code=0)

    found = txkiln("resource", "0xa", BALANCE, "--json").json

    assert (found["value"], found["version"]) == ({"amount": "70"}, moved["version"])
    assert amount("0xa", "--at", before) == "100"
    assert receipt("view", "0xbe::bank::balance", "0xa", "--at", before, code=0)["results"] == ["100"]
    assert txkiln("resource", "0xc", BALANCE).code == 2


@pytest.mark.parametrize(
    ("type_", "word", "expected"),
    [
        ("u8", "255", 255),
        ("u32", "4_000_000_000", 4_000_000_000),
        ("u64", "100", "100"),
        ("u256", str(2**256 - 1), str(2**256 - 1)),
        ("i8", "-128", -128),
        ("i64", "-1_000", "-1000"),
        ("bool", "true", True),
        ("address", "0xb", "0xb"),
        (STRING, "hello", "hello"),
        (STRING, "100", "100"),
        (STRING, "", ""),
        (STRING, "na\N{LATIN SMALL LETTER I WITH DIAERESIS}ve words", "na\xefve words"),
        ("vector<u8>", "0x00ff", "0x00ff"),
        ("vector< vector<u16> >", "[[1, 2], []]", [[1, 2], []]),
    ],
)
def test_arguments_are_typed_from_the_signature(bank, type_, word, expected):
    assert receipt("view", "0x7e::notes::echo", word, "--type-arg", type_, code=0)["results"] == [expected]


def test_an_option_is_given_as_json(bank):
    some = receipt("view", "0x7e::notes::words", "false", "x", "[5]", code=0)["results"]
    none = receipt("view", "0x7e::notes::words", "false", "x", "null", code=0)["results"]

    assert some == [False, "x", {"vec": [5]}]
    assert none == [False, "x", {"vec": []}]


def test_a_snapshot_can_be_gone_back_to_again_and_again(bank):
    snapshot = txkiln("dev", "snapshot", "--json").json

    assert snapshot.keys() == {"id"}
    for _ in range(2):
        receipt("run", "0xbe::bank::transfer", "0xb", 100, "--sender", "0xa", code=0)
        assert txkiln("dev", "revert", snapshot["id"]).code == 0
        assert amount("0xa") == "100"


def test_a_stack_has_source_lines_where_the_build_is_at_hand(bank, monkeypatch):
    overdraw = ("run", "0xbe::bank::transfer", "0xb", 101, "--sender", "0xa")
    assert "bank.move" not in txkiln(*overdraw).out
    monkeypatch.chdir(BANK)

    stack = receipt(*overdraw, code=1)["abort"]["stack"]

    assert [(frame["function"], frame["line"]) for frame in stack] == [
        ("withdraw", line_of("assert!(held >= amount")),
        ("transfer", line_of("withdraw(from, amount)")),
    ]
    shown = txkiln(*overdraw).out
    assert f"(sources/bank.move:{line_of('assert!(held >= amount')})" in shown
    assert "assert!(held >= amount, E_INSUFFICIENT);" in shown


def test_no_server_is_exit_code_3(dead_port):
    ended = txkiln("view", "0xbe::bank::balance", "0xa")

    assert (ended.code, ended.out) == (3, "")
    assert dead_port in ended.err
    assert len(ended.err.splitlines()) == 1
    assert txkiln("dev", "snapshot", "--json").json["error"]["name"] == "NO_SERVER"


def test_the_exit_code_reaches_the_shell(bank, dead_port):
    words = ["run", "0xbe::bank::transfer", "0xb", "101", "--sender", "0xa", "--server", bank.server]

    ended = subprocess.run([sys.executable, "-m", "txkiln", *words], capture_output=True, text=True)

    assert (ended.returncode, ended.stderr) == (1, "")
    assert "E_INSUFFICIENT (code 1): The sender holds less than the amount." in ended.stdout


def test_a_server_without_dev_needs_keys_and_its_ledger_verifies(monkeypatch):
    address = txkiln("key", "new", "my key.json", "--json").json["address"]
    assert address == Key.load("my key.json").address
    with open("own.masm", "w") as file:
        file.write(f"module {address}::own\nentry fun both(first: &signer, second: &signer)\n    ret\n")
    Key.generate().save("other.json")

    with Server(dev=False) as server:
        monkeypatch.setenv("TXKILN_SERVER", server.address)
        both = ("run", f"{address}::own::both")

        assert "--key" in receipt("publish", "own.masm", code=2)["error"]["message"]
        receipt("publish", "own.masm", "--sender", address, code=2)
        receipt("publish", "own.masm", "--key", "my key.json", code=0)
        receipt(*both, "--key", "my key.json", "--signer", "0xb", code=2)
        receipt(*both, "--key", "my key.json", "--signer", "other.json", code=0)
        receipt(*both, "--sender", "0xa", "--signer", "0xb", "--simulate", code=0)
        for words in (("dev", "snapshot"), ("publish", BANK, "--with-deps", "--key", "my key.json")):
            assert receipt(*words, code=2)["error"]["name"] == "NOT_A_DEV_SERVER"
        assert txkiln("verify", "--db", server.db).code == 0
