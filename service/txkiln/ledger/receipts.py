"""Records as the API shows them. Nothing is decoded to JSON unless it was asked for."""

import json
from collections.abc import Callable

from txkiln.ledger.faults import Fault, Interrupted
from txkiln.ledger.ledger import Ledger
from txkiln.ledger.reader import Reader
from txkiln.ledger.records import Record
from txkiln.ledger.requests import change_message, fill_event
from txkiln.v1 import receipt_pb2
from txkiln_vm.errors import Abort, Failure, Rejection, Status, TxkilnError
from txkiln_vm.outcome import Event, Json
from txkiln_vm.state import StateKey

_STATUSES = {
    Status.SUCCESS: receipt_pb2.STATUS_SUCCESS,
    Status.ABORTED: receipt_pb2.STATUS_ABORTED,
    Status.OUT_OF_GAS: receipt_pb2.STATUS_OUT_OF_GAS,
    Status.FAILED: receipt_pb2.STATUS_FAILED,
}


def build_receipt(ledger: Ledger, record: Record, options: receipt_pb2.ReceiptOptions) -> receipt_pb2.Receipt:
    receipt = receipt_pb2.Receipt()
    fill_receipts(ledger, [(receipt, record)], options)
    return receipt


def fill_receipts(
    ledger: Ledger, pairs: list[tuple[receipt_pb2.Receipt, Record]], options: receipt_pb2.ReceiptOptions
) -> None:
    """In place, since a message that is put into another is copied."""
    with_changes, with_request = options.changes or options.previous_values, options.request
    for receipt, record in pairs:
        _fill(receipt, record)
        if with_changes:
            writes = record.outcome.writes
            receipt.changes.extend(change_message(key, writes[key]) for key in sorted(writes))
        if with_request and record.request_bytes:
            receipt.request.CopyFrom(record.request)
    if options.json or options.previous_values:
        try:
            _decode(ledger, pairs, options)
        except Interrupted:  # by a revert, which must not end a subscription that is about to tell of it
            _decode(ledger, pairs, options)


def _decode(
    ledger: Ledger, pairs: list[tuple[receipt_pb2.Receipt, Record]], options: receipt_pb2.ReceiptOptions
) -> None:
    try:
        with ledger.reading() as reader:
            for receipt, record in pairs:
                _fill_from_state(receipt, record, reader, options)
    except Rejection as rejection:  # which would say that nothing was committed
        raise Fault(rejection.name, rejection.message) from None


def _fill(receipt: receipt_pb2.Receipt, record: Record) -> None:
    outcome = record.outcome
    receipt.status = _STATUSES[outcome.failure.status] if outcome.failure else receipt_pb2.STATUS_SUCCESS
    receipt.version = record.version
    receipt.hash = record.hash
    receipt.chain_hash = record.chain_hash
    receipt.timestamp_microseconds = record.timestamp_microseconds
    receipt.engine = outcome.engine
    receipt.gas_used = outcome.gas_used
    receipt.gas_limit = outcome.gas_limit
    if record.sender is not None:
        receipt.sender = hex(record.sender)
        receipt.sequence_number = record.sequence_number
        receipt.gas_price = record.gas_price
    if outcome.failure:
        receipt.failure.CopyFrom(failure_message(outcome.failure))
    for result in outcome.results:
        receipt.results.add(type=_text(result.type), data=result.data, json=json.dumps(result.json))
    for index, event in enumerate(outcome.events):
        fill_event(receipt.events.add(), event, record.version, index)
    if outcome.logs:
        receipt.logs.extend(map(_text, outcome.logs))


def _fill_from_state(
    receipt: receipt_pb2.Receipt, record: Record, reader: Reader, options: receipt_pb2.ReceiptOptions
) -> None:
    before = reader.at(record.version - 1 if record.chain_hash else record.version)
    after = reader.at(record.version, record.outcome.writes)
    for change, key in zip(receipt.changes, sorted(record.outcome.writes), strict=False):
        if options.json and change.HasField("value"):
            change.value.json = value_json(after, key, change.value.data)
        if options.previous_values and (previous := before.state.get(key)) is not None:
            change.previous.data = previous
            change.previous.json = value_json(before, key, previous) if options.json else ""
    if options.json:
        for message, event in zip(receipt.events, record.outcome.events, strict=True):
            message.json = event_json(after, event)


def failure_message(failure: Failure) -> receipt_pb2.Failure:
    return receipt_pb2.Failure(
        name=_text(failure.name),
        message=_text(failure.message),
        code="" if failure.code is None else str(failure.code),
        description=_text(failure.description) if isinstance(failure, Abort) else "",
        stack=[
            receipt_pb2.Location(
                module=_text(place.module),
                function=_text(place.function),
                offset=_position(place.offset),
                line=_position(place.line),
            )
            for place in failure.stack
        ],
    )


def rejection_message(error: TxkilnError) -> receipt_pb2.Rejection:
    details = error.details if isinstance(error, Rejection) else {}
    return receipt_pb2.Rejection(
        name=error.name,
        message=_text(error.message),
        details={name: _text(text) for name, text in details.items()},
    )


def value_json(reader: Reader, key: StateKey, value: bytes) -> str:
    return _json_or_nothing(lambda: reader.value_to_json(key, value))


def event_json(reader: Reader, event: Event) -> str:
    return _json_or_nothing(lambda: reader.event_to_json(event))


def _json_or_nothing(decode: Callable[[], Json]) -> str:
    """A value that cannot be shown must not cost the caller its receipt."""
    try:
        return json.dumps(decode())
    except (Rejection, Failure):
        return ""


def _text(text: str) -> str:
    """A contract's strings may hold lone surrogates, which protobuf refuses."""
    return text if text.isascii() else text.encode(errors="backslashreplace").decode()


def _position(number: int | None) -> int | None:
    """A contract may jump to a place that cannot be."""
    return number if number is not None and 0 <= number < 2**32 else None
