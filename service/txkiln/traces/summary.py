"""What a ledger entry asked for, in a few words."""

from collections.abc import Sequence
from typing import NamedTuple

from txkiln.client.text import time_text
from txkiln.ledger.envelopes import open_envelope
from txkiln.v1.receipt_pb2 import Request
from txkiln_vm.transactions import Call, Payload, Publish, Script, Transaction, Transfer

MAX_TITLE_CHARACTERS = 200


class Summary(NamedTuple):
    kind: str
    title: str
    transaction: Transaction | None  # None for the genesis and for a dev server's controls


def summarize(request: Request, results: Sequence[object]) -> Summary:
    """A publication's results are the names of what it published."""
    transaction = open_envelope(request.transaction).transaction if request.HasField("transaction") else None
    kind, title = _payload_words(transaction.payload, results) if transaction else _control_words(request)
    if len(title) > MAX_TITLE_CHARACTERS:
        title = title[:MAX_TITLE_CHARACTERS] + "..."
    return Summary(kind, title, transaction)


def _payload_words(payload: Payload, results: Sequence[object]) -> tuple[str, str]:
    match payload:
        case Call():
            return "call", str(payload.target)
        case Script():
            return "script", f"{len(payload.code):,} bytes of {payload.engine} code"
        case Transfer():
            return "transfer", f"{payload.amount:,} to {hex(payload.recipient)}"
        case Publish():
            size = sum(map(len, payload.code))
            return "publish", ", ".join(map(str, results)) or f"{size:,} bytes of {payload.engine} code"


def _control_words(request: Request) -> tuple[str, str]:
    match request.WhichOneof("kind"):
        case "funding":
            return "fund", f"{request.funding.amount:,} to {request.funding.address}"
        case "edit":
            key = request.edit.key
            return "set" if request.edit.HasField("value") else "delete", f"{key.type} at {key.address}"
        case "clock":
            return "clock", time_text(
                request.clock.timestamp_microseconds
            ) + ", stopped" * request.clock.frozen
    return "genesis", f"chain {request.genesis.chain_id}, with {request.genesis.account_model} accounts"
