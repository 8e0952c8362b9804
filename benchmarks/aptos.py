"""The real Aptos framework: signed APT transfers beside signature checks alone, and the two starts."""

import random
import time
from collections.abc import Iterator
from itertools import cycle, islice

import pytest

from benchmarks import service_rig as rig
from benchmarks.table import Row
from tests.support.aptos_ledger import genesis_file
from tests.support.bank_load import Customer
from tests.support.servers import Server
from txkiln.v1.transaction_pb2 import Argument, Call, SignedTransaction
from txkiln_vm.addresses import address_bytes

ACCOUNTS = 1_000
TRANSFERS_IN_ROUND = 8_000
ROUNDS = 3
TARGET = 0.15
WORK = "Signed, durable APT transfers through the Aptos framework"


def measure() -> list[Row]:
    try:
        genesis = genesis_file()
    except pytest.skip.Exception as absent:
        return [Row(WORK, f"not measured: {absent}")]
    return [_transfer_row(str(genesis)), *_start_rows(str(genesis))]


def _transfer_row(genesis: str) -> Row:
    treasury, customers = Customer("treasury"), [Customer(index) for index in range(ACCOUNTS)]
    with Server("--genesis", genesis, "--fund", f"{treasury.address:#x}={10**16}", dev=False) as server:
        rig.send([server], [rig.batches(_pay(treasury, each, 10**12) for each in customers)], in_flight=1)
        source, rates, floors = _transfers(customers), [], []
        for _ in range(ROUNDS):
            load = rig.batches(islice(source, TRANSFERS_IN_ROUND))
            floors.append(1 / rig.verification_seconds())
            rates.append(rig.send([server], [load]))
    rate, floor = max(rates), max(floors)
    beside = f"Ed25519 on one core: {floor:,.0f} a second"
    return Row(
        WORK,
        f"{rate:,.0f} a second",
        beside,
        f"{rate / floor:.0%}",
        f"at least {TARGET:.0%}",
        rate / floor >= TARGET,
    )


def _transfers(customers: list[Customer]) -> Iterator[SignedTransaction]:
    choices = random.Random(0)
    for sender in cycle(customers):
        yield _pay(sender, choices.choice(customers), choices.randint(1, 100))


def _pay(sender: Customer, recipient: Customer, amount: int) -> SignedTransaction:
    arguments = [Argument(raw=address_bytes(recipient.address)), Argument(raw=amount.to_bytes(8, "little"))]
    return sender.sign(call=Call(target="0x1::aptos_account::transfer", arguments=arguments), gas_price=100)


def _start_rows(genesis: str) -> list[Row]:
    start = time.perf_counter()
    with Server("--genesis", genesis, http=True) as server:
        first = time.perf_counter() - start
        later = []
        for _ in range(ROUNDS):
            server.stop()
            later.append(rig.seconds(server.start))
    return [
        Row(f"{work} of an Aptos devnet", f"{seconds:.1f} s", target=f"under {most} s", met=seconds < most)
        for work, seconds, most in (("First start", first, 15), ("A later start", min(later), 2))
    ]
