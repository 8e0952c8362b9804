"""Kills servers under concurrent transfers, and then checks every acknowledgement against the ledger.

python -m tests.campaigns.kill_rounds sqlite|postgres [--rounds 200] [--servers 1] [--clients 4] [--seed 0]
"""

import argparse
import multiprocessing
import os
import random
import sys
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing

import grpc

from tests.support.bank_load import OPENING_BALANCE, Customer
from tests.support.databases import KINDS, empty_database, run_sql
from tests.support.ledgers import account, bank_balance, first_difference, ledger_at, with_bank
from tests.support.servers import READY
from txkiln.cli.dispatch import run as txkiln
from txkiln.ledger.genesis import Founding
from txkiln.v1 import ledger_pb2, ledger_pb2_grpc, receipt_pb2

FEE_MONEY = 10**12
HOT_ACCOUNTS = 3
BATCH_SIZES = (1, 1, 1, 5, 40, 200)
FORKS = multiprocessing.get_context("forkserver")
FORKS.set_forkserver_preload(
    [
        "tests.campaigns.kill_rounds",
        "txkiln.cli.serve",
        "txkiln.server.lifecycle",
        "txkiln_vm.move.engine",
        "sqlalchemy.dialects.postgresql",
        "sqlalchemy.dialects.sqlite",
    ]
)


class Victim:
    """`txkiln serve`, forked from a process that has made its imports, which are most of a start."""

    def __init__(self, location):
        self._location = location
        self.start()

    def start(self):
        output, child_output = FORKS.Pipe()
        self._process = FORKS.Process(target=_serve, args=(self._location, child_output), daemon=True)
        with output, child_output:
            self._process.start()
            child_output.close()
            address = READY.fullmatch(os.read(output.fileno(), 1_000).decode())[1]
        self.stub = ledger_pb2_grpc.LedgerStub(grpc.insecure_channel(address))

    def kill(self):
        self._process.kill()
        self._process.join()

    close = kill


def _serve(location, output):
    sys.stdout = open(output.fileno(), "w", closefd=False)  # noqa: SIM115
    txkiln(["serve", "--db", location, "--listen", "127.0.0.1:0", "--log-level", "error"])


class Payer:
    """A client. After a fault it sends the same bytes again, to any server, until they are answered."""

    def __init__(self, customer, recipients, servers, seed):
        self.customer = customer
        self.acknowledged = []  # (receipt, recipient, amount)
        self.interruptions = 0
        self._recipients, self._servers, self._choices = recipients, servers, random.Random(seed)

    def pay_until(self, done):
        choices = self._choices
        while not done.is_set():
            size = choices.choice(BATCH_SIZES)
            orders = [
                (choices.choice(self._recipients), choices.choice([1, 7, 50, 2**50])) for _ in range(size)
            ]
            batch = [self.customer.pay(*order, gas_price=1, max_gas=100) for order in orders]
            receipts = self._send(ledger_pb2.ExecuteBatchRequest(transactions=batch))
            self.acknowledged += [(receipt, *order) for receipt, order in zip(receipts, orders, strict=True)]

    def _send(self, request):
        deadline, was_interrupted = time.monotonic() + 240, False
        while True:
            stub = self._choices.choice(self._servers).stub
            try:
                endings = stub.ExecuteBatch(request, timeout=120).endings
            except grpc.RpcError as error:
                if error.code() is not grpc.StatusCode.UNAVAILABLE or time.monotonic() > deadline:
                    raise
                was_interrupted = True
                time.sleep(0.05)
                continue
            assert all(ending.HasField("receipt") for ending in endings), endings
            self.interruptions += was_interrupted
            return [ending.receipt for ending in endings]


def run_campaign(location, rounds, server_count=1, client_count=4, seed=0):
    """Returns how many transactions were acknowledged, and how many calls a kill interrupted."""
    choices, customers = random.Random(seed), [Customer(index) for index in range(client_count)]
    with ledger_at(location, Founding(balances={one.address: FEE_MONEY for one in customers})) as ledger:
        first_version = with_bank(ledger, *customers).head().version + 1
    done = threading.Event()
    with ExitStack() as stack:
        servers = [stack.enter_context(closing(Victim(location))) for _ in range(server_count)]
        payers = [Payer(one, customers[:HOT_ACCOUNTS], servers, choices.random()) for one in customers]
        threads = stack.enter_context(ThreadPoolExecutor(client_count))
        stack.callback(done.set)
        paying = [threads.submit(payer.pay_until, done) for payer in payers]
        for _ in range(rounds):
            _await_progress(payers, paying)
            time.sleep(choices.uniform(0, 0.15))
            victim = choices.choice(servers)
            victim.kill()
            victim.start()
        done.set()
        for future in paying:
            future.result()
    _check_ledger(location, payers, first_version)
    return sum(len(payer.acknowledged) for payer in payers), sum(payer.interruptions for payer in payers)


def _await_progress(payers, paying):
    """So that the kill meets a server at work."""
    before = [len(payer.acknowledged) for payer in payers]
    while before == [len(payer.acknowledged) for payer in payers] and not any(one.done() for one in paying):
        time.sleep(0.01)


def _check_ledger(location, payers, first_version):
    told, balances, fees = [], Counter({payer.customer: OPENING_BALANCE for payer in payers}), Counter()
    for payer in payers:
        for receipt, recipient, amount in payer.acknowledged:
            told.append((receipt.version, receipt.hash, receipt.chain_hash))
            fees[payer.customer] += receipt.gas_used
            if receipt.status == receipt_pb2.STATUS_SUCCESS:
                balances[payer.customer] -= amount
                balances[recipient] += amount
    query = "SELECT version, hash, chain_hash FROM transactions WHERE version >= :first ORDER BY version"
    assert run_sql(location, query, first=first_version) == sorted(told), (
        "an entry was lost, changed or doubled"
    )
    assert len({hash_ for _, hash_, _ in told}) == len(told)
    with ledger_at(location) as ledger:
        for customer, expected in balances.items():
            assert bank_balance(ledger, customer) == expected
            assert account(ledger, customer.address).balance == FEE_MONEY - fees[customer]
    assert first_difference(location) is None


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kind", choices=KINDS)
    for name, default in (("rounds", 200), ("servers", 1), ("clients", 4), ("seed", 0)):
        parser.add_argument(f"--{name}", type=int, default=default)
    asked = parser.parse_args()
    with empty_database(asked.kind) as location:
        count, interruptions = run_campaign(location, asked.rounds, asked.servers, asked.clients, asked.seed)
    print(
        f"{asked.rounds} kills interrupted {interruptions:,} calls; all {count:,} transactions are there once"
    )


if __name__ == "__main__":
    main()
