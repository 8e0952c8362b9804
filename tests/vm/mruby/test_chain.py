"""The host module."""

import pytest

from tests.support.outside_data import REPOSITORY
from txkiln_vm.accounts import Account, read_account, write_account
from txkiln_vm.errors import Status
from txkiln_vm.state import Workspace


def chain(ledger, *words, contract="0xa::Probe", **options):
    outcome = ledger.call(f"{contract}::chain", *words, **options)
    return outcome.failure or outcome.results[0].json


def fund(ledger, address, amount):
    workspace = Workspace(ledger.state)
    write_account(workspace, address, Account(0, amount))
    ledger.state.apply(workspace.writes)


def test_storage_is_read_written_listed_and_deleted(ledger):
    chain(ledger, "put", "b/2", [2])
    steps = [["put", "b/1", None], ["put", "c", 3], ["keys", "b/"], ["keys", "", 1], ["key?", "b/1"]]
    steps += [["delete", "b/2"], ["get", "b/2"], ["delete", "b/2"], ["keys"]]
    assert ledger.call("0xa::Probe::steps", *steps).results[0].json == [
        *(None, 3, ["b/1", "b/2"], ["b/1"], True),
        *([2], None, None, ["b/1", "c"]),
    ]


def test_each_contract_has_storage_of_its_own(ledger):
    chain(ledger, "put", "key", 1)
    assert [chain(ledger, "get", "key", contract=name) for name in ("0xa::Sibling", "0xb::Probe")] == [
        None,
        None,
    ]


def test_the_sender_and_the_block_are_those_of_the_transaction(ledger):
    assert chain(ledger, "height") == ledger.version
    assert chain(ledger, "time") == 1_700_000_000
    assert chain(ledger, "sender", signers=[0xC]) == "0xc"
    assert chain(ledger, "sender", signers=[]) is None
    assert chain(ledger, "publisher", signers=[0xC]) == "0xa"
    assert chain(ledger, "address", "0x00AB") == "0xab"


def test_an_event_has_its_name_and_its_data(ledger):
    [event] = ledger.call("0xa::Probe::chain", "emit", "Sold", {":count": 2**64}).events
    assert (event.type, event.address) == ("mruby:Sold", 0xA)
    assert ledger.executor.engine("mruby").event_to_json(ledger.state, event) == {"count": str(2**64)}


def test_an_abort_has_its_code_and_cannot_be_rescued(ledger):
    outcome = ledger.call("0xa::Probe::swallow", "abort", 7, "closed")
    assert (outcome.status, outcome.failure.code, outcome.failure.message) == (Status.ABORTED, 7, "closed")
    assert outcome.logs == []


@pytest.mark.parametrize(
    ("words", "name"),
    [
        (["get", 5], "TypeError"),
        (["get", "k" * 600], "LIMIT_EXCEEDED"),
        (["emit", "two\nlines"], "ArgumentError"),
        (["abort", -1], "RangeError"),
        (["transfer", "bob", 1], "ArgumentError"),
        (["transfer", "0xc", -1], "RangeError"),
        (["transfer", "0xc", 1], "INSUFFICIENT_BALANCE"),
        (["call", "0xb", "count"], "ArgumentError"),
        (["call", "0xc::Probe", "count"], "MODULE_NOT_FOUND"),
        (["call", "0xb::Probe", "inner"], "FUNCTION_NOT_FOUND"),
        (["call", "0xb::Probe", "echo"], "NUMBER_OF_ARGUMENTS_MISMATCH"),
        (["call", "0xb::Probe", "chain", "call", "0xa::Probe", "count"], "REENTRANT_CALL"),
        (["call", "0xb::Probe", "chain", "receive", 1], "RuntimeError"),
    ],
)
def test_a_bad_request_of_the_host_names_its_cause(ledger, words, name):
    assert chain(ledger, *words).name == name


def test_a_contract_holds_funds_apart_from_its_publisher(ledger):
    fund(ledger, 0xC, 100)
    chain(ledger, "receive", 60, signers=[0xC])
    chain(ledger, "transfer", "0xb::Probe", 10)
    chain(ledger, "transfer", "0xd", 20)
    holders = ["0xa::Probe", "0xb::Probe", "0xa::Sibling", "0xa", "0xc", "0xd"]
    assert [chain(ledger, "balance", holder) for holder in holders] == [30, 10, 0, 0, 40, 20]
    assert read_account(ledger.state, int(chain(ledger, "address"), 16)).balance == 30


def test_a_callee_sees_the_calling_contract_as_its_sender(ledger):
    assert chain(ledger, "call", "0xb::Probe", "chain", "sender") == chain(ledger, "address") != "0xa"


def test_an_exception_in_a_callee_ends_the_transaction_and_shows_both_stacks(ledger):
    outcome = ledger.call("0xa::Probe::swallow", "call", "0xb::Probe", "fail_deep")
    assert [place.module for place in outcome.failure.stack] == ["0xb::Probe"] * 3 + ["0xa::Probe"]
    assert (outcome.failure.name, outcome.logs) == ("ProbeError", ["printed"])


def test_contracts_nest_only_so_deep(ledger):
    code = ledger.state.get((0xA, "mruby:code", b"Probe"))
    words = ["height"]
    for address in range(0x20, 0x30):
        ledger.publish("mruby", [code], signers=[address])
        words = ["call", f"{hex(address)}::Probe", "chain", *words]
    assert isinstance(chain(ledger, *words[3:]), int)
    assert chain(ledger, *words).name == "LIMIT_EXCEEDED"


def test_a_script_calls_contracts_with_its_arguments(ledger):
    example = REPOSITORY / "examples/ruby_token"
    ledger.publish("mruby", [(example / "token.mrb").read_bytes()], 8)
    outcome = ledger.script("mruby", (example / "report.mrb").read_bytes(), "0xa::Token", "0xa")
    assert outcome.logs == ["0xa           8 100.00%"]
