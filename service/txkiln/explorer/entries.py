"""What a ledger entry asked for, in a few words."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from txkiln.client.text import time_text
from txkiln.ledger.envelopes import open_envelope
from txkiln.ledger.records import Record
from txkiln.v1.receipt_pb2 import Request
from txkiln_vm.transactions import Call, Publish, Script, Transaction, Transfer

MAX_TITLE_CHARACTERS = 200


@dataclass(frozen=True, slots=True)
class Entry:
    record: Record
    transaction: Transaction | None  # None for the genesis and for a dev server's controls
    kind: str
    title: str

    @classmethod
    def of_record(cls, record: Record) -> "Entry":
        request = record.request
        transaction = (
            open_envelope(request.transaction).transaction if request.HasField("transaction") else None
        )
        kind, title = _transaction_words(transaction, record) if transaction else _control_words(request)
        if len(title) > MAX_TITLE_CHARACTERS:
            title = title[:MAX_TITLE_CHARACTERS] + "\N{HORIZONTAL ELLIPSIS}"
        return cls(record, transaction, kind, title)

    @property
    def sender(self) -> str:
        return "" if self.record.sender is None else hex(self.record.sender)


@dataclass(frozen=True, slots=True)
class EntryPage:
    entries: list[Entry]
    older: int | None  # the version at which the next page starts

    @classmethod
    def of_records(cls, records: Iterator[Record], size: int) -> "EntryPage":
        entries = [Entry.of_record(record) for record in islice(records, size)]
        following = next(records, None)
        return cls(entries, following.version if following else None)


def _transaction_words(transaction: Transaction, record: Record) -> tuple[str, str]:
    match payload := transaction.payload:
        case Call():
            return "call", str(payload.target)
        case Script():
            return "script", f"{len(payload.code):,} bytes of {payload.engine} code"
        case Transfer():
            return "transfer", f"{payload.amount:,} to {hex(payload.recipient)}"
        case Publish():
            names = ", ".join(str(result.json) for result in record.outcome.results)
            return "publish", names or f"{sum(map(len, payload.code)):,} bytes of {payload.engine} code"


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
