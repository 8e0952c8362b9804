from pathlib import Path
from xml.etree import ElementTree

import pytest

from tests.service.cli.runner import txkiln
from tests.support.sample_contracts import BALANCE, BANK, TRADE_SCRIPT, line_of

SVG = "{http://www.w3.org/2000/svg}"
TRANSFER = ("0xbe::bank::transfer", "0xb", 30, "--sender", "0xa")


def test_a_simulation_is_a_tree_of_calls_with_results_reads_and_writes(bank):
    calls = txkiln("trace", *TRANSFER, "--json").json["calls"]

    own = [call for call in calls if call["module"] == "0xbe::bank"]
    assert [(call["depth"], call["function"], call["arguments"], call["results"]) for call in own] == [
        (0, "transfer", ["0xa", "0xb", "30"], []),
        (1, "withdraw", ["0xa", "30"], []),
        (2, "balance", ["0xa"], ["100"]),
        (1, "deposit", ["0xb", "30"], []),
        (2, "balance", ["0xb"], ["0"]),
    ]
    assert own[1]["writes"] == own[2]["reads"] == [{"address": "0xa", "type": BALANCE, "item": None}]
    assert bank.resource("0xa", BALANCE) == {"amount": "100"}


def test_a_past_transaction_is_traced_on_the_state_that_it_saw(bank):
    first = txkiln("run", *TRANSFER, "--json").json
    txkiln("run", *TRANSFER)

    for name in (first["version"], first["hash"]):
        assert "0xbe::bank::balance(0xa) -> 100" in txkiln("trace", name).out
    assert "0xbe::bank::balance(0xa) -> 70" in txkiln("trace", "last").out


def test_depth_leaves_out_nested_calls(bank):
    shown = txkiln("trace", *TRANSFER, "--depth", 1, "--limit", 4).out

    assert "0xbe::bank::deposit(0xb, 30)" in shown
    assert "0xbe::bank::balance(" not in shown


def test_instructions_come_in_pages_with_their_source(bank):
    view = ("trace", "0xbe::interest::earned", 100, 500, 1, "--view", "--steps", "--source", BANK)
    steps = txkiln(*view, "--json").json["steps"]

    assert [step["offset"] for step in steps if step["function"] == "share"] == [0, 1, 2, 3, 4, 5]
    assert txkiln(*view, "--skip", 5, "--limit", 3, "--json").json["steps"] == steps[5:8]
    assert "continue with --skip 8" in txkiln(*view, "--skip", 5, "--limit", 3).out
    assert f"interest.move:{line_of('amount * basis', BANK / 'sources/interest.move')}" in txkiln(*view).out


def test_a_failed_script_shows_the_calls_that_never_returned_and_its_own_line(bank):
    txkiln("script", TRADE_SCRIPT, 1, 500, "--sender", "0xa", "--signer", "0xb")

    ended = txkiln("trace", "last", "--source", BANK)

    assert ended.code == 1
    assert "0xbe::bank::withdraw(0xb, 500) !! did not return" in ended.out
    assert f"trade.move:{line_of('bank::transfer(second', BANK / 'scripts/trade.move')}" in ended.out


@pytest.mark.parametrize(
    "words",
    [
        TRANSFER,
        ("0xbe::bank::transfer", "0xc", 1, "--sender", "0xa"),
        ("0xbe::bank::accrue", 400, "--sender", "0xa"),
        ("0xbe::bank::spin", "--max-gas", 5),
        ("0xbe::bank::spin", "--max-gas", 1),
        ("0x7e::notes::dive",),
    ],
    ids=["success", "abort", "many calls", "out of gas", "no gas to start", "1,024 frames"],
)
def test_the_flame_graph_adds_up_to_the_receipts_gas(bank, words):
    executed = txkiln("run", *words, "--json").json

    traced = txkiln("trace", "last", "--flame", "gas.svg", "--limit", 5, "--json").json

    boxes = ElementTree.fromstring(Path("gas.svg").read_text()).findall(f"{SVG}g")
    assert boxes[0].get("data-gas") == executed["gas_used"]
    total = sum(int(frame["own_gas"]) for frame in traced["profile"])
    assert total == int(executed["gas_used"]) * int(traced["gas_scale"])


def test_a_deep_stack_is_shortened(bank):
    shown = txkiln("run", "0x7e::notes::dive").out

    assert "CALL_STACK_OVERFLOW" in shown
    assert "more frames" in shown
    assert len(shown.splitlines()) < 30
