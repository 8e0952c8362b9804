"""A caller's transactions on their way through the sequencer, and the bound on how many there are."""

import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

from txkiln.ledger.envelopes import Envelope
from txkiln.ledger.records import Record
from txkiln_vm.errors import Rejection

Ending: TypeAlias = Record | Exception  # a `Rejection`, or a fault


class Submission:
    """The endings of one batch, which come in any order and from any thread."""

    def __init__(self, count: int, size_bytes: int, on_finish: Callable[[int, int], None]) -> None:
        self.count = count
        self.size_bytes = size_bytes
        self.abandoned = False  # the caller has gone, so what has not run yet need not
        self._endings: dict[int, Ending] = {}
        self._on_finish = on_finish
        self._lock = threading.Lock()
        self._finished = threading.Lock()  # lighter than an Event, and a lone transaction waits on it
        self._finished.acquire()
        if not count:
            self._finish()

    def end(self, index: int, ending: Ending) -> None:
        """Only a transaction's first ending counts."""
        with self._lock:
            if index not in self._endings:
                self._endings[index] = ending
                if len(self._endings) == self.count:
                    self._finish()

    def abandon(self) -> None:
        self.abandoned = True

    def wait(self) -> list[Ending]:
        with self._finished:
            return [self._endings[index] for index in range(self.count)]

    def _finish(self) -> None:
        self._on_finish(self.count, self.size_bytes)
        self._finished.release()


@dataclass(slots=True)
class Job:
    """One admitted transaction."""

    envelope: Envelope
    submission: Submission
    index: int
    wait_until: float | None = None  # set when it first finds a gap in its sender's sequence numbers

    def end(self, ending: Ending) -> None:
        self.submission.end(self.index, ending)


class Capacity:
    """Counts a batch from before it is decoded until its last transaction has ended."""

    def __init__(self, max_count: int, max_bytes: int) -> None:
        self.count = 0
        self._bytes = 0
        self._max_count = max_count
        self._max_bytes = max_bytes
        self._lock = threading.Lock()

    def reserve(self, count: int, size_bytes: int) -> Submission:
        with self._lock:
            if self.count + count > self._max_count or self._bytes + size_bytes > self._max_bytes:
                raise Rejection(
                    "QUEUE_FULL",
                    f"the queue has no room for {count} more: {self.count} transactions are waiting. "
                    "Send them again shortly",
                )
            self.count += count
            self._bytes += size_bytes
        return Submission(count, size_bytes, self._release)

    def _release(self, count: int, size_bytes: int) -> None:
        with self._lock:
            self.count -= count
            self._bytes -= size_bytes
