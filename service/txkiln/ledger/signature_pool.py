"""Checks many signatures in a second process.

A thread will not do. Libsodium lets go of the GIL for each signature, and would then wait for the
busy sequencer to hand it back, which takes ten times as long as the check. One process is enough:
it checks signatures faster than the sequencer runs transactions.
"""

import contextlib
import logging
import pickle
import subprocess
import sys
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor

from txkiln.ledger import signatures
from txkiln.ledger.signatures import SignatureCheck, check_all

MIN_CHECKS_TO_SEND = 8

log = logging.getLogger(__name__)


class SignaturePool:
    """The process starts with the first large batch, and ends when its input closes."""

    def __init__(self) -> None:
        self._courier = ThreadPoolExecutor(1, "signatures")
        self._process: subprocess.Popen[bytes] | None = None

    def begin(self, checks: Sequence[SignatureCheck]) -> Callable[[], list[bool]]:
        """Returns a function that waits for the verdicts."""
        if len(checks) < MIN_CHECKS_TO_SEND:
            return lambda: check_all(checks)
        return self._courier.submit(self._exchange, checks).result

    def close(self) -> None:
        self._courier.shutdown()
        self._end_process()

    def _exchange(self, checks: Sequence[SignatureCheck]) -> list[bool]:
        try:
            self._process = process = self._process or subprocess.Popen(
                [sys.executable, "-P", signatures.__file__],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                start_new_session=True,  # Ctrl-C must not end it while the server drains
            )
            if process.stdin and process.stdout:
                process.stdin.write(pickle.dumps(checks))
                process.stdin.flush()
                verdicts: list[bool] = pickle.load(process.stdout)
                return verdicts
        except (OSError, EOFError, pickle.UnpicklingError) as error:
            log.warning("the signature process failed, and will be replaced", extra={"error": repr(error)})
            self._end_process()
        return check_all(checks)

    def _end_process(self) -> None:
        process, self._process = self._process, None
        if process:
            with contextlib.suppress(OSError), process:
                process.kill()
