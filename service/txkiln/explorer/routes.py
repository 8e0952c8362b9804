"""The explorer's addresses. A page's code is imported on first use, not as the server starts."""

import importlib
from pathlib import Path

from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import BaseRoute, Mount, Route
from starlette.staticfiles import StaticFiles

from txkiln.ledger.ledger import Ledger

# Each function takes a `Visit` and returns a response.
_PAGES = {
    "/": ("listings", "transactions"),
    "/live": ("listings", "live"),
    "/events": ("listings", "events"),
    "/search": ("search", "search"),
    "/tx/{entry}": ("transaction", "transaction"),
    "/tx/{entry}/flame.svg": ("transaction", "flame"),
    "/account/{address}": ("account", "account"),
    "/code/{name}": ("code", "code"),
}


def explorer_routes(ledger: Ledger) -> list[BaseRoute]:
    """The host that serves these must refuse a foreign Host header."""

    def route(path: str, module: str, function: str) -> Route:
        def endpoint(request: Request) -> Response:
            from txkiln.explorer.visit import Visit

            page = getattr(importlib.import_module(f"txkiln.explorer.{module}"), function)
            return Visit(ledger, request).answer(page)

        return Route(path, endpoint)

    static = Mount("/static", StaticFiles(directory=Path(__file__).with_name("static")))
    return [*(route(path, *page) for path, page in _PAGES.items()), static]
