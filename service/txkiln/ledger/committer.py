"""Stores a group of transactions as one SQL transaction.

A group runs with no lock held. Then the head row is locked, and if another server has moved it,
each run is checked against what it read, and repeated if that has changed.
"""

import logging
import time
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager

from txkiln.ledger.cache import StateCache
from txkiln.ledger.faults import Fault, Interrupted
from txkiln.ledger.group import Attempt, Group
from txkiln.ledger.prefetch import named_addresses
from txkiln.ledger.records import Record
from txkiln.ledger.settings import Settings
from txkiln.ledger.statistics import Statistics
from txkiln.ledger.submissions import Ending, Job
from txkiln_storage.database import Database
from txkiln_storage.errors import StoreError
from txkiln_storage.journal import Head, entry_with_hash, read_head
from txkiln_storage.writer import Writer
from txkiln_vm.errors import Rejection
from txkiln_vm.executor import Executor

MAX_LOCKED_SECONDS = 0.25  # of running transactions, while other servers wait
SHARED_SECONDS = 2  # for so long after another server's write, more are expected
GROUPS_RUN_LOCKED = 16  # after a group that mostly had to be run again

log = logging.getLogger(__name__)


class Committer:
    """Its connections and the cache of what they have seen. After any error of the store, all are dropped."""

    def __init__(
        self,
        database: Database,
        chain_id: int,
        settings: Settings,
        executor: Executor,
        statistics: Statistics,
    ) -> None:
        with ExitStack() as opened:
            self.writer = Writer(database)
            opened.callback(self.writer.close)
            self.source = database.connect()  # for reading while a group is being stored
            opened.callback(self.source.close)
            self._cache = StateCache(self.source, read_head(self.source), settings.cache_bytes)
            self.close = opened.pop_all().close
        self.executor = executor
        self._chain_id = chain_id
        self._wall_clock = settings.wall_clock
        self._statistics = statistics
        self._shared_until = 0.0
        self._groups_to_run_locked = 0

    @property
    def is_shared(self) -> bool:
        return time.monotonic() < self._shared_until

    @property
    def expects_conflicts(self) -> bool:
        """If so, running a transaction before the lock is held would only be running it twice."""
        return self._groups_to_run_locked > 0

    def new_group(self, after: Group | None = None) -> Group:
        return Group(self._cache, self._chain_id, self._wall_clock(), after)

    def prefetch(self, jobs: Iterable[Job]) -> None:
        self._cache.prefetch(named_addresses(jobs))

    def run(self, group: Group, job: Job) -> Ending:
        """Only a run that gives a record is added to the group."""
        if job.submission.abandoned:
            return Interrupted("CANCELLED", "the caller stopped waiting before the transaction ran")
        try:
            return group.run(job, self.executor)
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

    def commit(self, draft: Group) -> Group:
        """Returns what was stored. If time ran out, that is for only the first of the draft's attempts."""
        group, started = draft, time.perf_counter()
        with self.writer.locked() as head:
            if head != draft.chain.base or self.expects_conflicts:
                self._follow(head)
                group = self._run_again(draft)
            self._append(group)
        self._statistics.committed(group.appendix.entries, time.perf_counter() - started)
        self.remember(group)
        return group

    def store_unless_overtaken(self, group: Group) -> bool:
        """Touches only the writer, so another thread may do this while the next group runs."""
        started = time.perf_counter()
        with self.writer.locked() as head:
            if head != group.chain.base:
                return False
            self._append(group)
        self._statistics.committed(group.appendix.entries, time.perf_counter() - started)
        return True

    def remember(self, stored: Group) -> None:
        self._cache.advance(stored.head, stored.writes)

    @contextmanager
    def locked(self) -> Iterator[Group]:
        """For changes that are not transactions. Leaving commits the group."""
        with self.writer.locked() as head:
            self._follow(head)
            group = self.new_group()
            yield group
            self._append(group)
        self.remember(group)

    def catch_up(self) -> None:
        self._follow(read_head(self.source))

    def first_receipt(self, job: Job) -> Record | None:
        """A transaction that is refused may be one that is already committed."""
        if not job.envelope.has_sequence_number:
            return None
        entry = entry_with_hash(self.source, job.envelope.transaction.hash, self._cache.head.version)
        return entry and Record.of_entry(entry)

    def _append(self, group: Group) -> None:
        if group.appendix.entries:
            self.writer.append(group.appendix, group.head)

    def _follow(self, head: Head) -> None:
        if head != self._cache.head:
            self._shared_until = time.monotonic() + SHARED_SECONDS
            if head.generation != self._cache.head.generation:
                self.executor.forget_engines()  # they may have run on parts of two histories
            self._cache.follow(head)

    def _run_again(self, draft: Group) -> Group:
        group, conflicts = self.new_group(), 0
        for attempt in draft.attempts:
            if not group.adopt(attempt):  # a refusal may rest on stale state too
                conflicts += isinstance(attempt.ending, Record)
                if not isinstance(ending := self.run(group, attempt.job), Record):
                    group.attempts.append(Attempt(attempt.job, ending))
                if time.monotonic() > group.began + MAX_LOCKED_SECONDS:
                    break
        self._statistics.conflicts += conflicts
        in_vain = conflicts > max(1, len(group.attempts) // 2)
        self._groups_to_run_locked = GROUPS_RUN_LOCKED if in_vain else max(0, self._groups_to_run_locked - 1)
        return group
