"""Checks many signatures in a second process.

A thread will not do. Libsodium lets go of the GIL for each signature, and would then wait for the
busy sequencer to hand it back, which takes ten times as long as the check. One process is enough:
it checks signatures faster than the sequencer runs transactions.
"""

import contextlib
import logging
import marshal
import subprocess
import sys
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor

from txkiln.ledger import signatures
from txkiln.ledger.signatures import LENGTH_BYTES, SignatureCheck, check_all

MIN_CHECKS_TO_SEND = 8

log = logging.getLogger(__name__)


class SignaturePool:
    """The process starts with the first large batch, and ends when its input closes. Should it fail,
    the caller checks its own signatures, and the next one starts another.
    """

    def __init__(self) -> None:
        self._sending = threading.Lock()
        self._receiver = ThreadPoolExecutor(1, "signatures")  # reads verdicts in the order asked for
        self._process: subprocess.Popen[bytes] | None = None

    def begin(self, checks: list[SignatureCheck]) -> Callable[[], Sequence[int]]:
        """Returns a function that waits for the verdicts. Lists queue in the pipe meanwhile."""
        if len(checks) >= MIN_CHECKS_TO_SEND:
            request = marshal.dumps(checks)
            with self._sending:
                try:
                    process = self._send(len(request).to_bytes(LENGTH_BYTES) + request)
                except OSError as error:
                    log.warning("the signature process failed", extra={"error": repr(error)})
                    self._end_process()
                else:
                    future = self._receiver.submit(_receive, process, len(checks))
                    return lambda: future.result() or check_all(checks)
        return lambda: check_all(checks)

    def close(self) -> None:
        with self._sending:
            self._end_process()
        self._receiver.shutdown()

    def _send(self, request: bytes) -> subprocess.Popen[bytes]:
        process = self._process = self._process or subprocess.Popen(
            [sys.executable, "-P", signatures.__file__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            process_group=0,  # Ctrl-C must not end it while the server drains
        )
        if process.stdin:
            process.stdin.write(request)
            process.stdin.flush()
        return process

    def _end_process(self) -> None:
        process, self._process = self._process, None
        if process:
            with contextlib.suppress(OSError), process:
                process.kill()


def _receive(process: subprocess.Popen[bytes], count: int) -> bytes | None:
    with contextlib.suppress(OSError, ValueError):  # the latter once the pipe is closed
        if process.stdout and len(verdicts := process.stdout.read(count)) == count:
            return verdicts
    return None
