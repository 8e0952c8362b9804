"""Transactions that ran one after another, and will be committed together."""

import time
from collections.abc import Iterator
from dataclasses import dataclass

from txkiln.ledger.cache import StateCache
from txkiln.ledger.clock import ledger_time
from txkiln.ledger.records import Record
from txkiln.ledger.settings import MAX_STORED_NUMBER
from txkiln.ledger.submissions import Ending, Job
from txkiln_storage.journal import Head
from txkiln_storage.writer import Appendix
from txkiln_vm.addresses import Address
from txkiln_vm.executor import Executor
from txkiln_vm.state import StateKey, Workspace, Writes
from txkiln_vm.transactions import Block


class NextBlock(Block):
    """The place of a group's next entry. It notes being looked at, since another server may yet take it."""

    def __init__(self, place: "Place", chain_id: int) -> None:
        object.__setattr__(self, "_place", place)
        object.__setattr__(self, "chain_id", chain_id)

    _place: "Place"

    @property
    def version(self) -> int:
        return self._place.seen().version

    @property
    def timestamp_microseconds(self) -> int:
        return self._place.seen().timestamp_microseconds

    @property
    def previous_hash(self) -> bytes:
        return self._place.seen().previous_hash


@dataclass(slots=True)
class Place:
    version: int
    timestamp_microseconds: int
    previous_hash: bytes
    was_seen: bool = False

    def seen(self) -> "Place":
        self.was_seen = True
        return self


@dataclass(slots=True)
class Attempt:
    """How a transaction ended, which counts only if its group is committed."""

    job: Job
    ending: Ending | None = None  # None if it has not run
    saw_its_place: bool = False


class Group:
    """It is also the state that its next transaction sees."""

    def __init__(
        self, cache: StateCache, chain_id: int, wall_clock: int, after: "Group | None" = None
    ) -> None:
        """`after` is a group that the cache does not hold yet, because it is still being stored."""
        self.base = after.head if after else cache.head  # what the ledger's head must be, for this to follow
        self.next = Place(self.base.version + 1, ledger_time(self.base, wall_clock), self.base.chain_hash)
        self.block = NextBlock(self.next, chain_id)
        self.appendix = Appendix()
        self.attempts: list[Attempt] = []
        self.writes: Writes = {}
        self.began = time.monotonic()
        self._unstored: Writes = dict(after.writes) if after else {}  # these writes, over those of `after`
        self._cache = cache

    @property
    def head(self) -> Head:
        return self.base.after(self.appendix.entries[-1]) if self.appendix.entries else self.base

    def get(self, key: StateKey, /) -> bytes | None:
        return self._unstored[key] if key in self._unstored else self._cache.get(key)

    def scan(
        self, address: Address, type_: str, prefix: bytes = b"", reverse: bool = False, /
    ) -> Iterator[tuple[bytes, bytes]]:
        workspace = Workspace(self._cache)
        workspace.writes = self._unstored
        return workspace.scan(address, type_, prefix, reverse)

    def run(self, job: Job, executor: Executor) -> Record:
        envelope, place = job.envelope, self.next
        if not envelope.has_sequence_number:
            account = executor.accounts.read(self, envelope.transaction.sender)
            envelope = envelope.numbered(min(account.sequence_number, MAX_STORED_NUMBER))
        place.was_seen = False
        outcome = executor.execute(envelope.transaction, self, self.block)
        record = Record.of_transaction(
            place.version, place.timestamp_microseconds, envelope.request, outcome, envelope.transaction
        )
        self.add(record)
        self.attempts.append(Attempt(job, record, place.was_seen))
        return record

    def adopt(self, attempt: Attempt) -> bool:
        """Take over a run from an overtaken group, if all that it read is still so."""
        record = attempt.ending
        if not isinstance(record, Record) or attempt.saw_its_place or record.outcome.scans:
            return False
        if any(self.get(key) != value for key, value in record.outcome.reads.items()):
            return False
        record.version, record.timestamp_microseconds = self.next.version, self.next.timestamp_microseconds
        self.add(record)
        self.attempts.append(attempt)
        return True

    def add(self, record: Record) -> None:
        place, writes = self.next, record.outcome.writes
        self.appendix.add(record.seal(place.previous_hash), writes, record.outcome.events)
        self.writes.update(writes)
        self._unstored.update(writes)
        place.version += 1
        place.previous_hash = record.chain_hash
