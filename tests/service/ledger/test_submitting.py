import random
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.support.bank_load import OPENING_BALANCE, Customer, bank_call, transfers, unsigned
from tests.support.ledgers import account, bank_balance, first_difference, sequencer_held, with_bank
from txkiln.ledger.faults import Fault, Interrupted
from txkiln.ledger.genesis import Founding
from txkiln.ledger.records import Record
from txkiln.v1.transaction_pb2 import SignedTransaction, Transfer
from txkiln_storage.state import StoredState
from txkiln_vm.accounts import Account
from txkiln_vm.errors import Rejection
from txkiln_vm.executor import Executor
from txkiln_vm.outcome import Event

NOTHING = Transfer(recipient="0xb", amount=0)


def refusal(ledger, transaction):
    with pytest.raises(Rejection) as error:
        ledger.submit(transaction)
    return error.value


def test_a_transaction_that_cannot_run_is_named_and_leaves_nothing(open_ledger):
    ledger, ann, bob = open_ledger(dev=False, gap_wait_seconds=0), Customer("ann"), Customer("bob")

    def signed(**fields):
        return ann.sign(**{"sequence_number": 0, "transfer": NOTHING, **fields})

    body = signed().body
    cases = [
        ("SIGNATURE_REQUIRED", SignedTransaction(body=body)),
        ("INVALID_SIGNATURE", SignedTransaction(body=signed(nonce=1).body, signatures=[ann.signature(body)])),
        ("INVALID_SIGNATURE", SignedTransaction(body=body, signatures=[{"public_key": b"short"}])),
        ("INVALID_SIGNATURE", signed(signers=[hex(bob.address)])),
        ("INVALID_SIGNATURE", signed(fee_payer=hex(bob.address))),
        ("INVALID_AUTH_KEY", SignedTransaction(body=body, signatures=[bob.signature(body)])),
        ("BAD_CHAIN_ID", signed(chain_id=5)),
        ("BAD_CHAIN_ID", signed(chain_id=0)),
        ("TRANSACTION_EXPIRED", signed(expiry_seconds=1)),
        ("SEQUENCE_NUMBER_TOO_NEW", signed(sequence_number=1)),
        ("SEQUENCE_NUMBER_TOO_BIG", signed(sequence_number=2**64 - 1)),
        ("GAS_UNIT_PRICE_ABOVE_MAX_BOUND", signed(gas_price=2**64 - 1)),
        ("MALFORMED_TRANSACTION", signed(sequence_number=None)),
        ("MALFORMED_TRANSACTION", signed(transfer=None)),
        ("MALFORMED_TRANSACTION", SignedTransaction(body=b"\xff")),
        ("SIGNERS_CONTAIN_DUPLICATES", signed(signers=[hex(ann.address)])),
        ("INVALID_ADDRESS", signed(sender="ann")),
        ("MODULE_NOT_FOUND", signed(transfer=None, call=bank_call("open", 1))),
        ("TRANSACTION_TOO_LARGE", SignedTransaction(body=bytes(9 << 20))),
    ]
    assert [refusal(ledger, transaction).name for _, transaction in cases] == [name for name, _ in cases]
    together = ledger.submit_batch([transaction for _, transaction in cases]).wait()
    assert [ending.name for ending in together] == [name for name, _ in cases]
    assert (ledger.head().version, ledger.capacity.count) == (0, 0)


def test_a_committed_transaction_sent_again_gets_its_first_receipt(open_ledger):
    now, ann = [100 * 10**6], Customer("ann")
    ledger = open_ledger(wall_clock=lambda: now[0])
    transaction = ann.sign(transfer=NOTHING, expiry_seconds=200)
    first, twin = ledger.submit_batch([transaction, transaction]).wait()
    ledger.submit(ann.sign(transfer=NOTHING))
    now[0] *= 3  # even once it has expired, and at a server that asks a higher price
    again = [twin, ledger.submit(transaction), open_ledger(min_gas_price=5).submit(transaction)]
    assert {(record.version, record.chain_hash) for record in again} == {(1, first.chain_hash)}
    assert ledger.head().version == 2
    rival = refusal(ledger, ann.sign(transfer=NOTHING, sequence_number=0))
    assert (rival.name, rival.details["expected"]) == ("SEQUENCE_NUMBER_TOO_OLD", "2")


@pytest.mark.parametrize("server_count", [1, 2])
def test_thirty_of_one_sender_sent_at_once_in_any_order_each_commit_once(open_ledger, server_count):
    ledgers, ann = [open_ledger(gap_wait_seconds=60) for _ in range(server_count)], Customer("ann")
    shuffled = random.Random(1).sample([ann.sign(transfer=NOTHING) for _ in range(30)], 30)
    with ThreadPoolExecutor(30) as threads:
        records = list(threads.map(lambda ledger, one: ledger.submit(one), ledgers * 30, shuffled))
    assert sorted((record.sequence_number, record.version) for record in records) == [
        (n, n + 1) for n in range(30)
    ]
    assert ledgers[0].head().version == 30


def test_a_batch_in_reverse_order_commits_and_a_gap_that_stays_is_refused(open_ledger):
    ledger, ann = open_ledger(gap_wait_seconds=60), Customer("ann")
    batch = [ann.sign(transfer=NOTHING) for _ in range(200)][::-1]
    assert [record.version for record in ledger.submit_batch(batch).wait()] == list(range(200, 0, -1))
    early = refusal(open_ledger(gap_wait_seconds=0.05), ann.sign(transfer=NOTHING, sequence_number=201))
    assert (early.name, early.details) == ("SEQUENCE_NUMBER_TOO_NEW", {"expected": "200", "given": "201"})


def test_what_waits_is_committed_together(open_ledger):
    ledger = open_ledger()
    with sequencer_held(ledger):
        submissions = [ledger.submit_batch([unsigned(0xA, transfer=NOTHING)]) for _ in range(20)]
    assert [submission.wait()[0].sequence_number for submission in submissions] == list(range(20))
    assert sum(ledger.statistics.commits) <= 2  # a stall of this machine may split the group


@pytest.mark.parametrize("cache_bytes", [0, 20_000, 1 << 20])
def test_groups_that_overlap_see_each_other_whatever_the_cache_holds(open_ledger, location, cache_bytes):
    customers = [Customer(index) for index in range(20)]
    ledger = with_bank(open_ledger(cache_bytes=cache_bytes), *customers)
    load = transfers(customers, customers)
    submissions = [ledger.submit_batch([next(load) for _ in range(100)]) for _ in range(7)]
    assert all(not record.outcome.failure for submission in submissions for record in submission.wait())
    assert sum(bank_balance(ledger, customer) for customer in customers) == 20 * OPENING_BALANCE
    assert first_difference(location) is None


def test_a_cold_cache_is_filled_in_bulk(open_ledger, location, monkeypatch):
    customers, queries, find = [Customer(index) for index in range(400)], [], StoredState.find
    with_bank(open_ledger()).submit_batch([customer.open() for customer in customers]).wait()
    ledger, load = open_ledger(), transfers(customers, customers)
    monkeypatch.setattr(StoredState, "find", lambda state, key: queries.append(key) or find(state, key))
    records = ledger.submit_batch([next(load) for _ in customers]).wait()
    assert not any(record.outcome.failure for record in records)
    assert len(queries) < 400  # of the 800 values that were read
    assert first_difference(location) is None


def test_a_full_queue_refuses_and_an_abandoned_transaction_does_not_run(open_ledger):
    ledger, transaction = open_ledger(queue_size=3), unsigned(0xA, transfer=NOTHING)
    with sequencer_held(ledger):
        kept, abandoned = ledger.submit_batch([transaction] * 2), ledger.submit_batch([transaction])
        abandoned.abandon()
        assert refusal(ledger, transaction).name == "QUEUE_FULL"
    assert [record.version for record in kept.wait()] == [1, 2]
    assert isinstance(abandoned.wait()[0], Interrupted)
    assert ledger.submit(transaction).version == 3


def test_a_bad_signature_in_a_large_batch_fails_alone_even_if_the_checking_process_dies(open_ledger):
    ledger = open_ledger()
    for round_ in range(3):
        batch = [Customer((round_, index)).sign(transfer=NOTHING) for index in range(50)]
        batch[40].signatures[0].signature = bytes(64)
        endings = ledger.submit_batch(batch).wait()
        assert [index for index, ending in enumerate(endings) if not isinstance(ending, Record)] == [40]
        if round_ == 0:
            ledger._admission._signatures._process.kill()


def test_a_bug_met_by_one_transaction_spares_the_rest_of_its_group(open_ledger, monkeypatch):
    ledger, execute = open_ledger(), Executor.execute

    def faulty(self, transaction, *rest):
        outcome = execute(self, transaction, *rest)
        if transaction.sender == 0xBAD:
            outcome.events.append(Event("a lone surrogate cannot be stored: \ud800", 1, b""))
        return 1 / 0 if transaction.sender == 0xDEAD else outcome

    monkeypatch.setattr(Executor, "execute", faulty)
    endings = ledger.submit_batch(
        [unsigned(sender, transfer=NOTHING) for sender in (1, 0xBAD, 0xDEAD, 2)]
    ).wait()
    assert [type(ending) for ending in endings] == [Record, Fault, Fault, Record]
    assert (endings[3].version, account(ledger, 0xBAD).sequence_number) == (2, 0)


def test_closing_commits_what_is_queued_and_answers_what_waits_for_a_gap(open_ledger):
    ledger, ann = open_ledger(gap_wait_seconds=60), Customer("ann")
    batch = [
        *(ann.sign(transfer=NOTHING) for _ in range(100)),
        ann.sign(transfer=NOTHING, sequence_number=500),
    ]
    submission = ledger.submit_batch(batch)
    ledger.close()
    assert [type(ending) for ending in submission.wait()] == [Record] * 100 + [Interrupted]
    with pytest.raises(Interrupted):
        ledger.submit(batch[0])


def test_gas_is_paid_for_on_failure_too_and_a_sender_who_cannot_pay_is_told_how_much(open_ledger):
    ann, bob = Customer("ann"), Customer("bob")
    ledger = with_bank(open_ledger(founding=Founding(balances={ann.address: 10_000})), ann, bob)
    aborted = ledger.submit(ann.pay(bob, OPENING_BALANCE + 1, gas_price=3, max_gas=1_000)).outcome
    spun = ledger.submit(ann.sign(call=bank_call("spin"), gas_price=2, max_gas=50)).outcome
    assert (aborted.status, spun.status, spun.gas_used) == ("aborted", "out_of_gas", 50)
    left = 10_000 - 3 * aborted.gas_used - 2 * 50
    assert aborted.gas_used > 0
    assert account(ledger, ann.address) == Account(3, left)
    poor = refusal(ledger, ann.pay(bob, 1, gas_price=100, max_gas=1_000, sequence_number=3))
    assert poor.details == {"balance": str(left), "needed": "100000"}
    cheap = refusal(open_ledger(min_gas_price=2), ann.pay(bob, 1, gas_price=1, sequence_number=3))
    assert (cheap.name, cheap.details) == ("GAS_UNIT_PRICE_BELOW_MIN_BOUND", {"minimum": "2"})
    ledger.submit(ann.sign(transfer=Transfer(recipient=hex(bob.address), amount=700)))
    assert [account(ledger, one.address).balance for one in (ann, bob)] == [left - 700, 700]


def test_a_simulation_uses_the_gas_of_the_execution_and_writes_nothing(open_ledger):
    ann, bob = Customer("ann"), Customer("bob")
    ledger = with_bank(open_ledger(), ann, bob)
    for transaction in (ann.pay(bob, 5), ann.pay(bob, 2**60), ann.sign(call=bank_call("accrue", 200))):
        head = ledger.head()
        simulated = ledger.simulate(SignedTransaction(body=transaction.body)).outcome
        assert ledger.head() == head
        executed = ledger.submit(transaction).outcome
        assert (simulated.gas_used, simulated.status, simulated.writes) == (
            executed.gas_used,
            executed.status,
            executed.writes,
        )
