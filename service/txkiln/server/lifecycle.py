"""A server's life: open the ledger, listen, say so, and drain when asked to stop."""

import ctypes
import gc
import logging
import queue
import signal
import sys
from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing, suppress
from dataclasses import dataclass

from txkiln.ledger.genesis import Founding
from txkiln.ledger.ledger import Ledger
from txkiln.ledger.settings import Settings
from txkiln.server.endpoints import Endpoint, Tls
from txkiln.server.grpc_host import GrpcHost
from txkiln_storage.location import Location
from txkiln_storage.upgrade import open_database

DRAIN_SECONDS = 8  # Docker and others allow ten before they kill
# A read takes the GIL a dozen times, and waits this long each time while a contract runs.
SWITCH_INTERVAL_SECONDS = 0.001
_M_ARENA_MAX = -8

log = logging.getLogger(__name__)


@dataclass(frozen=True, slots=True)
class Listening:
    grpc: Endpoint
    http: Endpoint | None = None
    http_host_names: Sequence[str] = ()
    tls: Tls | None = None
    aptos_ports: Sequence[Endpoint] = ()  # those of a local Aptos network, beside `http`


def run_server(
    location: Location,
    settings: Settings,
    founding: Founding,
    listening: Listening,
    on_ready: Callable[[Ledger, Endpoint, Endpoint | None], None],
) -> None:
    """Returns after SIGTERM or SIGINT, once all that was admitted is answered."""
    _share_malloc_arenas()
    with ExitStack() as stack:
        # What can be wrong with the ports is found before a database is made.
        listening.grpc.listen().close()
        if listening.tls:
            listening.tls.context()
        listener = stack.enter_context(listening.http.listen()) if listening.http else None
        aptos_listeners = {each.port: stack.enter_context(each.listen()) for each in listening.aptos_ports}
        database = stack.enter_context(closing(open_database(location)))
        ledger = stack.enter_context(closing(Ledger(database, settings, founding)))
        stop_signals = _catch_stop_signals()
        host = GrpcHost(ledger, listening.grpc, listening.tls)
        stack.callback(host.stop, DRAIN_SECONDS)
        http = None
        if listening.http and listener:
            from txkiln.aptos.api.routes import AptosApi
            from txkiln.server.http_host import HttpHost
            from txkiln.server.http_routes import http_routes

            http = Endpoint(listening.http.host, listener.getsockname()[1])
            names = [http.host, *listening.http_host_names]
            aptos = AptosApi(ledger, names)
            routes = http_routes(ledger, lambda: host.health.is_serving, aptos)
            stack.callback(HttpHost(routes, listener, names, listening.tls).stop)
            for port, further in aptos_listeners.items():
                stack.callback(HttpHost(aptos.routes(port), further, names, listening.tls).stop)
        _tune_interpreter()
        on_ready(ledger, host.endpoint, http)
        _await_signal(stop_signals)
        ledger.stopping.set()
        log.info("stopping", extra={"queued": ledger.capacity.count})
    log.info("stopped")


def _catch_stop_signals() -> queue.SimpleQueue[int]:
    """This queue's `put` is safe in a signal handler, where setting an Event may deadlock."""
    caught: queue.SimpleQueue[int] = queue.SimpleQueue()
    for number in (signal.SIGTERM, signal.SIGINT):
        signal.signal(number, lambda number, frame: caught.put(number))
    return caught


def _await_signal(caught: queue.SimpleQueue[int]) -> int:
    """In short waits: whichever thread the signal came to, its handler runs only when this one wakes."""
    while True:
        with suppress(queue.Empty):
            return caught.get(timeout=0.2)


def _share_malloc_arenas() -> None:
    """glibc reserves 64 MiB for each thread, which alone would pass an address-space limit of 1 GiB."""
    if sys.platform == "linux" and (mallopt := getattr(ctypes.CDLL(None), "mallopt", None)):
        mallopt(_M_ARENA_MAX, 2)


def _tune_interpreter() -> None:
    sys.setswitchinterval(SWITCH_INTERVAL_SECONDS)
    # A batch keeps thousands of objects alive at once. By default they would be searched for cycles
    # again and again, along with everything that was imported.
    gc.freeze()
    gc.set_threshold(50_000, 10, 10)
