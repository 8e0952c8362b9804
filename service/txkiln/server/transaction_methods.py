"""The methods that commit transactions."""

import queue
import threading
from collections.abc import Iterator, Sequence

import grpc

from txkiln.ledger.envelopes import open_envelope
from txkiln.ledger.faults import shutting_down
from txkiln.ledger.ledger import Ledger
from txkiln.ledger.receipts import build_receipt, fill_receipts, rejection_message
from txkiln.ledger.records import Record
from txkiln.ledger.submissions import Submission
from txkiln.v1 import ledger_pb2, receipt_pb2
from txkiln.v1.transaction_pb2 import SignedTransaction
from txkiln_vm.errors import Rejection
from txkiln_vm.transactions import Publish

MAX_BATCHES_IN_STREAM = 1_000
STOP_POLL_SECONDS = 0.1


class TransactionMethods:
    def __init__(self, ledger: Ledger, stopping: threading.Event) -> None:
        self._ledger = ledger
        self._stopping = stopping

    def publish_modules(
        self, request: ledger_pb2.ExecuteRequest, context: grpc.ServicerContext
    ) -> receipt_pb2.Receipt:
        if not isinstance(open_envelope(request.transaction).transaction.payload, Publish):
            raise Rejection("NOT_A_PUBLICATION", "the transaction publishes nothing: use ExecuteTransaction")
        return self.execute_transaction(request, context)

    def execute_transaction(
        self, request: ledger_pb2.ExecuteRequest, context: grpc.ServicerContext
    ) -> receipt_pb2.Receipt:
        signed = request.transaction
        record = self._ledger.submit(signed, self._reserve([signed], context))
        return build_receipt(self._ledger, record, request.options)

    def execute_batch(
        self, request: ledger_pb2.ExecuteBatchRequest, context: grpc.ServicerContext
    ) -> ledger_pb2.ExecuteBatchResponse:
        batch = request.transactions[:]
        return self._answer(self._ledger.submit_batch(batch, self._reserve(batch, context)), request.options)

    def execute_stream(
        self, requests: Iterator[ledger_pb2.ExecuteBatchRequest], context: grpc.ServicerContext
    ) -> Iterator[ledger_pb2.ExecuteBatchResponse]:
        stream = _Stream(self._ledger, requests, self._stopping)
        if not context.add_callback(stream.abandon):
            stream.abandon()
        for submission, options in stream.submissions():
            yield self._answer(submission, options)

    def _reserve(self, batch: Sequence[SignedTransaction], context: grpc.ServicerContext) -> Submission:
        submission = self._ledger.reserve(batch)
        if not context.add_callback(submission.abandon):  # it runs when the deadline passes, or on a cancel
            submission.abandon()
        return submission

    def _answer(
        self, submission: Submission, options: receipt_pb2.ReceiptOptions
    ) -> ledger_pb2.ExecuteBatchResponse:
        response, pairs = ledger_pb2.ExecuteBatchResponse(), []
        add = response.endings.add
        for ending in submission.wait():
            if isinstance(ending, Record):
                pairs.append((add().receipt, ending))
            elif isinstance(ending, Rejection):
                add(rejection=rejection_message(ending))
            else:
                raise ending
        fill_receipts(self._ledger, pairs, options)
        return response


class _Stream:
    """Submits a stream's batches on a thread of its own, while earlier ones are being answered.

    It stops reading while too much is unanswered, so a fast sender is slowed instead of refused.
    """

    def __init__(
        self, ledger: Ledger, requests: Iterator[ledger_pb2.ExecuteBatchRequest], stopping: threading.Event
    ) -> None:
        self._ledger = ledger
        self._stopping = stopping
        self._submitted: queue.SimpleQueue[tuple[Submission, receipt_pb2.ReceiptOptions] | Exception | None]
        self._submitted = queue.SimpleQueue()
        self._unanswered: set[Submission] = set()
        self._count = self._size_bytes = 0
        self._is_over = False
        self._room = threading.Condition()
        threading.Thread(target=self._read, args=(requests,), name="stream", daemon=True).start()

    def submissions(self) -> Iterator[tuple[Submission, receipt_pb2.ReceiptOptions]]:
        while item := self._next():
            if isinstance(item, Exception):
                raise item
            yield item
            with self._room:
                self._unanswered.remove(item[0])
                self._count -= item[0].count
                self._size_bytes -= item[0].size_bytes
                self._room.notify()

    def abandon(self) -> None:
        with self._room:
            self._is_over = True
            for submission in self._unanswered:
                submission.abandon()
            self._room.notify()

    def _next(self) -> tuple[Submission, receipt_pb2.ReceiptOptions] | Exception | None:
        while True:
            try:
                return self._submitted.get(timeout=STOP_POLL_SECONDS)
            except queue.Empty:
                with self._room:
                    if self._stopping.is_set() and not self._unanswered:
                        self._is_over = True
                        return shutting_down()

    def _read(self, requests: Iterator[ledger_pb2.ExecuteBatchRequest]) -> None:
        try:
            for request in requests:
                batch = request.transactions[:]
                submission = self._reserve(batch)
                options = receipt_pb2.ReceiptOptions.FromString(request.options.SerializeToString())
                self._submitted.put((submission, options))  # a copy, which does not keep the request alive
                self._ledger.submit_batch(batch, submission)
        except grpc.RpcError:
            pass  # the caller has gone
        except Exception as error:
            self._submitted.put(error)
        self._submitted.put(None)

    def _reserve(self, batch: Sequence[SignedTransaction]) -> Submission:
        with self._room:
            self._room.wait_for(lambda: self._is_over or not self._unanswered or self._has_room(len(batch)))
            if self._is_over or self._stopping.is_set():
                raise shutting_down()
            submission = self._ledger.reserve(batch)
            self._unanswered.add(submission)
            self._count += submission.count
            self._size_bytes += submission.size_bytes
        return submission

    def _has_room(self, count: int) -> bool:
        settings = self._ledger.settings
        return (
            len(self._unanswered) < MAX_BATCHES_IN_STREAM
            and self._count + count <= settings.queue_size // 2
            and self._size_bytes <= settings.queue_bytes // 4
        )
