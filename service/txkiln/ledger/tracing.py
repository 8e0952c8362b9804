"""Runs a past transaction, a simulation or a view under the recorder."""

from collections.abc import Callable

from txkiln.ledger.envelopes import read_call
from txkiln.ledger.faults import shutting_down
from txkiln.ledger.ledger import Ledger
from txkiln.ledger.receipts import build_receipt
from txkiln.traces.recorder import Recorder
from txkiln.v1 import receipt_pb2, trace_pb2
from txkiln_vm.errors import Rejection

_EVERYTHING = receipt_pb2.ReceiptOptions(json=True, previous_values=True)


def trace(
    ledger: Ledger, request: trace_pb2.TraceRequest, is_wanted: Callable[[], bool] = lambda: True
) -> trace_pb2.TraceResponse:
    def goes_on() -> bool:
        if ledger.stopping.is_set():
            raise shutting_down()
        return is_wanted()

    recorder = Recorder(request, goes_on)
    state_version = request.state_version if request.HasField("state_version") else None
    match request.WhichOneof("subject"):
        case "version":
            record = ledger.replay(ledger.find(request.version), recorder)
        case "hash":
            record = ledger.replay(ledger.find(request.hash), recorder)
        case "transaction":
            record = ledger.simulate(request.transaction, state_version, recorder)
        case "view":
            record = ledger.view(read_call(request.view), state_version, tracer=recorder)
        case _:
            raise Rejection("INVALID_REQUEST", "give a version, a hash, a transaction or a view to trace")
    engine = record.outcome.engine
    with ledger.reading() as reader:
        gas_scale = reader.executor.engine(engine).gas_scale if engine else 1
    return recorder.finish(build_receipt(ledger, record, _EVERYTHING), gas_scale)
