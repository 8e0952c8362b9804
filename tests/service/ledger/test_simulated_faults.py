"""Two servers on one database, any of whose statements may fail before or after it takes effect."""

import os
import random
import sqlite3
import struct
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.support.bank_load import Customer, unsigned
from tests.support.ledgers import account, first_difference
from txkiln.ledger.records import Record
from txkiln.v1.transaction_pb2 import Transfer
from txkiln_storage.database import Connection
from txkiln_storage.errors import CommitUncertain, Unavailable
from txkiln_vm.accounts import NativeAccounts

SEEDS = range(int(os.environ.get("TXKILN_TEST_FAULT_SEEDS", 2)))
pytestmark = pytest.mark.parametrize("location", ["sqlite"], indirect=True)


@pytest.fixture(autouse=True)
def transfers_that_look_around(monkeypatch):
    """A transfer of 1 stores its place, and one of 2 what a scan finds, so that `verify` checks both."""

    def transfer(self, session, recipient, amount):
        block, state = session.block, session.state
        if amount == 1:
            place = struct.pack(">QQ", block.version, block.timestamp_microseconds) + block.previous_hash
            state.put((recipient, "test:place", place[:8]), place)
        elif amount == 2:
            latest = next(state.scan(recipient, "test:place", b"", True), (b"", b""))
            state.put((recipient, "test:latest", b""), latest[1])

    monkeypatch.setattr(NativeAccounts, "transfer", transfer)


def failing_now_and_then(choices):
    call = Connection._call

    def faulty_call(connection, method, *arguments):
        def faulty_method(*arguments):
            dice = choices.random()
            result = None if dice < 0.01 else method(*arguments)
            if dice < 0.02:
                raise sqlite3.OperationalError("simulated")
            return result

        return call(connection, faulty_method, *arguments)

    return faulty_call


def batches(choices, make):
    for _ in range(8):
        size = choices.choice([1, 1, 4, 70, 250])
        yield [
            make(transfer=Transfer(recipient="0xb", amount=choices.choice([0, 0, 0, 1, 2])))
            for _ in range(size)
        ]


def send_signed_until_answered(ledgers, choices, customer):
    records = []
    for batch in batches(choices, customer.sign):
        choices.shuffle(batch)
        while batch:
            endings = choices.choice(ledgers).submit_batch(batch).wait()
            records += [ending for ending in endings if isinstance(ending, Record)]
            batch = [
                one for one, ending in zip(batch, endings, strict=True) if not isinstance(ending, Record)
            ]
    return records


def send_unsigned_once(ledgers, choices):
    """With no sequence number, one that the server ran twice would be committed twice."""
    sent = batches(choices, lambda **fields: unsigned(0xA, **fields))
    return [ending for batch in sent for ending in choices.choice(ledgers).submit_batch(batch).wait()]


@pytest.mark.parametrize("seed", SEEDS)
def test_every_receipt_is_true_and_nothing_is_committed_twice(open_ledger, location, monkeypatch, seed):
    ledgers = [open_ledger(gap_wait_seconds=0.1) for _ in range(1 + seed % 2)]
    customers = [Customer(name) for name in ("ann", "bob")]
    with monkeypatch.context() as faults, ThreadPoolExecutor(3) as threads:
        faults.setattr(Connection, "_call", failing_now_and_then(random.Random(seed)))
        signing = [
            threads.submit(send_signed_until_answered, ledgers, random.Random(f"{seed} {one.address}"), one)
            for one in customers
        ]
        endings = send_unsigned_once(ledgers, random.Random(seed))
        records = [record for future in signing for record in future.result()]

    assert all(isinstance(ending, Record | Unavailable) for ending in endings)
    certain = [ending for ending in endings if isinstance(ending, Record)]
    doubtful = sum(isinstance(ending, CommitUncertain) for ending in endings)
    assert len(certain) <= account(ledgers[0], 0xA).sequence_number <= len(certain) + doubtful
    assert [account(ledgers[0], one.address).sequence_number for one in customers] == [
        one.sequence_number for one in customers
    ]
    stored = {record.version: (record.hash, record.chain_hash) for record in ledgers[0].history.records()}
    assert all(stored[record.version] == (record.hash, record.chain_hash) for record in records + certain)
    assert [ledger.capacity.count for ledger in ledgers] == [0] * len(ledgers)
    assert first_difference(location) is None
