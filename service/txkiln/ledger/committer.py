"""Runs waiting transactions and commits them as one SQL transaction.

They run with no lock held. Then the head row is locked, and if another server has moved it, each
run is checked against what it read, and repeated if that has changed.
"""

import logging
import time
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager

from txkiln.ledger.cache import StateCache
from txkiln.ledger.faults import Fault, Interrupted
from txkiln.ledger.gaps import GapRoom
from txkiln.ledger.group import Group
from txkiln.ledger.records import Record
from txkiln.ledger.settings import Settings
from txkiln.ledger.statistics import Statistics
from txkiln.ledger.submissions import Ending, Job
from txkiln_storage.database import Database
from txkiln_storage.errors import StoreError
from txkiln_storage.journal import entry_with_hash, read_head
from txkiln_storage.writer import Writer
from txkiln_vm.errors import Rejection
from txkiln_vm.executor import Executor

# A group ends at any of these, so that its first transaction is not kept waiting.
MAX_GROUP_SIZE = 2_000
MAX_GROUP_BYTES = 32 << 20
MAX_GROUP_SECONDS = 0.25

log = logging.getLogger(__name__)


class Committer:
    """One connection and the cache of what it has seen. After any error of the store, both are dropped."""

    def __init__(
        self,
        database: Database,
        chain_id: int,
        settings: Settings,
        executor: Executor,
        gaps: GapRoom,
        statistics: Statistics,
    ) -> None:
        self.executor = executor
        self.writer = Writer(database)
        self._cache = StateCache(
            self.writer.connection, read_head(self.writer.connection), settings.cache_bytes
        )
        self._chain_id = chain_id
        self._wall_clock = settings.wall_clock
        self._gaps = gaps
        self._statistics = statistics

    def commit(self, waiting: deque[Job], taken: list[Job]) -> list[tuple[Job, Ending]]:
        """Moves jobs from `waiting` to `taken`, which is what the caller must answer if this raises."""
        draft = self._new_group()
        set_aside: list[tuple[Job, Ending]] = []
        deadline = time.monotonic() + MAX_GROUP_SECONDS
        while waiting and len(taken) < MAX_GROUP_SIZE and draft.appendix.size_bytes < MAX_GROUP_BYTES:
            taken.append(job := waiting.popleft())
            if error := self._run(draft, job, waiting):
                set_aside.append((job, error))
            if time.monotonic() > deadline:
                break
        group, started = draft, time.perf_counter()
        with self.writer.locked() as head:
            if head != self._cache.head:
                if head.generation != self._cache.head.generation:
                    self.executor.forget_engines()
                self._cache.follow(head)
                group, set_aside = self._run_again(draft, [job for job, _ in set_aside], waiting)
            if group.attempts:
                self.writer.append(group.appendix, group.head)
        self._cache.advance(group.head, group.state.writes)
        self._statistics.committed([one.record for one in group.attempts], time.perf_counter() - started)
        return [*((one.job, one.record) for one in group.attempts), *set_aside]

    @contextmanager
    def locked(self) -> Iterator[Group]:
        """For changes that are not transactions. Leaving commits the group, and its head."""
        with self.writer.locked() as head:
            self._cache.follow(head)
            group = self._new_group()
            yield group
            if group.appendix.entries:
                self.writer.append(group.appendix, group.head)
        self._cache.advance(group.head, group.state.writes)

    def first_receipt(self, job: Job) -> Record | None:
        """A transaction that is refused may be one that is already committed."""
        if not job.envelope.has_sequence_number:
            return None
        entry = entry_with_hash(
            self.writer.connection, job.envelope.transaction.hash, self._cache.head.version
        )
        return entry and Record.of_entry(entry)

    def stop_waiting(self) -> list[Job]:
        """The held jobs whose time is up, or whose gap another server has filled."""
        self._cache.follow(read_head(self.writer.connection))
        read = self.executor.accounts.read
        numbers = {sender: read(self._cache, sender).sequence_number for sender in self._gaps.senders()}
        return [job for sender, number in numbers.items() for job in self._gaps.release_stale(sender, number)]

    def _new_group(self) -> Group:
        return Group(self._cache, self._chain_id, self._wall_clock())

    def _run_again(
        self, draft: Group, refused: list[Job], waiting: deque[Job]
    ) -> tuple[Group, list[tuple[Job, Ending]]]:
        group = self._new_group()
        set_aside: list[tuple[Job, Ending]] = []
        for attempt in draft.attempts:
            if not group.adopt(attempt):
                self._statistics.conflicts += 1
                if error := self._run(group, attempt.job, waiting):
                    set_aside.append((attempt.job, error))
        # A refusal may rest on stale state too.
        set_aside += [(job, error) for job in refused if (error := self._run(group, job, waiting))]
        return group, set_aside

    def _run(self, group: Group, job: Job, waiting: deque[Job]) -> Exception | None:
        """Add the job to the group, or return why not."""
        if job.submission.abandoned:
            return Interrupted("CANCELLED", "the caller stopped waiting before the transaction ran")
        try:
            record = group.run(job, self.executor)
        except Rejection as rejection:
            return rejection.with_traceback(None)
        except StoreError:
            raise
        except Exception:
            # One transaction's fault must not stop the others. The engines' caches are suspect, though.
            name = job.envelope.transaction.hash.hex()
            log.exception("a transaction met a bug", extra={"hash": name})
            self.executor.forget_engines()
            return Fault("INTERNAL_ERROR", f"transaction 0x{name} met a bug in txkiln: see the server's log")
        if self._gaps:
            waiting.extendleft(
                self._gaps.release(job.envelope.transaction.sender, record.sequence_number + 1)
            )
        return None
