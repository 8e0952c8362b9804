"""Runs a ledger entry of any kind. Committing, tracing and verifying all come through here."""

from txkiln.ledger.envelopes import open_envelope
from txkiln.ledger.records import Record
from txkiln.v1 import receipt_pb2
from txkiln_vm.addresses import parse_address
from txkiln_vm.errors import Rejection
from txkiln_vm.executor import Executor
from txkiln_vm.outcome import Event, Outcome
from txkiln_vm.state import StateKey, StateView, Workspace
from txkiln_vm.tracing import Tracer
from txkiln_vm.transactions import Block


def run_request(
    executor: Executor,
    request: receipt_pb2.Request,
    view: StateView,
    block: Block,
    tracer: Tracer | None = None,
    gas_cap: int | None = None,
) -> Record:
    place = block.version, block.timestamp_microseconds
    match request.WhichOneof("kind"):
        case "transaction":
            envelope = open_envelope(request.transaction)
            outcome = executor.execute(envelope.transaction, view, block, tracer, gas_cap)
            return Record.of_transaction(*place, envelope.request, outcome, envelope.transaction)
        case "genesis":
            outcome = _genesis(executor, request.genesis, view, block)
        case "funding":
            outcome = _fund(executor, request.funding, view, block)
        case "edit":
            outcome = _plain_outcome([request.edit], [])
        case "clock":
            outcome = _plain_outcome([], [])
        case _:
            raise Rejection("UNKNOWN_REQUEST", "this release does not know that kind of entry")
    return Record(*place, request.SerializeToString(deterministic=True), outcome)


def key_message(key: StateKey) -> receipt_pb2.StateKey:
    return receipt_pb2.StateKey(address=hex(key[0]), type=key[1], item=key[2])


def change_message(key: StateKey, value: bytes | None) -> receipt_pb2.Change:
    return receipt_pb2.Change(
        key=key_message(key), value=None if value is None else receipt_pb2.Value(data=value)
    )


def event_message(event: Event) -> receipt_pb2.Event:
    return fill_event(receipt_pb2.Event(), event, 0, 0)


def fill_event(message: receipt_pb2.Event, event: Event, version: int, index: int) -> receipt_pb2.Event:
    message.type, message.address, message.data = event.type, hex(event.address), event.data
    message.version, message.index = version, index
    if event.stream:
        message.stream.creation_number, message.stream.sequence_number = event.stream
    return message


def _genesis(executor: Executor, genesis: receipt_pb2.Genesis, view: StateView, block: Block) -> Outcome:
    events = [_event(event) for event in genesis.events]
    outcome = _plain_outcome(list(genesis.changes), events)
    state = Workspace(view)
    state.writes = outcome.writes
    for funding in genesis.balances:
        funded = _fund(executor, funding, state, block)
        outcome.writes.update(funded.writes)
        events += funded.events
    return outcome


def _fund(executor: Executor, funding: receipt_pb2.Funding, view: StateView, block: Block) -> Outcome:
    return executor.fund(parse_address(funding.address), funding.amount, view, block)


def _plain_outcome(changes: list[receipt_pb2.Change], events: list[Event]) -> Outcome:
    outcome = Outcome("", None, 0, 0, (), events, (), {}, {}, set())
    for change in changes:
        key = parse_address(change.key.address), change.key.type, change.key.item
        outcome.writes[key] = change.value.data if change.HasField("value") else None
    return outcome


def _event(event: receipt_pb2.Event) -> Event:
    stream = (
        (event.stream.creation_number, event.stream.sequence_number) if event.HasField("stream") else None
    )
    return Event(event.type, parse_address(event.address), event.data, stream)
