"""The gRPC server: the ledger's services, health checks and reflection."""

import threading
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import grpc
from grpc_health.v1 import health, health_pb2_grpc
from grpc_reflection.v1alpha import reflection

from txkiln.ledger.ledger import Ledger
from txkiln.server.dev_methods import DevMethods
from txkiln.server.endpoints import Endpoint, Tls
from txkiln.server.handlers import Handlers
from txkiln.server.health import HealthMonitor
from txkiln.server.history_methods import HistoryMethods
from txkiln.server.state_methods import StateMethods
from txkiln.server.transaction_methods import TransactionMethods
from txkiln.server.trial_methods import TrialMethods
from txkiln.v1 import dev_pb2, ledger_pb2

MAX_REQUEST_BYTES = 32 << 20
MAX_CALLS = 20_000  # in progress or waiting for a thread
# Each kind of call has threads of its own, so that one kind cannot starve another.
COMMIT_THREADS = 1_024  # which only wait
READ_THREADS = 8
TRIAL_THREADS = 8
HEALTH_THREADS = 256  # each open reflection stream keeps one of these

_OPTIONS = (
    ("grpc.max_receive_message_length", MAX_REQUEST_BYTES),
    ("grpc.so_reuseport", 0),  # or a second server would silently share the port
    ("grpc.keepalive_time_ms", 60_000),  # frees the streams of clients that vanished
    ("grpc.http2.min_ping_interval_without_data_ms", 5_000),
    ("grpc.keepalive_permit_without_calls", 1),
    # gRPC's own queue would cancel a burst of calls, where ours answers RESOURCE_EXHAUSTED.
    ("grpc.server.max_pending_requests", MAX_CALLS),
    ("grpc.server.max_pending_requests_hard_limit", MAX_CALLS),
)
_LEDGER = ledger_pb2.DESCRIPTOR.services_by_name["Ledger"]
_DEV = dev_pb2.DESCRIPTOR.services_by_name["Dev"]


class GrpcHost:
    """It serves from the moment that it is made."""

    def __init__(self, ledger: Ledger, endpoint: Endpoint, tls: Tls | None = None) -> None:
        self._stopping = threading.Event()
        self._server = grpc.server(
            ThreadPoolExecutor(HEALTH_THREADS, "health"),
            _services(ledger, self._stopping),
            options=_OPTIONS,
            maximum_concurrent_rpcs=MAX_CALLS,
        )
        self.endpoint = Endpoint(endpoint.host, self._bind(endpoint, tls))
        names = [_LEDGER.full_name, *([_DEV.full_name] if ledger.dev else [])]
        self.health = HealthMonitor(ledger, names, self._stopping)
        health_pb2_grpc.add_HealthServicer_to_server(self.health.servicer, self._server)
        reflection.enable_server_reflection(
            [*names, health.SERVICE_NAME, reflection.SERVICE_NAME], self._server
        )
        self._server.start()

    def stop(self, grace_seconds: float) -> None:
        """Take no new call, and wait for those in progress. Streams end once they have answered."""
        self._stopping.set()
        self.health.servicer.enter_graceful_shutdown()
        self._server.stop(grace_seconds).wait()

    def _bind(self, endpoint: Endpoint, tls: Tls | None) -> int:
        try:
            if tls is None:
                return self._server.add_insecure_port(str(endpoint))
            authority = tls.client_authority.read_bytes() if tls.client_authority else None
            pair = tls.key.read_bytes(), tls.certificate.read_bytes()
            credentials = grpc.ssl_server_credentials([pair], authority, require_client_auth=bool(authority))
            return self._server.add_secure_port(str(endpoint), credentials)
        except RuntimeError as error:
            endpoint.listen().close()  # gRPC does not say why, and the system will
            raise endpoint.cannot_listen(error) from None


def _services(ledger: Ledger, stopping: threading.Event) -> "list[grpc.GenericRpcHandler[Any, Any]]":
    handlers = Handlers(ledger.statistics)
    commits, reads = ThreadPoolExecutor(COMMIT_THREADS, "commit"), ThreadPoolExecutor(READ_THREADS, "read")
    owners = {
        TransactionMethods(ledger, stopping): commits,
        TrialMethods(ledger): ThreadPoolExecutor(TRIAL_THREADS, "trial"),
        StateMethods(ledger): reads,
        HistoryMethods(ledger, stopping): reads,
    }
    services = [handlers.of_service(_LEDGER, owners)]
    if ledger.dev:
        services.append(handlers.of_service(_DEV, {DevMethods(ledger, ledger.dev): commits}))
    return services
