"""Several servers on one database."""

import random
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.service.ledger.editions import edition, edition_that_runs
from tests.support.bank_load import OPENING_BALANCE, Customer, transfers, unsigned
from tests.support.ledgers import account, bank_balance, first_difference, with_bank
from txkiln.ledger.genesis import Founding
from txkiln.v1.transaction_pb2 import Transfer
from txkiln_vm.errors import Rejection

NOTHING = Transfer(recipient="0xb", amount=0)


def test_a_run_on_stale_state_is_repeated_and_an_unaffected_one_is_kept(open_ledger, location):
    ann, bob, cat = map(Customer, ("ann", "bob", "cat"))
    one = with_bank(open_ledger(), ann, bob, cat)
    other = open_ledger()
    other.submit(bob.pay(ann, 1))
    kept = one.submit(unsigned(0xD, transfer=NOTHING))
    assert (kept.version, one.statistics.conflicts) == (7, 0)
    third = open_ledger()
    other.submit(bob.pay(cat, 10))
    third.submit(ann.pay(cat, 100))
    assert third.statistics.conflicts == 1
    assert bank_balance(one, cat) == OPENING_BALANCE + 110
    assert first_difference(location) is None


def test_a_refusal_that_rests_on_stale_state_is_taken_back(open_ledger):
    one, other, ann = open_ledger(), open_ledger(), Customer("ann")
    one.dev.fund(ann.address, 50)
    assert other.submit(ann.sign(transfer=NOTHING, gas_price=50)).version == 2


def test_a_large_group_that_is_overtaken_is_committed_once(open_ledger, location):
    one, other = open_ledger(), open_ledger()
    other.submit(unsigned(0xA, transfer=NOTHING))
    records = one.submit_batch([unsigned(0xA, transfer=NOTHING)] * 700).wait()
    assert [record.sequence_number for record in records] == list(range(1, 701))
    assert account(one, 0xA).sequence_number == 701
    assert first_difference(location) is None


def test_code_that_another_server_upgraded_or_reverted_is_what_runs(open_ledger, location):
    one, other = open_ledger(), open_ledger()
    one.submit(edition(1))
    assert edition_that_runs(other) == 1
    snapshot = one.dev.snapshot().last_snapshot
    late = open_ledger()  # which has seen no other server yet
    assert edition_that_runs(late) == 1
    one.submit(edition(2))
    assert [edition_that_runs(ledger) for ledger in (late, other)] == [2, 2]
    one.dev.revert(snapshot)
    one.submit(edition(3))
    assert [edition_that_runs(ledger) for ledger in (late, other)] == [3, 3]
    assert first_difference(location) is None


def test_the_same_batches_sent_to_three_servers_at_once_commit_once(open_ledger, location):
    customers = [Customer(index) for index in range(4)]
    ledgers = [open_ledger(gap_wait_seconds=60) for _ in range(3)]
    with_bank(ledgers[0], *customers)
    load, choices = transfers(customers, customers), random.Random(0)
    batches = [[next(load) for _ in range(choices.choice([1, 3, 60]))] for _ in range(12)]

    def send(ledger):
        return [record.chain_hash for batch in batches for record in ledger.submit_batch(batch).wait()]

    with ThreadPoolExecutor(3) as threads:
        first, *others = threads.map(send, ledgers)
    assert others == [first, first]
    assert ledgers[0].head().version == 6 + len(first)
    assert first_difference(location) is None


def test_a_ledger_keeps_its_kind_and_its_chain(open_ledger):
    open_ledger(dev=False, founding=Founding(chain_id=9))
    with pytest.raises(Rejection, match="NOT_A_DEV_LEDGER"):
        open_ledger(dev=True)
    with pytest.raises(Rejection, match="chain id 9, not 4"):
        open_ledger(dev=False, founding=Founding(chain_id=4))
    ledger = open_ledger(dev=False)
    assert (ledger.chain_id, ledger.dev) == (9, None)
