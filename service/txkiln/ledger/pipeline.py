"""Takes admitted transactions to their endings. One thread at a time drives it.

Whatever waits is run into a draft, and the draft is committed as soon as the database is free: there
is no timer. A large group is stored by a second thread, while the next draft runs on top of it.

A job is in one place at a time: waiting, held for a gap, in the draft, or in the group being stored.
"""

import logging
import time
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from itertools import islice
from typing import TypeVar

from txkiln.ledger.committer import Committer
from txkiln.ledger.faults import Interrupted
from txkiln.ledger.gaps import GapRoom
from txkiln.ledger.group import Attempt, Group
from txkiln.ledger.records import Record
from txkiln.ledger.statistics import Statistics
from txkiln.ledger.submissions import Job
from txkiln_storage.errors import CommitUncertain, Unavailable
from txkiln_vm.errors import Rejection

T = TypeVar("T")

GAP_POLL_SECONDS = 0.02
SLICE_SIZE = 128  # transactions that run between two looks at the rest
MIN_GROUP_TO_OVERLAP = 32  # for fewer, handing over to a thread costs more than it saves
# With a backlog, a draft is committed at this size or age, so that its first caller is not kept waiting.
AMPLE_GROUP_SIZE = 500
AMPLE_GROUP_SECONDS = 0.1

log = logging.getLogger(__name__)


class Pipeline:
    def __init__(
        self,
        connect: Callable[[], Committer],
        gaps: GapRoom,
        statistics: Statistics,
        on_change: Callable[[], None],
        on_stored: Callable[[], None],
    ) -> None:
        """`on_stored` asks for another `advance`, from the second thread."""
        self.waiting: deque[Job] = deque()
        self.gaps = gaps
        self.has_failed = False  # whoever finds the database sound again clears this
        self._connect = connect
        self._committer: Committer | None = connect()
        self._is_retrying = False
        self._statistics = statistics
        self._on_change = on_change
        self._on_stored = on_stored
        self._draft: Group | None = None
        self._storing: tuple[Group, Future[bool]] | None = None
        self._second_thread = ThreadPoolExecutor(1, "store")
        self._next_gap_poll = 0.0

    @property
    def is_idle(self) -> bool:
        return not (self.waiting or self._draft or self._storing)

    def advance(self) -> bool:
        """Take one step. False if there is none to take until something happens."""
        try:
            if self._storing and self._storing[1].done():
                self._collect()
            elif self._draft and not self._storing and (not self.waiting or _is_ample(self._draft)):
                self._commit(self._draft)
            elif self.gaps and not self._draft and time.monotonic() >= self._next_gap_poll:
                self._poll_gaps()
            elif self.waiting and not (self._draft and self._draft.appendix.is_full):
                self._run_slice()
            else:
                return False
        except Exception as error:
            self._recover(error)
        return True

    def call(self, task: Callable[[Committer], T]) -> T:
        """Run a task between two groups. If the connection had died while idle, it gets a second try."""
        self._flush()
        try:
            return self._try(task)
        except Unavailable as error:
            if isinstance(error, CommitUncertain):
                raise
        return self._try(task)

    def close(self) -> None:
        while not self.is_idle:
            self.advance()
            self._flush()
        for job in self.gaps.release_all():
            job.end(Interrupted("SHUTTING_DOWN", "the server stopped before the sender's earlier ones came"))
        self._second_thread.shutdown()
        if self._committer:
            self._committer.close()

    def _connected(self) -> Committer:
        self._committer = self._committer or self._connect()
        return self._committer

    def _new_group(self) -> Group:
        committer = self._connected()
        if committer.is_shared and not self._storing:
            committer.catch_up()
        return committer.new_group(self._storing[0] if self._storing else None)

    def _run_slice(self) -> None:
        committer, waiting = self._connected(), self.waiting
        draft = self._draft = self._draft or self._new_group()
        if len(waiting) > 1:
            committer.prefetch(islice(waiting, SLICE_SIZE))
        if committer.expects_conflicts:
            draft.attempts += (Attempt(waiting.popleft()) for _ in range(min(len(waiting), SLICE_SIZE)))
            return
        deadline = time.monotonic() + AMPLE_GROUP_SECONDS
        for _ in range(SLICE_SIZE):
            ending = committer.run(draft, waiting[0])
            job = waiting.popleft()
            if not isinstance(ending, Record):
                if not self._hold(job, ending):
                    draft.attempts.append(Attempt(job, ending))
            elif self.gaps:
                waiting.extendleft(
                    self.gaps.release(job.envelope.transaction.sender, ending.sequence_number + 1)
                )
            if not waiting or time.monotonic() > deadline:
                break

    def _hold(self, job: Job, ending: object) -> bool:
        return (
            isinstance(ending, Rejection) and ending.name == "SEQUENCE_NUMBER_TOO_NEW" and self.gaps.hold(job)
        )

    def _poll_gaps(self) -> None:
        """Free the held jobs whose time is up, or whose gap another server has filled."""
        committer = self._connected()
        if not self._storing:
            committer.catch_up()
        state = self._new_group()
        for sender in self.gaps.senders():
            self.waiting += self.gaps.release_stale(
                sender, committer.executor.accounts.read(state, sender).sequence_number
            )
        self._next_gap_poll = time.monotonic() + GAP_POLL_SECONDS

    def _commit(self, draft: Group) -> None:
        committer = self._connected()
        if not draft.attempts:
            self._draft = None
        elif len(draft.appendix.entries) < MIN_GROUP_TO_OVERLAP or committer.is_shared or self._is_retrying:
            group = committer.commit(draft)
            self._draft, self._is_retrying = None, False
            self._put_back(draft.attempts[len(group.attempts) :])
            self._send_receipts(group)
            self._send_refusals(committer, group)
        else:
            future = self._second_thread.submit(self._store, committer, draft)
            self._draft, self._storing = None, (draft, future)
            future.add_done_callback(lambda _: self._on_stored())

    def _store(self, committer: Committer, group: Group) -> bool:
        if is_stored := committer.store_unless_overtaken(group):
            self._send_receipts(group)
        return is_stored

    def _collect(self) -> None:
        """Wait for the group being stored. Unless it was, the draft on top of it is void."""
        if self._storing is None:
            return
        (group, future), self._storing = self._storing, None
        committer, error = self._connected(), future.exception()
        if error is None and future.result():
            try:
                committer.remember(group)
            finally:
                self._send_refusals(committer, group)
            return
        self._put_back(self._draft.attempts if self._draft else ())
        self._draft = group
        if error:
            raise error
        self._put_back(group.attempts)
        self._draft = None
        committer.catch_up()

    def _flush(self) -> None:
        while self._draft or self._storing:
            try:
                self._collect()
                if self._draft:
                    self._commit(self._draft)
            except Exception as error:
                self._recover(error)

    def _put_back(self, attempts: Sequence[Attempt]) -> None:
        self.waiting.extendleft(attempt.job for attempt in reversed(attempts))

    def _send_receipts(self, stored: Group) -> None:
        for attempt in stored.attempts:
            if isinstance(attempt.ending, Record):
                attempt.job.end(attempt.ending)
        self._on_change()

    def _send_refusals(self, committer: Committer, stored: Group) -> None:
        """If the database fails meanwhile, those that are left wait again."""
        refused = deque(attempt for attempt in stored.attempts if not isinstance(attempt.ending, Record))
        try:
            while refused:
                job, ending = refused[0].job, refused[0].ending
                if ending and not self._hold(job, ending):
                    job.end((isinstance(ending, Rejection) and committer.first_receipt(job)) or ending)
                refused.popleft()
        finally:
            self._put_back(refused)

    def _recover(self, error: Exception) -> None:
        """What surely was not stored gets one more try, on a new connection."""
        try:
            self._collect()
        except Exception as later:
            error = later
        self._disconnect(error)
        attempts, self._draft = self._draft.attempts if self._draft else [], None
        if isinstance(error, CommitUncertain) or not isinstance(error, Unavailable):
            for attempt in attempts:
                attempt.job.end(error)
        else:
            self._put_back(attempts)
        if self._is_retrying:
            for job in (*self.waiting, *self.gaps.release_all()):
                job.end(error)
            self.waiting.clear()
        self._is_retrying = not self._is_retrying

    def _try(self, task: Callable[[Committer], T]) -> T:
        try:
            result = task(self._connected())
        except Rejection:
            raise
        except Exception as error:
            self._disconnect(error)
            raise
        self._is_retrying = False
        self._on_change()
        return result

    def _disconnect(self, error: Exception) -> None:
        committer, self._committer = self._committer, None
        if committer:
            committer.close()
        if not isinstance(error, Unavailable):
            log.error("the sequencer met a bug", exc_info=error)
            return
        self._statistics.database_errors += 1
        if not self.has_failed:
            log.warning("the database failed", extra={"error": error.message})
        self.has_failed = True


def _is_ample(draft: Group) -> bool:
    return (
        len(draft.attempts) >= AMPLE_GROUP_SIZE
        or draft.appendix.is_full
        or time.monotonic() >= draft.began + AMPLE_GROUP_SECONDS
    )
