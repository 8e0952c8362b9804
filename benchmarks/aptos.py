"""The real Aptos framework: signed APT transfers beside signature checks alone, and the two starts."""

import random
import time
from collections.abc import Callable, Iterator
from itertools import cycle, islice
from typing import TypeAlias

import pytest

from benchmarks import service_rig as rig
from benchmarks.table import Row
from tests.support.aptos_ledger import genesis_file
from tests.support.bank_load import CHAIN_ID, Customer
from tests.support.servers import Server
from txkiln.aptos.payloads import encode_call
from txkiln.aptos.signed import Form, RawTransaction
from txkiln.v1.transaction_pb2 import Argument, Call, SignedTransaction
from txkiln_vm.addresses import address_bytes
from txkiln_vm.move.bcs import sized
from txkiln_vm.transactions import Target

ACCOUNTS = 1_000
TRANSFERS_IN_ROUND = 8_000
ROUNDS = 3
TARGET = 0.15
WORK = "Signed, durable APT transfers"
TRANSFER, GAS_PRICE = "0x1::aptos_account::transfer", 100

Payment: TypeAlias = Callable[[Customer, Customer, int], SignedTransaction]


def measure() -> list[Row]:
    try:
        genesis = genesis_file()
    except pytest.skip.Exception as absent:
        return [Row(WORK, f"not measured: {absent}")]
    rows = [_transfer_row(str(genesis), *way) for way in (("txkiln's", _pay), ("Aptos's", _pay_as_on_aptos))]
    return rows + _start_rows(str(genesis))


def _transfer_row(genesis: str, envelope: str, pay: Payment) -> Row:
    treasury, customers = Customer("treasury"), [Customer(index) for index in range(ACCOUNTS)]
    with Server("--genesis", genesis, "--fund", f"{treasury.address:#x}={10**16}", dev=False) as server:
        rig.send([server], [rig.batches(pay(treasury, each, 10**12) for each in customers)], in_flight=1)
        source, rates, floors = _transfers(customers, pay), [], []
        for _ in range(ROUNDS):
            load = rig.batches(islice(source, TRANSFERS_IN_ROUND))
            floors.append(1 / rig.verification_seconds())
            rates.append(rig.send([server], [load]))
    rate, floor = max(rates), max(floors)
    return Row(
        f"{WORK}, in {envelope} envelope",
        f"{rate:,.0f} a second",
        f"Ed25519 on one core: {floor:,.0f} a second",
        f"{rate / floor:.0%}",
        f"at least {TARGET:.0%}",
        rate / floor >= TARGET,
    )


def _transfers(customers: list[Customer], pay: Payment) -> Iterator[SignedTransaction]:
    choices = random.Random(0)
    for sender in cycle(customers):
        yield pay(sender, choices.choice(customers), choices.randint(1, 100))


def _arguments(recipient: Customer, amount: int) -> list[bytes]:
    return [address_bytes(recipient.address), amount.to_bytes(8, "little")]


def _pay(sender: Customer, recipient: Customer, amount: int) -> SignedTransaction:
    arguments = [Argument(raw=each) for each in _arguments(recipient, amount)]
    return sender.sign(call=Call(target=TRANSFER, arguments=arguments), gas_price=GAS_PRICE)


def _pay_as_on_aptos(sender: Customer, recipient: Customer, amount: int) -> SignedTransaction:
    payload = encode_call(Target.parse(TRANSFER), [], _arguments(recipient, amount))
    terms = 100_000, GAS_PRICE, int(time.time()) + 600, CHAIN_ID
    raw = RawTransaction(sender.address, sender.sequence_number, payload, *terms)
    sender.sequence_number += 1
    signature = sender.sign_bytes(raw.signing_message())
    return SignedTransaction(
        aptos=raw.encode() + bytes([Form.ED25519]) + sized(sender.public_key) + sized(signature)
    )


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
