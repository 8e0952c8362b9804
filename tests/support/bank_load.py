"""Signed transactions for the bank example, made from the protobuf messages alone."""

import hashlib
import itertools
import random

from nacl.bindings import crypto_sign, crypto_sign_seed_keypair

from tests.support.outside_data import REPOSITORY
from txkiln.v1.signing import signing_message
from txkiln.v1.transaction_pb2 import Argument, Call, Publish, Signature, SignedTransaction, TransactionBody
from txkiln_vm.addresses import address_bytes, address_of_key

MODULES = REPOSITORY / "examples/bank/build/Bank/bytecode_modules"
BALANCE = "0xbe::bank::Balance"
PAID = "0xbe::bank::Paid"
OPENING_BALANCE = 1_000_000
CHAIN_ID = 4


def unsigned(sender, **fields):
    return SignedTransaction(body=TransactionBody(sender=hex(sender), **fields).SerializeToString())


def publications(modules=MODULES):
    """Only a dev server takes these, since no key has the bank's address."""
    for address, folder in ((0x1, modules / "dependencies/MiniStd"), (0xBE, modules)):
        yield unsigned(
            address, publish=Publish(code=[path.read_bytes() for path in sorted(folder.glob("*.mv"))])
        )


def bank_call(function, *arguments):
    """Arguments are BCS, or numbers that are a u64."""
    raw = (value.to_bytes(8, "little") if isinstance(value, int) else value for value in arguments)
    return Call(target=f"0xbe::bank::{function}", arguments=[Argument(raw=value) for value in raw])


class Customer:
    """A key that counts its own sequence numbers."""

    def __init__(self, name, sequence_number=0):
        self.public_key, self._secret = crypto_sign_seed_keypair(hashlib.sha256(str(name).encode()).digest())
        self.address = address_of_key(self.public_key)
        self.sequence_number = sequence_number

    def sign(self, **fields):
        if "sequence_number" not in fields:
            fields["sequence_number"] = self.sequence_number
            self.sequence_number += 1
        body = TransactionBody(
            **{"chain_id": CHAIN_ID, "sender": hex(self.address), **fields}
        ).SerializeToString()
        return SignedTransaction(body=body, signatures=[self.signature(body)])

    def signature(self, body):
        return Signature(public_key=self.public_key, signature=self.sign_bytes(signing_message(body)))

    def sign_bytes(self, message):
        return crypto_sign(message, self._secret)[:64]

    def open(self, amount=OPENING_BALANCE, **fields):
        return self.sign(call=bank_call("open", amount), **fields)

    def pay(self, recipient, amount, **fields):
        return self.sign(call=bank_call("transfer", address_bytes(recipient.address), amount), **fields)


def transfers(senders, recipients, seed=0):
    """Without end. The senders take turns, in a shuffled order, and pay recipients chosen at random."""
    choices = random.Random(seed)
    for sender in itertools.cycle(choices.sample(senders, len(senders))):
        yield sender.pay(choices.choice(recipients), choices.randint(1, 100))
