"""Lets any thread hand work to the pipeline, which one thread at a time drives."""

import threading
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future
from typing import TypeVar

from txkiln.ledger.committer import Committer
from txkiln.ledger.faults import shutting_down
from txkiln.ledger.gaps import GapRoom
from txkiln.ledger.pipeline import GAP_POLL_SECONDS, Pipeline
from txkiln.ledger.statistics import Statistics
from txkiln.ledger.submissions import Job
from txkiln_vm.stack_room import in_room

T = TypeVar("T")


class Sequencer:
    def __init__(
        self,
        connect: Callable[[], Committer],
        gaps: GapRoom,
        statistics: Statistics,
        on_change: Callable[[], None],
    ) -> None:
        self._inbox: deque[list[Job] | Callable[[], None]] = deque()
        self._wake = threading.Event()
        self._pipeline = Pipeline(connect, gaps, statistics, on_change, self._wake.set)
        self._driving = threading.Lock()
        self._closed = False
        self._closing = threading.Lock()
        self._thread = threading.Thread(target=in_room, args=[self._work], name="sequencer", daemon=True)
        self._thread.start()

    def enqueue(self, work: list[Job] | Callable[[], None]) -> None:
        with self._closing:
            if self._closed:
                raise shutting_down()
            self._inbox.append(work)
        self._wake.set()

    def run_or_enqueue(self, jobs: list[Job]) -> None:
        """For a caller that would only wait. If all is quiet, it is spared two changes of thread."""
        pipeline = self._pipeline
        if self._driving.acquire(blocking=False):
            try:
                if pipeline.is_idle and not (self._inbox or pipeline.gaps or self._closed):
                    pipeline.waiting += jobs
                    while pipeline.advance():
                        pass
                    if pipeline.gaps:
                        self._wake.set()
                    return
            finally:
                self._driving.release()
        self.enqueue(jobs)

    def call(self, task: Callable[[Committer], T]) -> T:
        """Run a task between two groups, and wait for it."""
        future: Future[T] = Future()

        def run() -> None:
            try:
                future.set_result(self._pipeline.call(task))
            except Exception as error:
                future.set_exception(error)

        self.enqueue(run)
        return future.result()

    def check_writable(self) -> None:
        """After a failure of the database, raises until it takes a write again."""

        def write(committer: Committer) -> None:
            with committer.locked():
                committer.writer.probe()
            self._pipeline.has_failed = False

        if self._pipeline.has_failed:
            self.call(write)

    def close(self) -> None:
        """Finish what is queued, and stop."""
        with self._closing:
            self._closed = True
        self._wake.set()
        self._thread.join()

    def _work(self) -> None:
        is_last_round = False
        while not is_last_round:
            self._wake.wait(GAP_POLL_SECONDS if self._pipeline.gaps else None)
            self._wake.clear()
            is_last_round = self._closed
            with self._driving:
                while self._receive() | self._pipeline.advance():
                    pass
                if is_last_round:
                    self._pipeline.close()

    def _receive(self) -> bool:
        """At most one task at a time, so that a run of tasks cannot starve transactions."""
        while self._inbox:
            work = self._inbox.popleft()
            if not isinstance(work, list):
                work()
                return True
            self._pipeline.waiting += work
        return False
