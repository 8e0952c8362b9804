"""An HTTP server on a thread of its own. Imported only if HTTP is served."""

import ipaddress
import socket
import threading
from collections.abc import Collection, Sequence
from urllib.parse import urlsplit

import uvicorn
from starlette.applications import Starlette
from starlette.datastructures import Headers
from starlette.responses import PlainTextResponse
from starlette.routing import BaseRoute
from starlette.types import ASGIApp, Receive, Scope, Send

from txkiln.server.endpoints import Tls

MAX_CONNECTIONS = 1_000
GRACE_SECONDS = 5
IDLE_SECONDS = 30  # longer than clients keep an idle connection, so that none is closed as it is reused


class HttpHost:
    """Takes a socket that is listening already, so no connection is refused once this is made."""

    def __init__(
        self,
        routes: Sequence[BaseRoute],
        listener: socket.socket,
        host_names: Collection[str] = (),
        tls: Tls | None = None,
    ) -> None:
        config = uvicorn.Config(
            _KnownHosts(Starlette(routes=routes), host_names),
            lifespan="off",
            ws="none",
            log_config=None,
            access_log=False,
            server_header=False,
            proxy_headers=False,
            limit_concurrency=MAX_CONNECTIONS,
            timeout_graceful_shutdown=GRACE_SECONDS,
            timeout_keep_alive=IDLE_SECONDS,
        )
        config.load()
        config.ssl = tls.context() if tls else None
        # Connections inherit it. Without it, a reply's body waits for the acknowledgement of its head.
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, True)
        self._server = uvicorn.Server(config)
        self._thread = threading.Thread(target=self._server.run, args=([listener],), name="http", daemon=True)
        self._thread.start()

    def stop(self) -> None:
        self._server.should_exit = True
        self._thread.join()


class _KnownHosts:
    """A page whose own name has been pointed at this machine must not reach the server as its origin.

    An IP address cannot be pointed elsewhere, so any is taken, as is localhost.
    """

    def __init__(self, app: ASGIApp, names: Collection[str]) -> None:
        self._app = app
        self._names = {"localhost", *(name.lower() for name in names)}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        app = self._app
        if not self._is_known(Headers(scope=scope).get("host", "")):
            app = PlainTextResponse("This server does not go by that name: see --http-host.\n", 400)
        await app(scope, receive, send)

    def _is_known(self, header: str) -> bool:
        try:
            name = urlsplit(f"//{header}").hostname or ""
            return "@" not in header and (name in self._names or bool(ipaddress.ip_address(name)))
        except ValueError:
            return False
