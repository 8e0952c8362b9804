"""Where the API stands on each port. The rest of it is imported by the first request, not by a start."""

import threading
from collections.abc import Collection

from starlette.concurrency import run_in_threadpool
from starlette.datastructures import Headers
from starlette.responses import PlainTextResponse
from starlette.routing import BaseRoute, Match, Route
from starlette.types import ASGIApp, Receive, Scope, Send

from txkiln.aptos.ports import FAUCET_PORT, INDEXER_PORT
from txkiln.ledger.ledger import Ledger

_FAUCET_IS_UP = PlainTextResponse("tap:ok")


class AptosApi:
    """One ASGI application for all the ports of a server, each of which has an event loop of its own."""

    def __init__(self, ledger: Ledger, host_names: Collection[str] = ()) -> None:
        self._ledger = ledger
        self._host_names = host_names
        self._application: ASGIApp | None = None
        self._loading = threading.Lock()

    def routes(self, port: int | None = None) -> list[BaseRoute]:
        """For a standard port, or else for the port that the explorer shares."""
        if port == INDEXER_PORT:
            return [Route("/v1/graphql", self)]
        faucet: list[BaseRoute] = [Route("/fund", self), Route("/mint", self)]
        if port == FAUCET_PORT:
            return [Route("/", _FAUCET_IS_UP), *faucet]
        if self._ledger.dev:
            faucet.append(_FaucetHealth(self._ledger.rules.account_model == "aptos"))
        return [Route("/v1", self), Route("/v1/{rest:path}", self), *faucet]

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        application = self._application or await run_in_threadpool(self._load)
        await application(scope, receive, send)

    def _load(self) -> ASGIApp:
        with self._loading:
            from txkiln.aptos.api.application import build_application

            self._application = self._application or build_application(self._ledger, self._host_names)
            return self._application


class _FaucetHealth(Route):
    """`/` is the explorer's too. A browser gets that, and so does all but an SDK on a plain ledger."""

    def __init__(self, is_aptos_ledger: bool) -> None:
        super().__init__("/", _FAUCET_IS_UP)
        self._is_aptos_ledger = is_aptos_ledger

    def matches(self, scope: Scope) -> tuple[Match, Scope]:
        headers = Headers(scope=scope)
        may_be_asking = self._is_aptos_ledger or "x-aptos-client" in headers
        if may_be_asking and "text/html" not in headers.get("accept", ""):
            return super().matches(scope)
        return Match.NONE, {}
