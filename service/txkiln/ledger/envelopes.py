"""Turns what a client sent into the transaction that execution sees."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import TypeVar

from google.protobuf.message import DecodeError

from txkiln.ledger.settings import MAX_TRANSACTION_BYTES
from txkiln.ledger.signatures import PUBLIC_KEY_BYTES, SignatureCheck
from txkiln.v1 import receipt_pb2, transaction_pb2
from txkiln.v1.signing import signing_message, transaction_hash
from txkiln_vm.addresses import address_of_key, parse_address
from txkiln_vm.errors import Rejection
from txkiln_vm.registry import ENGINES, engine_of_code
from txkiln_vm.transactions import (
    Argument,
    Call,
    Credential,
    Encoding,
    Payload,
    Publish,
    Script,
    Target,
    Transaction,
    Transfer,
)

MAX_SIGNERS = 32
MAX_ARGUMENTS = 1_024
MAX_TARGET_CHARACTERS = 1_024

T = TypeVar("T")

_RAW = Encoding.RAW  # an enum's members are slow to look up
_parse_target = lru_cache(maxsize=1_024)(Target.parse)


@dataclass(slots=True)
class Envelope:
    """A decoded transaction whose signatures are still to be checked."""

    transaction: Transaction
    request: bytes  # a serialized Request, as the ledger keeps it
    chain_id: int
    signatures: Sequence[SignatureCheck]
    has_sequence_number: bool = True
    # For the schemes other than Ed25519. It raises a `Rejection`.
    check_other_signatures: Callable[[], None] | None = None

    def numbered(self, sequence_number: int) -> "Envelope":
        """Fill in the sequence number. It goes into the body, so that it is hashed and replayed."""
        body = receipt_pb2.Request.FromString(self.request).transaction.body
        body += transaction_pb2.TransactionBody(sequence_number=sequence_number).SerializeToString()
        transaction = replace(
            self.transaction,
            sequence_number=sequence_number,
            hash=transaction_hash(body),
        )
        return Envelope(
            transaction, _request(transaction_pb2.SignedTransaction(body=body)), self.chain_id, ()
        )


def open_envelope(signed: transaction_pb2.SignedTransaction) -> Envelope:
    request = _request(signed)
    if len(request) > MAX_TRANSACTION_BYTES:
        raise Rejection(
            "TRANSACTION_TOO_LARGE",
            f"the transaction has {len(request)} bytes, and the most is {MAX_TRANSACTION_BYTES}",
        )
    if signed.aptos:
        from txkiln.aptos.envelope import open_aptos_envelope  # a start does not need Move's types

        return open_aptos_envelope(signed, request)
    return _open_own_envelope(signed, request)


def _request(signed: transaction_pb2.SignedTransaction) -> bytes:
    """`Request(transaction=signed)` serialized, without the copy that building one would make."""
    serialized = signed.SerializeToString()
    return _first_field_header(len(serialized)) + serialized


@lru_cache(maxsize=1_024)
def _first_field_header(length: int) -> bytes:
    header = bytearray(b"\x0a")
    while length >= 0x80:
        header.append(length & 0x7F | 0x80)
        length >>= 7
    return bytes([*header, length])


def _open_own_envelope(signed: transaction_pb2.SignedTransaction, request: bytes) -> Envelope:
    body_bytes = signed.body
    try:
        body = transaction_pb2.TransactionBody.FromString(body_bytes)
    except DecodeError:
        raise _malformed("its body is not a serialized TransactionBody") from None
    message = signing_message(body_bytes)
    signatures = [(one.public_key, one.signature, message) for one in _listed(signed.signatures)]
    transaction = Transaction(
        _payload(body),
        _signers(body),
        body.sequence_number,
        body.max_gas,
        body.gas_price,
        body.expiry_seconds,
        transaction_hash(body_bytes),
        tuple([_credential(key) for key, _, _ in signatures]),
        parse_address(body.fee_payer) if body.fee_payer else None,
    )
    needed = len(transaction.signers) + (transaction.fee_payer is not None)
    if signatures and len(signatures) != needed:
        raise Rejection(
            "INVALID_SIGNATURE",
            f"the transaction has {len(signatures)} signatures, and needs {needed}: one for each signer, "
            "and one for a fee payer",
        )
    return Envelope(transaction, request, body.chain_id, signatures, body.HasField("sequence_number"))


def _credential(public_key: bytes) -> Credential:
    """A key of another length is refused later, and must not fill the cache meanwhile."""
    return (_recent_credential if len(public_key) == PUBLIC_KEY_BYTES else _new_credential)(public_key)


def _new_credential(public_key: bytes) -> Credential:
    return Credential(public_key, address_of_key(public_key))


_recent_credential = lru_cache(maxsize=4_096)(_new_credential)


def _signers(body: transaction_pb2.TransactionBody) -> tuple[int, ...]:
    if not body.sender:
        raise _malformed("it has no sender")
    if not body.signers:
        return (parse_address(body.sender),)
    if len(body.signers) >= MAX_SIGNERS:
        raise _malformed(f"it has more than {MAX_SIGNERS} signers")
    signers = tuple(map(parse_address, (body.sender, *body.signers)))
    if len(set(signers)) < len(signers):
        raise Rejection("SIGNERS_CONTAIN_DUPLICATES", "an address is among the signers twice")
    return signers


def _payload(body: transaction_pb2.TransactionBody) -> Payload:
    match body.WhichOneof("payload"):
        case "call":
            return read_call(body.call)
        case "transfer":
            return Transfer(parse_address(body.transfer.recipient), body.transfer.amount)
        case "publish":
            code = tuple(_listed(body.publish.code))
            if not code:
                raise _malformed("it publishes no code")
            return Publish(body.publish.engine or _engine_of(code), code, _arguments(body.publish.arguments))
        case "script":
            script = body.script
            engine = script.engine or _engine_of([script.code])
            return Script(
                engine, script.code, _arguments(script.arguments), tuple(_listed(script.type_arguments))
            )
    raise _malformed("it has no payload")


def read_call(call: transaction_pb2.Call) -> Call:
    target = call.target
    if len(target) > MAX_TARGET_CHARACTERS:
        raise Rejection("INVALID_TARGET", f"the target is longer than {MAX_TARGET_CHARACTERS} characters")
    return Call(_parse_target(target), _arguments(call.arguments), tuple(_listed(call.type_arguments)))


def _arguments(arguments: Sequence[transaction_pb2.Argument]) -> tuple[Argument, ...]:
    decoded = []
    for argument in _listed(arguments):
        if raw := argument.raw:  # the common case, and quicker than asking which
            decoded.append(Argument(_RAW, raw))
            continue
        match argument.WhichOneof("value"):
            case "raw":
                decoded.append(Argument(Encoding.RAW, argument.raw))
            case "json":
                decoded.append(Argument(Encoding.JSON, argument.json.encode()))
            case "text":
                decoded.append(Argument(Encoding.TEXT, argument.text.encode()))
            case _:
                raise _malformed(f"argument {len(decoded) + 1} has no value")
    return tuple(decoded)


def _listed(field: Sequence[T]) -> Sequence[T]:
    """A slice, because iterating over a repeated field ends in an exception, which costs more."""
    items = field[: MAX_ARGUMENTS + 1]
    if len(items) > MAX_ARGUMENTS:
        raise _malformed(f"it has a list of more than {MAX_ARGUMENTS} items")
    return items


def _engine_of(code: Iterable[bytes]) -> str:
    if entry := next(filter(None, map(engine_of_code, code)), None):
        return entry.name
    raise Rejection(
        "UNKNOWN_ENGINE", f"the code has no mark that an engine knows: name one of {', '.join(ENGINES)}"
    )


def _malformed(reason: str) -> Rejection:
    return Rejection("MALFORMED_TRANSACTION", f"the transaction cannot be read: {reason}")
