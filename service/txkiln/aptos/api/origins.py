"""Which web pages may call the API. Any site that a developer visits can reach a loopback port."""

import ipaddress
from collections.abc import Collection
from urllib.parse import urlsplit

from starlette.datastructures import Headers
from starlette.middleware.cors import CORSMiddleware
from starlette.types import ASGIApp, Receive, Scope, Send

from txkiln.aptos.api.errors import ApiError
from txkiln.aptos.api.exchange import EXPOSED_HEADERS, json_response

_WALLETS = ("chrome-extension", "moz-extension", "safari-web-extension")


class KnownOrigins(CORSMiddleware):
    """Pages on loopback or under one of the server's names, and browser extensions."""

    def __init__(self, application: ASGIApp, host_names: Collection[str]) -> None:
        super().__init__(
            application,
            allow_methods=("GET", "POST"),
            allow_headers=("*",),
            allow_credentials=True,  # the TypeScript SDK asks to send cookies
            expose_headers=EXPOSED_HEADERS,
        )
        self._names = {"localhost", *(name.lower() for name in host_names)}

    def is_allowed_origin(self, origin: str) -> bool:
        try:
            parts = urlsplit(origin)
            name = parts.hostname or ""
            return parts.scheme in _WALLETS or name in self._names or ipaddress.ip_address(name).is_loopback
        except ValueError:
            return False

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        origin = Headers(scope=scope).get("origin")
        if origin is None or self.is_allowed_origin(origin):
            await super().__call__(scope, receive, send)
        else:  # CORS alone would hide the reply, yet let a plain POST act
            error = ApiError(403, "web_framework_error", "pages of that origin may not call: see --http-host")
            await json_response(error.to_json(), error.status)(scope, receive, send)
