import pytest

from tests.service.ledger.editions import edition, edition_that_runs
from tests.support.bank_load import BALANCE, OPENING_BALANCE, PAID, Customer
from tests.support.databases import run_sql
from tests.support.ledgers import account, bank_balance, first_difference, with_bank
from txkiln.ledger.subscription import Reverted
from txkiln_storage.location import Location
from txkiln_vm.errors import Rejection

HOUR = 3_600 * 10**6


def contents(location):
    tables = ("transactions", "resources", "deletions", "lookups", "snapshots")
    return {table: sorted(run_sql(location, f"SELECT * FROM {table}")) for table in tables}


def test_a_revert_restores_state_sequence_numbers_history_and_the_clock(open_ledger, location):
    ann, bob = Customer("ann"), Customer("bob")
    ledger = with_bank(open_ledger(wall_clock=lambda: HOUR), ann, bob)
    head = ledger.dev.snapshot()
    before, payment = contents(location), ann.pay(bob, 5)
    undone = ledger.submit(payment)
    ledger.dev.set_time(advance=HOUR, frozen=True)
    ledger.dev.delete((bob.address, BALANCE, b""))
    later = ledger.dev.snapshot().last_snapshot
    ledger.close()

    ledger = open_ledger(wall_clock=lambda: HOUR)
    assert ledger.time_microseconds(ledger.head()) == 2 * HOUR
    reverted = ledger.dev.revert(head.last_snapshot)
    assert (reverted.chain_hash, ledger.time_microseconds(reverted)) == (head.chain_hash, HOUR)
    assert contents(location) == before
    assert ledger.history.by_hash(undone.hash) is None
    assert list(ledger.history.events_of_type(PAID)) == []
    assert ledger.submit(payment).chain_hash == undone.chain_hash
    with pytest.raises(Rejection, match="SNAPSHOT_NOT_FOUND"):
        ledger.dev.revert(later)
    assert first_difference(location) is None


def test_a_hundred_reverts_give_the_same_state_and_the_database_stops_growing(open_ledger, location):
    ann, bob = Customer("ann"), Customer("bob")
    ledger = with_bank(open_ledger(), ann, bob)
    snapshot, payments = ledger.dev.snapshot().last_snapshot, [ann.pay(bob, 1) for _ in range(3)]
    before, pages = contents(location), []
    for round_ in range(100):
        assert [record.version for record in ledger.submit_batch(payments).wait()] == [5, 6, 7]
        ledger.dev.revert(snapshot)
        assert bank_balance(ledger, ann) == OPENING_BALANCE
        if round_ in (9, 99) and Location.parse(location).path:
            pages += run_sql(location, "PRAGMA page_count")
    assert contents(location) == before
    assert run_sql(location, "SELECT count(*) FROM reverts") == [(1,)]
    assert len(set(pages)) <= 1


def test_after_publish_snapshot_upgrade_and_revert_the_first_code_runs(open_ledger):
    ledger = open_ledger()
    ledger.submit(edition(1))
    snapshot = ledger.dev.snapshot().last_snapshot
    ledger.submit(edition(2))
    assert edition_that_runs(ledger) == 2
    ledger.dev.revert(snapshot)
    assert edition_that_runs(ledger) == 1
    assert ledger.dev.revert(None).version == 0
    with pytest.raises(Rejection, match="MODULE_NOT_FOUND"):
        edition_that_runs(ledger)


def test_edits_are_entries_that_transactions_see_and_verify_replays(open_ledger, location):
    ann, bob = Customer("ann"), Customer("bob")
    ledger = with_bank(open_ledger(), ann)
    key = bob.address, BALANCE, b""
    ledger.dev.set_json(key, {"amount": "7"})
    ledger.submit(ann.pay(bob, 3))
    ledger.dev.set_json((0xD, "ledger:account", b""), {"sequence_number": 4, "balance": 1})
    ledger.dev.fund(0xD, 9)
    assert (bank_balance(ledger, bob), account(ledger, 0xD).balance) == (10, 10)
    ledger.dev.delete(key)
    assert ledger.submit(ann.pay(bob, 3)).outcome.failure.name == "E_NO_ACCOUNT"
    head = ledger.head()
    for mistake in (
        lambda: ledger.dev.set_json(key, {"amount": "many"}),
        lambda: ledger.dev.set_bytes(key, b"short"),
        lambda: ledger.dev.set_bytes((0xBE, "move:code", b"bank"), b""),
        lambda: ledger.dev.set_bytes((0xD, "mruby:storage", b"key"), b"\xff"),
        lambda: ledger.dev.set_bytes((0xD, "pravda:storage", b"key"), b"\xff"),
        lambda: ledger.dev.delete(key),
        lambda: ledger.dev.fund(0xD, 2**64 - 1),
        lambda: ledger.dev.set_time(head.timestamp_microseconds - 1),
        lambda: ledger.dev.set_time(advance=2**64 - 1),
        lambda: ledger.dev.revert(2**64 - 1),
    ):
        with pytest.raises(Rejection):
            mistake()
    assert ledger.head() == head
    assert first_difference(location) is None


def test_a_subscriber_is_told_how_far_back_the_ledger_went(open_ledger):
    ledger = open_ledger()
    ledger.dev.fund(1, 1)
    early = ledger.dev.snapshot().last_snapshot
    ledger.dev.fund(1, 1)
    subscription = ledger.subscribe(1)
    assert [record.version for record in subscription.poll()] == [1, 2]
    ledger.dev.revert(early)
    replacement = ledger.dev.fund(2, 2)
    ledger.dev.revert(ledger.dev.snapshot().last_snapshot)
    assert subscription.poll() == [Reverted(1)]
    assert [record.hash for record in subscription.poll()] == [replacement.hash]
