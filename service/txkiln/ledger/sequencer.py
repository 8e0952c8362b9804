"""The one thread of a server that changes the ledger. It drains what waits, with no timer."""

import contextlib
import logging
import queue
import threading
import time
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future
from functools import partial
from typing import TypeVar

from txkiln.ledger.committer import Committer
from txkiln.ledger.faults import Interrupted, shutting_down
from txkiln.ledger.gaps import GapRoom
from txkiln.ledger.settings import Settings
from txkiln.ledger.statistics import Statistics
from txkiln.ledger.submissions import Ending, Job
from txkiln_storage.database import Database
from txkiln_storage.errors import CommitUncertain, Unavailable
from txkiln_vm.errors import Rejection
from txkiln_vm.executor import Executor

T = TypeVar("T")

GAP_POLL_SECONDS = 0.02

log = logging.getLogger(__name__)


class Sequencer:
    def __init__(
        self,
        database: Database,
        chain_id: int,
        settings: Settings,
        executor: Executor,
        on_change: Callable[[], None],
    ) -> None:
        self.statistics = Statistics()
        self.database_failed = False  # since the last `probe`
        self._gaps = GapRoom(settings.gap_wait_seconds, settings.queue_size // 2)
        self._connect = partial(
            Committer, database, chain_id, settings, executor, self._gaps, self.statistics
        )
        self._committer: Committer | None = self._connect()
        self._on_change = on_change
        self._inbox: queue.SimpleQueue[list[Job] | Callable[[], None] | None] = queue.SimpleQueue()
        self._waiting: deque[Job] = deque()
        self._next_gap_poll = 0.0
        self._closed = False
        self._closing = threading.Lock()
        self._thread = threading.Thread(target=self._work, name="sequencer", daemon=True)
        self._thread.start()

    def enqueue(self, work: list[Job] | Callable[[], None]) -> None:
        with self._closing:
            if self._closed:
                raise shutting_down()
            self._inbox.put(work)

    def call(self, task: Callable[[Committer], T]) -> T:
        """Run a task on this thread, between two groups, and wait for it."""
        future: Future[T] = Future()

        def run() -> None:
            try:
                future.set_result(self._with_committer(task))
            except Exception as error:
                future.set_exception(error)
            self._on_change()

        self.enqueue(run)
        return future.result()

    def probe(self) -> None:
        """Raises unless the database takes a write again."""

        def write(committer: Committer) -> None:
            with committer.locked():
                committer.writer.probe()
            self.database_failed = False

        self.call(write)

    def close(self) -> None:
        """Finish what is queued, and stop."""
        with self._closing:
            self._closed = True
            self._inbox.put(None)
        self._thread.join()
        self._disconnect()

    def _work(self) -> None:
        running = True
        while running or self._waiting:
            running = self._receive() and running
            if self._gaps and time.monotonic() >= self._next_gap_poll:
                self._poll_gaps()
            if self._waiting:
                self._commit_group()
        for job in self._gaps.release_all():
            job.end(Interrupted("SHUTTING_DOWN", "the server stopped before the sender's earlier ones came"))

    def _receive(self) -> bool:
        """Empty the inbox, waiting only if there is nothing else to do. False when it is time to stop."""
        with contextlib.suppress(queue.Empty):
            work = self._inbox.get(not self._waiting, GAP_POLL_SECONDS if self._gaps else None)
            while work is not None:
                if isinstance(work, list):
                    self._waiting += work
                else:
                    work()
                    return True  # so that a run of tasks cannot starve transactions
                if self._inbox.empty():
                    return True
                work = self._inbox.get()
            return False
        return True

    def _poll_gaps(self) -> None:
        try:
            self._waiting += self._with_committer(Committer.stop_waiting)
        except Exception as error:
            for job in self._gaps.release_all():
                job.end(error)
        self._next_gap_poll = time.monotonic() + GAP_POLL_SECONDS

    def _commit_group(self) -> None:
        taken: list[Job] = []

        def commit(committer: Committer) -> list[tuple[Job, Ending]]:
            self._waiting.extendleft(reversed(taken))  # of a first try
            taken.clear()
            return committer.commit(self._waiting, taken)

        try:
            endings = self._with_committer(commit)
        except Exception as error:
            if not taken:  # there was no connection, so the rest would fare no better
                taken += self._waiting
                self._waiting.clear()
            endings = [(job, error) for job in taken]
        for job, ending in endings:
            if isinstance(ending, Rejection):
                self._refuse(job, ending)
            else:
                job.end(ending)
        self._on_change()

    def _refuse(self, job: Job, rejection: Rejection) -> None:
        if rejection.name == "SEQUENCE_NUMBER_TOO_NEW":
            if not self._gaps.hold(job):
                job.end(rejection)
            return
        try:
            job.end(self._with_committer(lambda committer: committer.first_receipt(job)) or rejection)
        except Exception as error:
            job.end(error)

    def _with_committer(self, task: Callable[[Committer], T]) -> T:
        """A connection may have died while idle, so a task that surely changed nothing gets a second."""
        if self._committer:
            try:
                return self._try(task)
            except CommitUncertain:
                raise
            except Unavailable:
                pass
        return self._try(task)

    def _try(self, task: Callable[[Committer], T]) -> T:
        try:
            self._committer = self._committer or self._connect()
            return task(self._committer)
        except Rejection:
            raise
        except Exception as error:
            self._disconnect()
            if isinstance(error, Unavailable):
                self.statistics.database_errors += 1
                self.database_failed = True
                log.warning("the database failed", extra={"error": error.message})
            else:
                log.exception("the sequencer met a bug")
            raise

    def _disconnect(self) -> None:
        committer, self._committer = self._committer, None
        if committer:
            committer.writer.close()
