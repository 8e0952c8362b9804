"""Transactions built and signed by Aptos's Python SDK, which is the oracle for their bytes."""

import hashlib
import time
from pathlib import Path

from aptos_sdk import asymmetric_crypto_wrapper as any_key
from aptos_sdk import authenticator as auth
from aptos_sdk import ed25519, secp256k1_ecdsa
from aptos_sdk.account_address import AccountAddress
from aptos_sdk.bcs import Serializer
from aptos_sdk.transactions import (
    EntryFunction,
    FeePayerRawTransaction,
    MultiAgentRawTransaction,
    RawTransaction,
    SignedTransaction,
    TransactionArgument,
    TransactionPayload,
)
from aptos_sdk.type_tag import StructTag, TypeTag

BUILD = Path(__file__).parent / "library/build/Library"
LIBRARY_CODE = (BUILD / "bytecode_modules/library.mv").read_bytes()
SCRIPT_CODE = (BUILD / "bytecode_scripts/give_some_0.mv").read_bytes()
GAS_PRICE = 100
FIRST_BALANCE = 10**9


def edwards(seed):
    return ed25519.PrivateKey.from_hex(bytes([seed]) * 32, strict=False)


def koblitz(seed):
    return secp256k1_ecdsa.PrivateKey.from_hex(bytes([seed]) * 32, strict=False)


class Party:
    """An account under one of Aptos's four schemes. Of a group, the keys at `signing` sign."""

    def __init__(self, scheme, *keys, threshold=1, signing=(0,)):
        self.scheme, self.keys, self.signing = scheme, keys, signing
        public = [key.public_key() for key in keys]
        self.public_key = {
            "ed25519": lambda: public[0],
            "multi_ed25519": lambda: ed25519.MultiPublicKey(public, threshold),
            "single_key": lambda: any_key.PublicKey(public[0]),
            "multi_key": lambda: any_key.MultiPublicKey(public, threshold),
        }[scheme]()
        self.address = AccountAddress.from_key(self.public_key)
        self.text = hex(int.from_bytes(self.address.address))

    def sign(self, message):
        signed = [(at, self.keys[at].sign(message)) for at in self.signing]
        kind, signature = {
            "ed25519": lambda: (auth.Ed25519Authenticator, signed[0][1]),
            "multi_ed25519": lambda: (auth.MultiEd25519Authenticator, ed25519.MultiSignature(signed)),
            "single_key": lambda: (auth.SingleKeyAuthenticator, signed[0][1]),
            "multi_key": lambda: (auth.MultiKeyAuthenticator, any_key.MultiSignature(signed)),
        }[self.scheme]()
        return auth.AccountAuthenticator(kind(self.public_key, signature))


OWNER, ALICE, BOB = (Party("ed25519", edwards(seed)) for seed in (1, 2, 3))
LIBRARY = f"{OWNER.text}::library"
SCHEMES = {
    "ed25519": ALICE,
    "multi_ed25519": Party("multi_ed25519", *map(edwards, (4, 5, 6)), threshold=2, signing=(0, 2)),
    "single_ed25519": Party("single_key", edwards(7)),
    "single_secp256k1": Party("single_key", koblitz(8)),
    "multi_key": Party("multi_key", edwards(9), koblitz(10), edwards(11), threshold=2, signing=(1, 2)),
    "wide_multi_key": Party("multi_key", *map(edwards, range(20, 30)), signing=(9,)),
}
_ENCODERS = {str: Serializer.str, int: Serializer.u64, bytes: Serializer.to_bytes}


def entry(function, *arguments, types=(), module=LIBRARY):
    encoded = [TransactionArgument(each, _ENCODERS.get(type(each), Serializer.struct)) for each in arguments]
    tags = [TypeTag(StructTag.from_str(each)) for each in types]
    return TransactionPayload(EntryFunction.natural(module, function, tags, encoded))


GIVE = entry("give", "Dune", 412)


def raw(sender, payload=GIVE, number=0, max_gas=1_000, price=GAS_PRICE, expiry=None, chain_id=4):
    expiry = int(time.time()) + 600 if expiry is None else expiry
    return RawTransaction(sender.address, number, payload, max_gas, price, expiry, chain_id)


def signed(sender, payload=GIVE, others=None, payer=None, knows_payer=True, forged=None, **terms):
    """`forged` is a party that signs other bytes, as a simulation's zeros would."""
    transaction, addresses = raw(sender, payload, **terms), [each.address for each in others or ()]

    def proof(party, payer_address=None):
        message = transaction
        if payer:
            message = FeePayerRawTransaction(transaction, addresses, payer_address)
        elif others is not None:
            message = MultiAgentRawTransaction(transaction, addresses)
        return party.sign(b"something else" if party is forged else message.keyed())

    seen = payer.address if payer and knows_payer else None
    first, rest = proof(sender, seen), [(each.address, proof(each, seen)) for each in others or ()]
    if payer:
        inner = auth.FeePayerAuthenticator(first, rest, (payer.address, proof(payer, payer.address)))
    elif others is not None:
        inner = auth.MultiAgentAuthenticator(first, rest)
    else:
        inner = first.authenticator if "ed25519" in sender.scheme else auth.SingleSenderAuthenticator(first)
    return SignedTransaction(transaction, auth.Authenticator(inner)).bytes()


def hash_of(data):
    """The Python SDK computes none. The TypeScript scenarios compare with that SDK's."""
    return (
        "0x" + hashlib.sha3_256(hashlib.sha3_256(b"APTOS::Transaction").digest() + b"\0" + data).hexdigest()
    )
