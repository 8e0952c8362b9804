"""A tutorial: testing a Move package with pytest.

Installing txkiln gives pytest the `devnet` fixture. One dev server serves the whole run, and
whatever a test does is undone after it. Run this file with `pytest examples/bank`.
"""

from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parent
BALANCE = "0xbe::bank::Balance"

# A devnet lets you send as any address, with no key.
ALICE, BOB, CAROL = "0xa11ce", "0xb0b", "0xca401"


@pytest.fixture(scope="module", autouse=True)
def bank(module_devnet):
    """Set up once for this file. Each test starts from here."""
    module_devnet.publish(PACKAGE)  # the compiled package, with the libraries that it needs
    module_devnet.call("0xbe::bank::open", 100, sender=ALICE)
    module_devnet.call("0xbe::bank::open", 0, sender=BOB)


# 1. Call, then look.


def test_a_transfer_moves_money(devnet):
    devnet.call("0xbe::bank::transfer", BOB, 30, sender=ALICE)

    # Values come as JSON, where integers of 64 bits or more are decimal strings.
    assert devnet.resource(ALICE, BALANCE) == {"amount": "70"}
    assert devnet.view("0xbe::bank::balance", BOB) == "30"


def test_each_test_starts_afresh(devnet):
    assert devnet.resource(ALICE, BALANCE) == {"amount": "100"}
    assert devnet.resource(CAROL, BALANCE) is None


def test_a_receipt_lists_events_and_changes(devnet):
    receipt = devnet.call("0xbe::bank::transfer", BOB, 30, sender=ALICE)

    assert [event.data for event in receipt.events] == [{"from": ALICE, "to": BOB, "amount": "30"}]
    assert {change.key.address: change.value for change in receipt.changes} == {
        ALICE: {"amount": "70"},
        BOB: {"amount": "30"},
    }


def test_a_script_may_have_two_signers(devnet):
    devnet.script(PACKAGE / "build/Bank/bytecode_scripts/trade_0.mv", 50, 5, sender=ALICE, signers=[BOB])

    assert devnet.view("0xbe::bank::balance", ALICE) == "55"


# 2. Expect failures. One that you do not expect fails the test, with a Move stack trace.


def test_overdrawing_aborts(devnet):
    with devnet.aborts("E_INSUFFICIENT"):  # or by its code: devnet.aborts(1)
        devnet.call("0xbe::bank::transfer", BOB, 101, sender=ALICE)


def test_an_abort_undoes_the_whole_transaction(devnet):
    with devnet.aborts("E_NO_ACCOUNT"):
        devnet.call("0xbe::bank::pay_all", [BOB, CAROL], 10, sender=ALICE)

    assert devnet.view("0xbe::bank::balance", BOB) == "0"  # Bob was paid first, and that is undone too


def test_gas_stops_an_endless_loop(devnet):
    with devnet.fails("OUT_OF_GAS"):
        devnet.call("0xbe::bank::spin", max_gas=100)


# 3. Bend the world to reach the hard cases.


def test_a_full_account_cannot_be_paid(devnet):
    devnet.set_resource(BOB, BALANCE, {"amount": 2**64 - 1})

    with devnet.fails("ARITHMETIC_ERROR"):
        devnet.call("0xbe::bank::transfer", BOB, 1, sender=ALICE)


def test_two_futures_from_one_snapshot(devnet):
    start = devnet.snapshot()
    devnet.call("0xbe::bank::accrue", 1, sender=ALICE)
    assert devnet.view("0xbe::bank::balance", ALICE) == "105"

    devnet.revert(start)
    devnet.call("0xbe::bank::accrue", 2, sender=ALICE)
    assert devnet.view("0xbe::bank::balance", ALICE) == "110"


def test_the_clock_obeys(devnet):
    new_year = datetime(2100, 1, 1, tzinfo=UTC)
    devnet.set_time(new_year, frozen=True)
    devnet.advance_time(timedelta(days=1))

    receipt = devnet.call("0xbe::bank::transfer", BOB, 1, sender=ALICE)

    assert receipt.timestamp_microseconds // 10**6 == new_year.timestamp() + 86_400


# 4. Watch the gas.


def test_a_simulation_predicts_the_gas_and_changes_nothing(devnet):
    simulated = devnet.call("0xbe::bank::transfer", BOB, 30, sender=ALICE, simulate=True)
    assert devnet.view("0xbe::bank::balance", BOB) == "0"

    assert devnet.call("0xbe::bank::transfer", BOB, 30, sender=ALICE).gas_used == simulated.gas_used


def test_a_trace_shows_each_call(devnet):
    receipt = devnet.call("0xbe::bank::accrue", 3, sender=ALICE)

    calls = devnet.client.trace(receipt).calls

    assert [call.arguments[0] for call in calls if call.function == "share"] == ["100", "105", "110"]
