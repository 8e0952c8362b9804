"""Turns Aptos's signed transaction into the envelope that the ledger admits."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from txkiln.aptos.proofs import Curve, OnCurve, Scheme, is_signed
from txkiln.aptos.signed import AptosTransaction, decode_transaction
from txkiln.ledger.envelopes import Envelope
from txkiln.ledger.signatures import SignatureCheck
from txkiln.v1.transaction_pb2 import SignedTransaction
from txkiln_vm.addresses import Address
from txkiln_vm.errors import Rejection
from txkiln_vm.move.limits import MAX_TRANSACTION_BYTES
from txkiln_vm.transactions import Transaction

MAX_SIGNATURES = 32


class _Claim(NamedTuple):
    """That a party's key signed one of some messages."""

    party: Address
    key: OnCurve
    signature: OnCurve
    messages: Sequence[bytes]


def open_aptos_envelope(signed: SignedTransaction, request: bytes) -> Envelope:
    if signed.body or signed.signatures:
        raise Rejection("MALFORMED_TRANSACTION", "a transaction in Aptos's envelope has no other field")
    aptos = decode_transaction(signed.aptos)
    transaction = transaction_of(aptos)
    in_bulk: list[SignatureCheck] = []
    others = []
    for claim in _claims(aptos):
        if claim.key.curve is claim.signature.curve is Curve.ED25519 and len(claim.messages) == 1:
            in_bulk.append((claim.key.data, claim.signature.data, claim.messages[0]))
        else:
            others.append(claim)
    check = partial(_check, aptos, others)
    return Envelope(transaction, request, aptos.raw.chain_id, in_bulk, check_other_signatures=check)


def transaction_of(aptos: AptosTransaction) -> Transaction:
    raw, authenticator = aptos.raw, aptos.authenticator
    signers = (raw.sender, *(authenticator.others or ()))
    if aptos.raw_size_bytes > MAX_TRANSACTION_BYTES:
        raise Rejection(
            "EXCEEDED_MAX_TRANSACTION_SIZE",
            f"the transaction has {aptos.raw_size_bytes} bytes before its signatures, and the most is "
            f"{MAX_TRANSACTION_BYTES}",
        )
    if not raw.max_gas:
        raise Rejection("MAX_GAS_UNITS_BELOW_MIN_TRANSACTION_GAS_UNITS", "the maximum gas is 0")
    if len(set(signers)) < len(signers):
        raise Rejection("SIGNERS_CONTAIN_DUPLICATES", "an address is among the signers twice")
    # A simulation may leave out a key, or have no fee payer yet. Then no party's key is looked at.
    has_keys = all(proof.keys for proof in authenticator.proofs) and authenticator.fee_payer != 0
    return Transaction(
        aptos.payload,
        signers,
        raw.sequence_number,
        raw.max_gas,
        raw.gas_price,
        raw.expiry_seconds or 1,  # 0 is long past on Aptos, and never here
        aptos.hash,
        tuple(proof.credential() for proof in authenticator.proofs) if has_keys else (),
        authenticator.fee_payer,
    )


def is_fully_signed(aptos: AptosTransaction) -> bool:
    try:
        _check(aptos, _claims(aptos))
    except Rejection:
        return False
    return True


def parties_of(aptos: AptosTransaction) -> list[Address]:
    """Whose each proof is."""
    others, payer = aptos.authenticator.others, aptos.authenticator.fee_payer
    return [aptos.raw.sender, *(others or ()), *([] if payer is None else [payer])]


def _claims(aptos: AptosTransaction) -> list[_Claim]:
    """A sponsored transaction's signers may sign before the payer is known, with 0x0 in its place."""
    authenticator, parties = aptos.authenticator, parties_of(aptos)
    exact = [aptos.raw.signing_message(authenticator.others, authenticator.fee_payer)]
    early = [aptos.raw.signing_message(authenticator.others, 0)] if authenticator.fee_payer else []
    return [
        _Claim(party, key, signature, exact if position == len(parties) else early + exact)
        for position, (party, proof) in enumerate(zip(parties, authenticator.proofs, strict=True), 1)
        for key, signature in proof.signed_pairs()
    ]


def _check(aptos: AptosTransaction, claims: Sequence[_Claim]) -> None:
    proofs = aptos.authenticator.proofs
    if sum(len(proof.signatures) for proof in proofs) > MAX_SIGNATURES:
        raise _invalid(f"the transaction has more than {MAX_SIGNATURES} signatures")
    if aptos.authenticator.fee_payer == 0:
        raise _invalid("the fee payer is 0x0, which only a simulation may have")
    for party, proof in zip(parties_of(aptos), proofs, strict=True):
        if proof.scheme is Scheme.NO_ACCOUNT:
            raise _invalid(f"{hex(party)} has a NoAccountAuthenticator, which only a simulation may have")
        if len(proof.signatures) < proof.threshold:
            raise _invalid(f"{hex(party)} needs {proof.threshold} signatures, not {len(proof.signatures)}")
    for party, key, signature, messages in claims:
        if not any(is_signed(key, signature, message) for message in messages):
            raise _invalid(f"a signature for {hex(party)} does not match its key and the transaction")


def _invalid(reason: str) -> Rejection:
    return Rejection("INVALID_SIGNATURE", reason)
