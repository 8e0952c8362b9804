"""What the HTTP port serves."""

from collections.abc import Callable

from starlette.requests import Request
from starlette.responses import PlainTextResponse, Response
from starlette.routing import BaseRoute, Route

from txkiln.aptos.api.routes import AptosApi
from txkiln.explorer import explorer_routes
from txkiln.ledger.ledger import Ledger


def http_routes(ledger: Ledger, is_serving: Callable[[], bool], aptos: AptosApi) -> list[BaseRoute]:
    """The first route that matches answers."""

    async def health(request: Request) -> Response:
        return PlainTextResponse("SERVING\n") if is_serving() else PlainTextResponse("NOT_SERVING\n", 503)

    def metrics(request: Request) -> Response:
        from txkiln.server.metrics import CONTENT_TYPE, metrics_text  # a start does not need Prometheus

        return Response(metrics_text(ledger, is_serving()), media_type=CONTENT_TYPE)

    return [
        Route("/health", health),
        Route("/metrics", metrics),
        *aptos.routes(),
        *explorer_routes(ledger),
    ]
