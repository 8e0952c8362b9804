"""The channel to a server, and gRPC's errors in the client's terms."""

import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

import grpc

from txkiln.client.errors import NotFound, Unavailable
from txkiln.client.files import read_text
from txkiln.v1 import receipt_pb2
from txkiln.v1.signing import REJECTION_METADATA_KEY
from txkiln_vm.errors import Rejection, TxkilnError, excerpt

DEFAULT_SERVER = "127.0.0.1:50051"
MAX_MESSAGE_BYTES = 64 << 20
_SERVER = re.compile(r"(?:(https|grpcs|http|grpc)://)?(?:(\[[0-9a-fA-F:.]+\]|[\w.-]*):)?([0-9]{1,5})/?")
_LOOPBACK = re.compile(r"localhost|127\.[0-9.]+|\[::1\]")
# The telling words in gRPC's long account of a failed connection.
_CAUSES = (
    ("resol", "its name is unknown"),
    ("refused", "connection refused"),
    ("ssl|tls|certificate", "TLS failed: check --tls-ca"),
    ("closed|http|frame|reset", "the port is open, but speaks something else, such as HTTP or TLS"),
)
Reply = TypeVar("Reply")


class Connection:
    def __init__(
        self, server: str | None, tls_ca: str | os.PathLike[str] | None, timeout_seconds: float
    ) -> None:
        server = server or os.environ.get("TXKILN_SERVER") or DEFAULT_SERVER
        match = _SERVER.fullmatch(server.strip())
        if match is None or not 0 < int(match[3]) < 65536:
            raise Rejection("INVALID_SERVER", f"{excerpt(server)} is not a server: expected HOST:PORT")
        host = match[2] or "127.0.0.1"
        self.server = f"{host}:{match[3]}"
        self.timeout_seconds = timeout_seconds
        options = [
            ("grpc.max_receive_message_length", MAX_MESSAGE_BYTES),
            ("grpc.enable_http_proxy", int(not _LOOPBACK.fullmatch(host))),
            # A devnet restarts often, and gRPC would otherwise wait up to two minutes to notice.
            ("grpc.initial_reconnect_backoff_ms", 100),
            ("grpc.max_reconnect_backoff_ms", 1000),
            ("grpc.use_local_subchannel_pool", 1),
        ]
        tls_ca = os.environ.get("TXKILN_TLS_CA") if tls_ca is None else tls_ca
        if tls_ca or match[1] in ("https", "grpcs"):
            roots = read_text(Path(tls_ca)).encode() if tls_ca else None
            self.channel = grpc.secure_channel(self.server, grpc.ssl_channel_credentials(roots), options)
        else:
            self.channel = grpc.insecure_channel(self.server, options)

    def ask(self, method: Callable[..., Reply], request: object) -> Reply:
        try:
            return method(request, timeout=self.timeout_seconds)
        except grpc.RpcError as error:
            raise self.explain(error) from None

    def explain(self, error: grpc.RpcError) -> TxkilnError:
        code, details = error.code(), error.details() or ""
        for item in error.trailing_metadata() or ():
            if item.key == REJECTION_METADATA_KEY and isinstance(item.value, bytes):
                refusal = receipt_pb2.Rejection.FromString(item.value)
                kind = NotFound if code is grpc.StatusCode.NOT_FOUND else Rejection
                return kind(refusal.name, refusal.message, refusal.details)
        match code:
            case grpc.StatusCode.UNIMPLEMENTED:
                return not_a_dev_server(self.server, "this")
            case grpc.StatusCode.RESOURCE_EXHAUSTED:
                return Rejection(code.name, details)
            case grpc.StatusCode.DEADLINE_EXCEEDED:
                return Unavailable("TIMEOUT", f"{self.server} did not answer in {self.timeout_seconds:g} s")
            case grpc.StatusCode.UNAVAILABLE if re.search("failed to connect|resol", details):
                return Unavailable(
                    "NO_SERVER",
                    f"no txkiln server answers at {self.server} ({_cause(details)}). "
                    "Start one with `txkiln serve --dev`, or name another with --server or TXKILN_SERVER",
                )
        return Unavailable(code.name, f"{self.server} could not answer: {details}")


def not_a_dev_server(server: str, wish: str) -> Rejection:
    return Rejection("NOT_A_DEV_SERVER", f"{wish} needs a server started with --dev, and {server} is not one")


def _cause(details: str) -> str:
    for pattern, cause in _CAUSES:
        if re.search(pattern, details, re.IGNORECASE):
            return cause
    return details.rpartition(": ")[2]
