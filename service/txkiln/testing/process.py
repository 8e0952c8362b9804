"""Starting and stopping a dev server of one's own."""

import os
import re
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path

from txkiln.client.client import Client
from txkiln.client.errors import Unavailable
from txkiln.testing.databases import private_database
from txkiln.testing.devnet import Devnet

START_TIMEOUT_SECONDS = 120
STOP_TIMEOUT_SECONDS = 20
_PASSED_ON = ("TXKILN_SOURCES", "TXKILN_GENESIS_URL")
_READY = re.compile(r"txkiln ready grpc=(\S+)(?: http=(\S+))?")


@contextmanager
def start_devnet(
    database: str | None = None,
    *,
    genesis: str | None = None,
    http: bool = False,
    options: Sequence[str] = (),
) -> Iterator[Devnet]:
    """A server on a free loopback port, which leaves nothing behind. `options` go to `txkiln serve`."""
    words = ["serve", "--dev", "--listen", "127.0.0.1:0", *options]
    words += ["--genesis", genesis] if genesis else []
    words += ["--http", "127.0.0.1:0"] if http else []
    with ExitStack() as stack:
        scratch = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="txkiln-devnet-")))
        location = stack.enter_context(private_database(database, scratch))
        ready = stack.enter_context(_server(words, location, scratch / "server.log"))
        client = stack.enter_context(Client(ready[1], tls_ca=""))
        yield Devnet(client, f"http://{ready[2]}" if ready[2] else None)


@contextmanager
def _server(words: Sequence[str], database: str, log: Path) -> Iterator[re.Match[str]]:
    # Settings meant for another server stay out. The database goes here, since a URL may hold a password.
    environment = {
        name: value
        for name, value in os.environ.items()
        if name in _PASSED_ON or not name.startswith("TXKILN_")
    }
    with log.open("wb") as errors:
        process = subprocess.Popen(
            [sys.executable, "-P", "-m", "txkiln.cli.tethered", *words],
            env={**environment, "TXKILN_DB": database},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=errors,
        )
    with process:
        try:
            ready = _READY.match(_first_line(process))
            if ready is None:
                ending = log.read_text(errors="replace").strip()[-2000:]
                raise Unavailable("DEVNET_DID_NOT_START", ending or "the server stopped without a word")
            yield ready
        finally:
            process.terminate()
            try:
                process.wait(STOP_TIMEOUT_SECONDS)
            except subprocess.TimeoutExpired:
                process.kill()


def _first_line(process: subprocess.Popen[bytes]) -> str:
    deadline = threading.Timer(START_TIMEOUT_SECONDS, process.kill)
    deadline.start()
    try:
        return process.stdout.readline().decode(errors="replace") if process.stdout else ""
    finally:
        deadline.cancel()
