"""Calls a function and commits nothing."""

from starlette.responses import Response

from txkiln.aptos import payloads
from txkiln.aptos.api import json_requests
from txkiln.aptos.api.errors import invalid_input
from txkiln.aptos.api.exchange import GAS_HEADER, Exchange
from txkiln.aptos.api.vm_status import STATUS_NUMBERS, aptos_name, vm_status
from txkiln_vm.move import bcs
from txkiln_vm.transactions import Call

_VIEW_FUNCTION = "application/x.aptos.view_function+bcs"


def view(exchange: Exchange) -> Response:
    outcome = exchange.ledger.view(_read_call(exchange), exchange.version()).outcome
    if failure := outcome.failure:
        with exchange.state() as state:
            status = vm_status(failure, state, with_cause=True)
        raise invalid_input(status, STATUS_NUMBERS.get(aptos_name(failure)))
    return exchange.reply(
        [result.json for result in outcome.results],
        bcs.sequence(result.data for result in outcome.results),
        headers={GAS_HEADER: str(outcome.gas_used)},
    )


def _read_call(exchange: Exchange) -> Call:
    if not exchange.is_bcs(_VIEW_FUNCTION):
        with exchange.state() as state:
            return json_requests.read_call(state, exchange.fields())
    reader = bcs.Reader(exchange.body)
    try:
        call = payloads.read_call(reader)
        reader.finish()
    except bcs.DecodeError as error:
        raise invalid_input(f"Failed to deserialize input into ViewRequest: {error.message}") from None
    return call
