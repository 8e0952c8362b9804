"""Aptos's signed transaction in BCS, with its hash and the messages that its signatures cover."""

import hashlib
import struct
from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

from txkiln.aptos.payloads import read_payload
from txkiln.aptos.proofs import Proof, read_proof
from txkiln.ledger.envelopes import MAX_SIGNERS
from txkiln_vm.addresses import Address, address_bytes
from txkiln_vm.errors import Rejection
from txkiln_vm.move import bcs
from txkiln_vm.transactions import Call, Script

_TERMS = struct.Struct("<QQQB")


def salt(type_name: str) -> bytes:
    """What Aptos puts before a value of a type, to hash it or sign it."""
    return hashlib.sha3_256(b"APTOS::" + type_name.encode()).digest()


_ALONE, _WITH_PARTIES = salt("RawTransaction"), salt("RawTransactionWithData")
_USER_TRANSACTION = salt("Transaction") + b"\0"


class Form(IntEnum):
    """The tag of a transaction's authenticator. The first two are their only proof's tag as well."""

    ED25519 = 0
    MULTI_ED25519 = 1
    MULTI_AGENT = 2
    FEE_PAYER = 3
    SINGLE_SENDER = 4


class RawTransaction(NamedTuple):
    sender: Address
    sequence_number: int
    payload: bytes
    max_gas: int
    gas_price: int
    expiry_seconds: int
    chain_id: int

    def encode(self) -> bytes:
        head = address_bytes(self.sender) + self.sequence_number.to_bytes(8, "little")
        terms = _TERMS.pack(self.max_gas, self.gas_price, self.expiry_seconds, self.chain_id)
        return head + self.payload + terms

    def signing_message(self, others: Sequence[Address] | None = None, payer: Address | None = None) -> bytes:
        """`others` is None, rather than empty, if the transaction is not multi-agent or sponsored."""
        if others is None:
            return _ALONE + self.encode()
        parties = _encode_addresses(others) + (b"" if payer is None else address_bytes(payer))
        return _WITH_PARTIES + bytes([payer is not None]) + self.encode() + parties


@dataclass(frozen=True, slots=True)
class Authenticator:
    form: Form
    proofs: Sequence[Proof]  # the sender's, the other signers', and the fee payer's
    others: Sequence[Address] | None = None
    fee_payer: Address | None = None

    def encode(self) -> bytes:
        first, *rest = map(Proof.encode, self.proofs)
        if self.form in (Form.ED25519, Form.MULTI_ED25519):
            return first
        payer = b"" if self.fee_payer is None else address_bytes(self.fee_payer) + rest.pop()
        others = b"" if self.others is None else _encode_addresses(self.others) + bcs.sequence(rest)
        return bytes([self.form]) + first + others + payer


@dataclass(frozen=True, slots=True)
class AptosTransaction:
    data: bytes
    raw: RawTransaction
    raw_size_bytes: int
    payload: Call | Script
    authenticator: Authenticator

    @property
    def hash(self) -> bytes:
        return hashlib.sha3_256(_USER_TRANSACTION + self.data).digest()

    def with_gas(self, max_gas: int, gas_price: int) -> "AptosTransaction":
        raw = self.raw._replace(max_gas=max_gas, gas_price=gas_price)
        return decode_transaction(raw.encode() + self.data[self.raw_size_bytes :])


def decode_transaction(data: bytes) -> AptosTransaction:
    reader = bcs.Reader(data)
    try:
        signed = _read_transaction(reader)
        reader.finish()
    except bcs.DecodeError as error:
        raise _malformed(error) from None
    return signed


def decode_transactions(data: bytes, max_count: int) -> list[AptosTransaction]:
    reader = bcs.Reader(data)
    try:
        batch = reader.sequence(lambda: _read_transaction(reader), max_count)
        reader.finish()
    except bcs.DecodeError as error:
        raise _malformed(error) from None
    return batch


def _malformed(error: bcs.DecodeError) -> Rejection:
    return Rejection(
        "MALFORMED_TRANSACTION", f"Failed to deserialize input into SignedTransaction: {error.message}"
    )


def _read_transaction(reader: bcs.Reader) -> AptosTransaction:
    start = reader.position
    sender, sequence_number, payload_start = reader.address(), reader.integer(8), reader.position
    payload = read_payload(reader)
    payload_bytes = reader.data[payload_start : reader.position]
    raw = RawTransaction(sender, sequence_number, payload_bytes, *_TERMS.unpack(reader.take(_TERMS.size)))
    raw_size = reader.position - start
    authenticator = _read_authenticator(reader)
    return AptosTransaction(reader.data[start : reader.position], raw, raw_size, payload, authenticator)


def _read_authenticator(reader: bcs.Reader) -> Authenticator:
    form = Form(reader.uleb(max(Form)))
    if form in (Form.ED25519, Form.MULTI_ED25519):
        reader.position -= 1
    proofs = [read_proof(reader)]
    if form not in (Form.MULTI_AGENT, Form.FEE_PAYER):
        return Authenticator(form, proofs)
    others = reader.sequence(reader.address, MAX_SIGNERS - 1)
    proofs += reader.sequence(lambda: read_proof(reader), MAX_SIGNERS - 1)
    if len(proofs) != 1 + len(others):
        raise Rejection(
            "SECONDARY_KEYS_ADDRESSES_COUNT_MISMATCH",
            f"the transaction names {len(others)} secondary signers, and authenticates {len(proofs) - 1}",
        )
    if form is Form.MULTI_AGENT:
        return Authenticator(form, proofs, others)
    fee_payer = reader.address()
    return Authenticator(form, [*proofs, read_proof(reader)], others, fee_payer)


def _encode_addresses(addresses: Sequence[Address]) -> bytes:
    return bcs.sequence(map(address_bytes, addresses))
