"""The page of one ledger entry."""

import threading
import time
from collections.abc import Sequence
from http import HTTPStatus

from markupsafe import Markup
from starlette.responses import Response

from txkiln.client.reader import name_entry
from txkiln.client.receipts import FULL, Receipt
from txkiln.client.traces import Trace
from txkiln.explorer.entries import Entry
from txkiln.explorer.failures import failure_site
from txkiln.explorer.visit import Visit
from txkiln.ledger import tracing
from txkiln.ledger.ledger import Ledger
from txkiln.ledger.receipts import build_receipt
from txkiln.ledger.records import Record
from txkiln.traces.flame_graph import flame_graph
from txkiln.v1 import ledger_pb2, trace_pb2
from txkiln_vm.errors import Rejection
from txkiln_vm.outcome import Json
from txkiln_vm.transactions import Call, Publish, Script

MAX_CALLS = 200
# A trace runs the transaction again, and much more slowly. A page waits for it only briefly, unless told to.
BRIEF_TRACE_SECONDS = 2
LONG_TRACE_SECONDS = 120

_long_trace_turn = threading.Lock()


def transaction(visit: Visit) -> Response:
    ledger = visit.ledger
    entry = Entry.of_record(find_record(ledger, visit.text("entry")))
    receipt = Receipt.from_message(build_receipt(ledger, entry.record, FULL))
    trace, no_trace = None, None
    if receipt.engine:
        try:
            trace = (_long_trace if visit.text("wait") else _trace)(visit, entry.record)
        except Rejection as rejection:
            no_trace = rejection
    return visit.render(
        "transaction.html",
        entry=entry,
        receipt=receipt,
        latest=ledger.head().version,
        arguments=_arguments(ledger, entry),
        site=failure_site(ledger, entry, receipt.failure.stack) if receipt.failure else None,
        trace=trace,
        no_trace=no_trace,
        flame=Markup(flame_graph(trace)) if trace else None,
    )


def flame(visit: Visit) -> Response:
    trace = _long_trace(visit, find_record(visit.ledger, visit.text("entry")))
    return Response(flame_graph(trace), HTTPStatus.OK, media_type="image/svg+xml")


def find_record(ledger: Ledger, text: str) -> Record:
    """By version or by hash."""
    named = ledger_pb2.GetReceiptRequest()
    name_entry(named, text)
    return ledger.find(named.hash or named.version)


def _arguments(ledger: Ledger, entry: Entry) -> Sequence[Json]:
    payload = entry.transaction.payload if entry.transaction else None
    if isinstance(payload, Publish):
        return [argument.show() for argument in payload.arguments]
    if not isinstance(payload, Call | Script):
        return ()
    with ledger.reading(entry.record.version - 1) as reader:
        return reader.executor.engine(entry.record.outcome.engine).arguments_to_json(reader.state, payload)


def _long_trace(visit: Visit, record: Record) -> Trace:
    """One at a time, so that impatient clicks leave the server free for views and simulations."""
    if not _long_trace_turn.acquire(timeout=BRIEF_TRACE_SECONDS):
        raise Rejection("SERVER_BUSY", "another long trace is running: try again shortly")
    try:
        return _trace(visit, record, LONG_TRACE_SECONDS)
    finally:
        _long_trace_turn.release()


def _trace(visit: Visit, record: Record, seconds: float = BRIEF_TRACE_SECONDS) -> Trace:
    deadline = time.monotonic() + seconds
    request = trace_pb2.TraceRequest(version=record.version, max_calls=MAX_CALLS)
    traced = tracing.trace(visit.ledger, request, lambda: time.monotonic() < deadline and visit.is_awaited())
    return Trace.from_message(traced)
