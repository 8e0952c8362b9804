"""Writes a small ledger with every kind of entry and ending, on a fixed clock, and prints its hash.

    python -m tests.service.ledger.sample_ledger DATABASE [--interpret]

Each release leaves one in stored_ledgers/, for all later releases to replay.
"""

import sys
from pathlib import Path

from tests.support.bank_load import BALANCE, Customer, bank_call, transfers, unsigned
from tests.support.ledgers import ledger_at, with_bank
from tests.support.sample_contracts import EXAMPLES
from txkiln.client import payloads
from txkiln.ledger.genesis import Founding
from txkiln.v1.transaction_pb2 import Transfer

STORED_LEDGERS = Path(__file__).with_name("stored_ledgers")


def run_every_engine(ledger):
    """Each example token is published, moved and overdrawn, so that a change to any engine's gas shows."""

    def publish(owner, *files, engine=None, arguments=()):
        code = [(EXAMPLES / file).read_bytes() for file in files]
        outcome = ledger.submit(
            unsigned(owner, publish=payloads.publish(code, *arguments, engine=engine))
        ).outcome
        return outcome.results[0].json

    def call(sender, target, *arguments):
        return ledger.submit(unsigned(sender, call=payloads.call(target, *arguments))).outcome.status

    neo = publish(0x70, "neo_token/nep17_token.nef", "neo_token/nep17_token.manifest.json")
    publish(0x70, "pravda_token/token.pravda", engine="pravda")
    publish(0x70, "ruby_token/token.mrb", arguments=[1000, {"symbol": "GEM"}])
    call(0x70, "0x70::mint", "0x70", 1000)
    for amount, status in ((30, "success"), (-1, "aborted")):
        assert call(0x70, f"{neo}::transfer", "0x70", "0xb", amount, None) == status
        assert call(0x70, "0x70::transfer", "0xb", amount) == status
        assert call(0x70, "0x70::Token::transfer", "0xb", amount) == status


def write_sample(location, interpret=False, every_engine=False):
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
        if every_engine:
            run_every_engine(ledger)
        return ledger.head()


if __name__ == "__main__":
    print(write_sample(sys.argv[1], "--interpret" in sys.argv, every_engine=True).chain_hash.hex())
