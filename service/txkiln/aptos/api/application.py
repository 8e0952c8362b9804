"""The API's endpoints, and the threads that answer them so that no event loop waits for the ledger."""

import asyncio
from collections.abc import Callable, Collection
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response
from starlette.routing import Route, Router
from starlette.types import ASGIApp, Receive, Scope, Send

from txkiln.aptos.api import accounts, events, history, indexer, node, submissions, tables, views
from txkiln.aptos.api.errors import ApiError, api_error
from txkiln.aptos.api.exchange import Exchange, json_response
from txkiln.aptos.api.faucet import Faucet
from txkiln.aptos.api.origins import KnownOrigins
from txkiln.aptos.api.waiting_room import WaitingRoom
from txkiln.ledger.ledger import Ledger

MAX_BODY_BYTES = 2 << 20
# Two pools, so that a read never queues behind requests that run code or wait.
READING_THREADS, RUNNING_THREADS = 8, 64

Handler = Callable[[Exchange], Response]

_READS: dict[str, Handler] = {
    "GET /v1": node.index,
    "GET /v1/": node.index,
    "GET /v1/info": node.information,
    "GET /v1/-/healthy": node.health,
    "GET /v1/estimate_gas_price": node.gas_price,
    "GET /v1/accounts/{address}": accounts.account,
    "GET /v1/accounts/{address}/balance/{asset_type}": accounts.balance,
    "GET /v1/accounts/{address}/resources": accounts.resources,
    "GET /v1/accounts/{address}/resource/{resource_type}": accounts.resource,
    "GET /v1/accounts/{address}/modules": accounts.modules,
    "GET /v1/accounts/{address}/module/{module_name}": accounts.module,
    "GET /v1/accounts/{address}/events/{creation_number}": events.by_creation_number,
    "GET /v1/accounts/{address}/events/{event_handle}/{field_name}": events.by_handle,
    "GET /v1/accounts/{address}/transactions": history.of_account,
    "GET /v1/accounts/{address}/transaction_summaries": history.summaries,
    "GET /v1/transactions": history.transactions,
    "GET /v1/transactions/auxiliary_info": history.auxiliary_information,
    "GET /v1/transactions/by_hash/{txn_hash}": history.by_hash,
    "GET /v1/transactions/by_version/{txn_version}": history.by_version,
    "GET /v1/blocks/by_height/{block_height}": history.block_by_height,
    "GET /v1/blocks/by_version/{version}": history.block_by_version,
    "POST /v1/tables/{table_handle}/item": tables.item,
    "POST /v1/tables/{table_handle}/raw_item": tables.raw_item,
    "POST /v1/transactions/encode_submission": submissions.encode,
    "POST /v1/graphql": indexer.query,
}
_RUNS: dict[str, Handler] = {
    "GET /v1/transactions/wait_by_hash/{txn_hash}": history.wait_by_hash,
    "POST /v1/transactions": submissions.submit,
    "POST /v1/transactions/batch": submissions.submit_batch,
    "POST /v1/transactions/simulate": submissions.simulate,
    "POST /v1/view": views.view,
}


def build_application(ledger: Ledger, host_names: Collection[str]) -> ASGIApp:
    waiting_room, faucet = WaitingRoom(ledger), Faucet(ledger)
    reading = ThreadPoolExecutor(READING_THREADS, "aptos-read")
    running = ThreadPoolExecutor(RUNNING_THREADS, "aptos-run")
    methods: dict[str, dict[str, tuple[Handler, ThreadPoolExecutor]]] = {}
    runs = {**_RUNS, "POST /fund": faucet.fund, "POST /mint": faucet.mint}
    for handlers, threads in ((_READS, reading), (runs, running)):
        for name, handler in handlers.items():
            method, path = name.split()
            methods.setdefault(path, {})[method] = handler, threads
    exchange = partial(Exchange, ledger, waiting_room)
    routes = [Route(path, _Endpoint(each, exchange)) for path, each in methods.items()]
    return KnownOrigins(Router(routes, redirect_slashes=False, default=_no_such_path), host_names)


class _Endpoint:
    def __init__(
        self,
        methods: dict[str, tuple[Handler, ThreadPoolExecutor]],
        exchange: Callable[[Request, bytes], Exchange],
    ) -> None:
        self._methods = methods
        self._exchange = exchange

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        try:
            response = await self._answer(Request(scope, receive))
        except ApiError as error:
            response = json_response(error.to_json(), error.status)
        except ClientDisconnect:
            return
        await response(scope, receive, send)

    async def _answer(self, request: Request) -> Response:
        method = "GET" if request.method == "HEAD" else request.method
        if method not in self._methods:
            message = f"method not allowed: this path takes {' and '.join(self._methods)}"
            raise ApiError(405, "web_framework_error", message)
        handler, threads = self._methods[method]
        exchange = self._exchange(request, await _read_body(request))
        return await asyncio.get_running_loop().run_in_executor(threads, _handle, handler, exchange)


async def _read_body(request: Request) -> bytes:
    body = bytearray()
    async for chunk in request.stream():
        body += chunk
        if len(body) > MAX_BODY_BYTES:
            raise ApiError(413, "web_framework_error", f"the request has more than {MAX_BODY_BYTES} bytes")
    return bytes(body)


def _handle(handler: Handler, exchange: Exchange) -> Response:
    try:
        response = handler(exchange)
    except Exception as cause:
        error = api_error(cause)
        response = json_response(error.to_json(), error.status)
    exchange.add_ledger_headers(response)
    return response


async def _no_such_path(scope: Scope, receive: Receive, send: Send) -> None:
    error = ApiError(404, "web_framework_error", "not found: txkiln's Aptos API has no such path")
    await json_response(error.to_json(), error.status)(scope, receive, send)
