"""The methods that read past entries, and follow new ones."""

import threading
from collections.abc import Iterator

import grpc

from txkiln.ledger.faults import shutting_down
from txkiln.ledger.history import PastEvent
from txkiln.ledger.ledger import Ledger
from txkiln.ledger.receipts import build_receipt, event_json
from txkiln.ledger.records import Record
from txkiln.ledger.requests import fill_event
from txkiln.ledger.subscription import Reverted
from txkiln.server.pages import fill_page, read_place
from txkiln.v1 import ledger_pb2, receipt_pb2
from txkiln_vm.addresses import parse_address
from txkiln_vm.errors import Rejection


class HistoryMethods:
    def __init__(self, ledger: Ledger, stopping: threading.Event) -> None:
        self._ledger = ledger
        self._stopping = stopping

    def get_receipt(self, request: ledger_pb2.GetReceiptRequest) -> receipt_pb2.Receipt:
        if not request.HasField("entry"):
            raise Rejection("INVALID_REQUEST", "give a version or a hash")
        record = self._ledger.find(request.hash if request.HasField("hash") else request.version)
        return build_receipt(self._ledger, record, request.options)

    def list_receipts(self, request: ledger_pb2.ListReceiptsRequest) -> ledger_pb2.ListReceiptsResponse:
        [start] = read_place(request.page, int) or [_start_version(request)]
        sender = parse_address(request.sender) if request.sender else None
        response = ledger_pb2.ListReceiptsResponse()

        def add(record: Record) -> receipt_pb2.Receipt:
            response.receipts.append(build_receipt(self._ledger, record, request.options))
            return response.receipts[-1]

        records = self._ledger.history.records(start, sender, request.newest_first)
        response.next_page_token = fill_page(request.page, records, add, lambda record: (record.version,))
        return response

    def list_events(self, request: ledger_pb2.ListEventsRequest) -> ledger_pb2.ListEventsResponse:
        if bool(request.type) == bool(request.address):
            raise Rejection(
                "INVALID_REQUEST", "give either an event type, or the address of a stream's owner"
            )
        version, index = read_place(request.page, int, int) or (request.start_version, 0)
        history, response = self._ledger.history, ledger_pb2.ListEventsResponse()

        def add(past: PastEvent) -> receipt_pb2.Event:
            message = fill_event(response.events.add(), past.event, past.version, past.index)
            if request.json:
                message.json = event_json(reader.at(max(reader.version, past.version)), past.event)
            return message

        with self._ledger.reading() as reader:
            if request.type:
                events = history.events_of_type(reader.canonical_event_type(request.type), version)
            else:
                events = history.events_of_stream(
                    parse_address(request.address), request.creation_number, version
                )
            unsent = (past for past in events if (past.version, past.index) >= (version, index))
            response.next_page_token = fill_page(
                request.page, unsent, add, lambda past: (past.version, past.index)
            )
        return response

    def subscribe(
        self, request: ledger_pb2.SubscribeRequest, context: grpc.ServicerContext
    ) -> Iterator[ledger_pb2.Update]:
        sender = parse_address(request.sender) if request.sender else None
        with self._ledger.reading() as reader:
            event_type = request.event_type and reader.canonical_event_type(request.event_type)
        subscription = self._ledger.subscribe(_start_version(request))
        context.send_initial_metadata(())
        for update in subscription.updates(lambda: context.is_active() and not self._stopping.is_set()):
            if isinstance(update, Reverted):
                yield ledger_pb2.Update(reverted_to=update.version)
            elif sender in (None, update.sender) and (
                not event_type or any(event.type == event_type for event in update.outcome.events)
            ):
                receipt = build_receipt(self._ledger, update, request.options)
                yield ledger_pb2.Update(receipt=_keep_events(receipt, event_type))
        if self._stopping.is_set():
            raise shutting_down()


def _start_version(request: ledger_pb2.ListReceiptsRequest | ledger_pb2.SubscribeRequest) -> int | None:
    return request.start_version if request.HasField("start_version") else None


def _keep_events(receipt: receipt_pb2.Receipt, event_type: str) -> receipt_pb2.Receipt:
    for index in reversed(range(len(receipt.events) if event_type else 0)):
        if receipt.events[index].type != event_type:
            del receipt.events[index]
    return receipt
