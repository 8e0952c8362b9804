"""Submits and simulates transactions. One whose turn it is gets its answer once it is durable."""

from collections.abc import Sequence
from functools import partial

from starlette.responses import Response

from txkiln.aptos.api.errors import ApiError, invalid_input, is_about_the_request, refusal
from txkiln.aptos.api.exchange import GAS_HEADER, Exchange, json_response
from txkiln.aptos.api.fields import Fields
from txkiln.aptos.api.json_requests import read_raw_transaction, read_transaction
from txkiln.aptos.api.move_state import MoveState, hex_text
from txkiln.aptos.api.node import estimated_price
from txkiln.aptos.api.transaction_json import pending_json, simulated_json
from txkiln.aptos.envelope import is_fully_signed, transaction_of
from txkiln.aptos.signed import AptosTransaction, decode_transaction, decode_transactions
from txkiln.ledger.records import Record
from txkiln.v1.transaction_pb2 import SignedTransaction
from txkiln_vm.errors import Rejection
from txkiln_vm.outcome import Json, Outcome

MAX_BATCH_SIZE = 100
_SIGNED_TRANSACTION = "application/x.aptos.signed_transaction+bcs"


def submit(exchange: Exchange) -> Response:
    [signed] = _read(exchange)
    try:
        # The reply is made first: once the transaction is committed, nothing may fail.
        with exchange.ledger.reading() as reader:
            reply = exchange.reply(pending_json(MoveState(reader), signed), b"", 202)
        if not exchange.waiting_room.hold(signed):
            exchange.ledger.submit(SignedTransaction(aptos=signed.data))
            exchange.waiting_room.wake([signed.raw.sender])
    except Rejection as rejection:
        raise refusal(rejection) from None
    return reply


def submit_batch(exchange: Exchange) -> Response:
    batch = _read(exchange, is_batch=True)
    errors: dict[int, Exception] = {}
    due: dict[int, SignedTransaction] = {}
    following: set[tuple[int, int]] = set()
    for index, signed in sorted(enumerate(batch), key=lambda pair: pair[1].raw.sequence_number):
        sender, number = signed.raw.sender, signed.raw.sequence_number
        try:
            if (sender, number) in following or not exchange.waiting_room.hold(signed):
                due[index] = SignedTransaction(aptos=signed.data)
                following.add((sender, number + 1))
        except (ApiError, Rejection) as error:
            errors[index] = error
    endings = exchange.ledger.submit_batch(list(due.values())).wait() if due else []
    exchange.waiting_room.wake(signed.raw.sender for signed in batch)
    errors |= {index: each for index, each in zip(due, endings, strict=True) if isinstance(each, Exception)}
    failures: Json = [
        {"error": refusal(errors[index]).to_json(), "transaction_index": index} for index in sorted(errors)
    ]
    return json_response({"transaction_failures": failures}, 206 if errors else 202)


def simulate(exchange: Exchange) -> Response:
    """A transaction that would be refused is a failed simulation, as on Aptos."""
    [signed] = _read(exchange)
    if is_fully_signed(signed):  # whoever saw the request could submit it
        raise invalid_input("Simulated transactions must not have a valid signature")
    signed, ledger, refused = _with_estimates(exchange, signed), exchange.ledger, None
    try:
        transaction_of(signed)
    except Rejection as rejection:
        raise refusal(rejection) from None
    try:
        record = ledger.simulate(SignedTransaction(aptos=signed.data))
    except Rejection as rejection:
        if not is_about_the_request(rejection):
            raise
        refused, nothing = rejection, Outcome("move", None, 0, 0, (), (), (), {}, {}, set())
        record = Record(exchange.head.version, ledger.time_microseconds(exchange.head), b"", nothing)
    with ledger.reading() as reader:
        shown = simulated_json(MoveState(reader), signed, record, refused)
    return exchange.reply([shown], headers={GAS_HEADER: str(record.outcome.gas_used)})


def encode(exchange: Exchange) -> Response:
    """What the signers of a JSON transaction must sign."""
    fields = exchange.fields()
    with exchange.state() as state:
        raw = read_raw_transaction(state, fields, exchange.ledger.chain_id)
    others = fields["secondary_signers"]
    message = raw.signing_message(others.each(Fields.address) if others.is_given else None)
    return exchange.reply(hex_text(message))


def _read(exchange: Exchange, is_batch: bool = False) -> Sequence[AptosTransaction]:
    try:
        if exchange.is_bcs(_SIGNED_TRANSACTION):
            body = exchange.body
            return decode_transactions(body, MAX_BATCH_SIZE) if is_batch else [decode_transaction(body)]
        fields = exchange.fields()
        if is_batch and len(fields.items()) > MAX_BATCH_SIZE:
            raise fields.error(f"at most {MAX_BATCH_SIZE} transactions")
        with exchange.ledger.reading() as reader:
            read = partial(read_transaction, MoveState(reader), exchange.ledger.chain_id)
            return fields.each(read) if is_batch else [read(fields)]
    except Rejection as rejection:
        raise refusal(rejection) from None


def _with_estimates(exchange: Exchange, signed: AptosTransaction) -> AptosTransaction:
    """The estimated maximum is all the gas that the payer can afford, up to the cap."""
    ledger, max_gas, price = exchange.ledger, signed.raw.max_gas, signed.raw.gas_price
    prioritized = exchange.flag("estimate_prioritized_gas_unit_price")
    if exchange.flag("estimate_gas_unit_price") or prioritized:
        price = estimated_price(ledger, prioritized)
    if exchange.flag("estimate_max_gas_amount"):
        max_gas, sponsor = ledger.rules.gas_cap("move"), signed.authenticator.fee_payer
        if price and sponsor != 0:
            with exchange.state() as state:
                balance = state.reader.account(sponsor or signed.raw.sender).balance
            max_gas = max(1, min(max_gas, balance // price))
    return signed.with_gas(max_gas, price)
