"""Starts real `txkiln serve` processes on free loopback ports."""

import os
import re
import subprocess
import sys
import tempfile
from contextlib import ExitStack
from pathlib import Path

from txkiln.client import Client

READY = re.compile(r"txkiln ready grpc=(\S+)(?: http=(\S+))?\n")
STOP_SECONDS = 30


def clean_environment(**variables):
    """Without settings meant for another server. Bytecode is cached, as it is in an installation."""
    unwanted = ("TXKILN_", "PYTHONDONTWRITEBYTECODE")
    return {name: value for name, value in os.environ.items() if not name.startswith(unwanted)} | variables


class Server:
    """A context manager. With no `db` it has a scratch SQLite file. It ends if this process does.

    `address` is the gRPC port as HOST:PORT, `http` a base URL or None, and `client` a connected Client.
    """

    def __init__(self, *options, db=None, dev=True, http=False, env=None):
        self._resources = ExitStack()
        folder = Path(self._resources.enter_context(tempfile.TemporaryDirectory(prefix="txkiln-server-")))
        self.db = str(db or folder / "ledger.db")
        self._log = folder / "server.log"
        self._words = ["serve", "--db", self.db, *map(str, options)]
        self._words += ["--dev"] * dev + ["--http", "127.0.0.1:0"] * http
        self._environment = clean_environment(**env or {})
        try:
            self.start()
        except BaseException:
            self._resources.close()
            raise

    def start(self):
        """Also starts it again after `stop` or `kill`, on the same database, at a new port."""
        command = [sys.executable, "-P", "-m", "txkiln.cli.tethered", *self._words, "--listen", "127.0.0.1:0"]
        with self._log.open("ab") as log:
            pipe = subprocess.PIPE
            self.process = subprocess.Popen(
                command, env=self._environment, stdin=pipe, stdout=pipe, stderr=log, text=True
            )
        ready = READY.fullmatch(self.process.stdout.readline())
        if ready is None:
            self.kill()
            raise RuntimeError(f"the server did not start:\n{self.log}")
        self.address, self.http = ready[1], ready[2] and f"http://{ready[2]}"
        self.client = self._resources.enter_context(Client(self.address, tls_ca=""))

    @property
    def log(self):
        return self._log.read_text()

    def stop(self):
        """SIGTERM. Returns the exit code."""
        self.process.terminate()
        try:
            return self.process.wait(STOP_SECONDS)
        finally:
            self.kill()

    def kill(self):
        with self.process:
            self.process.kill()

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        with self._resources:
            self.kill()
