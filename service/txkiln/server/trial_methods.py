"""The methods that run code and commit nothing."""

import grpc

from txkiln.ledger.envelopes import read_call
from txkiln.ledger.ledger import Ledger
from txkiln.ledger.receipts import build_receipt
from txkiln.ledger.tracing import trace
from txkiln.server.state_methods import version_of
from txkiln.v1 import ledger_pb2, receipt_pb2, trace_pb2


class TrialMethods:
    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger

    def simulate(self, request: ledger_pb2.SimulateRequest) -> receipt_pb2.Receipt:
        record = self._ledger.simulate(request.transaction, version_of(request))
        return build_receipt(self._ledger, record, request.options)

    def view(self, request: ledger_pb2.ViewRequest) -> receipt_pb2.Receipt:
        record = self._ledger.view(read_call(request.call), version_of(request), request.max_gas)
        return build_receipt(self._ledger, record, request.options)

    def trace(
        self, request: trace_pb2.TraceRequest, context: grpc.ServicerContext
    ) -> trace_pb2.TraceResponse:
        return trace(self._ledger, request, context.is_active)
