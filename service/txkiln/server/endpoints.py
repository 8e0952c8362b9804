"""Where a server listens, and with which certificate."""

import errno
import ipaddress
import re
import socket
import ssl
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from txkiln_vm.errors import Rejection, excerpt

LOOPBACK = "127.0.0.1"
_ENDPOINT = re.compile(r"(?:(?:\[([0-9a-fA-F:.]+)\]|([\w.-]*)):)?([0-9]{1,5})")


@dataclass(frozen=True, slots=True)
class Endpoint:
    host: str
    port: int

    @classmethod
    def parse(cls, text: str) -> Self:
        """A bare port is on loopback."""
        match = _ENDPOINT.fullmatch(text.strip())
        if match is None or int(match[3]) > 65535:
            raise Rejection(
                "INVALID_ENDPOINT", f"{excerpt(text)} is not a place to listen: expected HOST:PORT"
            )
        return cls(match[1] or match[2] or LOOPBACK, int(match[3]))

    def __str__(self) -> str:
        return f"[{self.host}]:{self.port}" if ":" in self.host else f"{self.host}:{self.port}"

    @property
    def is_loopback(self) -> bool:
        try:
            return ipaddress.ip_address(self.host).is_loopback
        except ValueError:
            return self.host == "localhost"

    def listen(self) -> socket.socket:
        family = socket.AF_INET6 if ":" in self.host else socket.AF_INET
        try:
            return socket.create_server((self.host, self.port), family=family, backlog=1024)
        except (OSError, TypeError) as error:
            raise self.cannot_listen(error) from None

    def cannot_listen(self, error: Exception) -> Rejection:
        if getattr(error, "errno", None) == errno.EADDRINUSE:
            return Rejection(
                "PORT_IN_USE", f"{self} is in use: stop what listens there, or choose another port"
            )
        reason = str(getattr(error, "strerror", None) or error).partition(" (while")[0]
        return Rejection("CANNOT_LISTEN", f"cannot listen on {self}: {reason}")


@dataclass(frozen=True, slots=True)
class Tls:
    """PEM files. With `client_authority`, a client must show a certificate that it signed."""

    certificate: Path
    key: Path
    client_authority: Path | None = None

    def context(self) -> ssl.SSLContext:
        """Also tells what is wrong with the files, which gRPC would not."""
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        for path in filter(None, (self.certificate, self.key, self.client_authority)):
            if not path.is_file():
                raise Rejection("INVALID_TLS", f"there is no file {path}")
        try:
            context.load_cert_chain(self.certificate, self.key, password="")
            if self.client_authority:
                context.load_verify_locations(self.client_authority)
                context.verify_mode = ssl.CERT_REQUIRED
        except OSError as error:
            reason = getattr(error, "reason", None) or error.strerror
            raise Rejection(
                "INVALID_TLS",
                f"cannot use {self.certificate} and {self.key} ({reason}): "
                "expected PEM certificates, and the matching PEM key with no password",
            ) from None
        return context
