"""Writes a small ledger with every kind of entry and ending, on a fixed clock, and prints its hash.

    python -m tests.service.ledger.sample_ledger DATABASE [--interpret]

Each release leaves one in stored_ledgers/, for all later releases to replay.
"""

import sys
from pathlib import Path

from tests.support.bank_load import BALANCE, Customer, bank_call, transfers
from tests.support.ledgers import ledger_at, with_bank
from txkiln.ledger.genesis import Founding
from txkiln.v1.transaction_pb2 import Transfer

STORED_LEDGERS = Path(__file__).with_name("stored_ledgers")


def write_sample(location, interpret=False):
    ann, bob = Customer("ann"), Customer("bob")
    founding = Founding(balances={ann.address: 10**9})
    with ledger_at(
        location, founding, interpret=interpret, wall_clock=lambda: 1_800_000_000 * 10**6
    ) as ledger:
        with_bank(ledger, ann, bob)
        load = transfers([ann, bob], [ann, bob])
        ledger.submit_batch(
            [
                ann.pay(bob, 30, gas_price=2),
                ann.pay(bob, 2**60, gas_price=1),
                ann.sign(call=bank_call("spin"), max_gas=20),
                bob.sign(call=bank_call("accrue", 3)),
                bob.open(),
                ann.sign(transfer=Transfer(recipient=hex(bob.address), amount=77)),
                *(next(load) for _ in range(6)),
            ]
        ).wait()
        ledger.dev.snapshot()
        ledger.dev.fund(0xD, 5)
        ledger.dev.set_time(advance=10**6)
        ledger.dev.set_json((0xD, BALANCE, b""), {"amount": "1"})
        ledger.dev.delete((bob.address, BALANCE, b""))
        return ledger.head()


if __name__ == "__main__":
    print(write_sample(sys.argv[1], "--interpret" in sys.argv).chain_hash.hex())
