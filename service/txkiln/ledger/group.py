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


class Chain:
    """Records that extend the hash chain from a head.

    They are sealed in runs, when the result is asked for. Sealing each right after its execution
    takes a third longer, because the two push each other out of the processor's caches.
    """

    def __init__(self, base: Head, timestamp_microseconds: int) -> None:
        self.base = base  # what the ledger's head must be, for these to follow
        self.next_version = base.version + 1
        self.timestamp_microseconds = timestamp_microseconds
        self.was_seen = False  # by a contract, through `NextBlock`
        self._appendix = Appendix()
        self._unsealed: list[Record] = []
        self._hash = base.chain_hash

    def add(self, record: Record) -> None:
        """One with a contract's own text is sealed at once, so that if that fails, it fails alone."""
        outcome = record.outcome
        is_plain = not (outcome.failure or outcome.results or outcome.logs)
        for event in outcome.events:
            is_plain = is_plain and event.type.isascii()
        if is_plain:
            self._unsealed.append(record)
        else:
            self.sealed()
            self._seal(record)
        self.next_version += 1

    def sealed(self) -> Appendix:
        for record in self._unsealed:
            self._seal(record)
        self._unsealed.clear()
        return self._appendix

    def _seal(self, record: Record) -> None:
        self._appendix.add(record.seal(self._hash), record.outcome.writes, record.outcome.events)
        self._hash = record.chain_hash

    def head(self) -> Head:
        entries = self.sealed().entries
        return self.base.after(entries[-1]) if entries else self.base


class NextBlock(Block):
    """The place of a chain's next entry. It notes being looked at, since another server may yet take it."""

    _chain: Chain

    def __init__(self, chain: Chain, chain_id: int) -> None:
        object.__setattr__(self, "_chain", chain)
        object.__setattr__(self, "chain_id", chain_id)

    @property
    def version(self) -> int:
        return self._seen().next_version

    @property
    def timestamp_microseconds(self) -> int:
        return self._seen().timestamp_microseconds

    @property
    def previous_hash(self) -> bytes:
        return self._seen().head().chain_hash

    def _seen(self) -> Chain:
        self._chain.was_seen = True
        return self._chain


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
        base = after.head if after else cache.head
        self.chain = Chain(base, ledger_time(base, wall_clock))
        self.block = NextBlock(self.chain, chain_id)
        self.attempts: list[Attempt] = []
        self.writes: Writes = {}
        self.began = time.monotonic()
        self._unstored: Writes = dict(after.writes) if after else {}  # these writes, over those of `after`
        self._cache = cache

    @property
    def head(self) -> Head:
        return self.chain.head()

    @property
    def appendix(self) -> Appendix:
        return self.chain.sealed()

    def get(self, key: StateKey, /) -> bytes | None:
        return self._unstored[key] if key in self._unstored else self._cache.get(key)

    def scan(
        self, address: Address, type_: str, prefix: bytes = b"", reverse: bool = False, /
    ) -> Iterator[tuple[bytes, bytes]]:
        workspace = Workspace(self._cache)
        workspace.writes = self._unstored
        return workspace.scan(address, type_, prefix, reverse)

    def run(self, job: Job, executor: Executor) -> Record:
        envelope, chain = job.envelope, self.chain
        if not envelope.has_sequence_number:
            account = executor.accounts.read(self, envelope.transaction.sender)
            envelope = envelope.numbered(min(account.sequence_number, MAX_STORED_NUMBER))
        chain.was_seen = False
        outcome = executor.execute(envelope.transaction, self, self.block)
        record = Record.of_transaction(
            chain.next_version, chain.timestamp_microseconds, envelope.request, outcome, envelope.transaction
        )
        self.add(record)
        self.attempts.append(Attempt(job, record, chain.was_seen))
        return record

    def adopt(self, attempt: Attempt) -> bool:
        """Take over a run from an overtaken group, if all that it read is still so."""
        record = attempt.ending
        if not isinstance(record, Record) or attempt.saw_its_place or record.outcome.scans:
            return False
        if any(self.get(key) != value for key, value in record.outcome.reads.items()):
            return False
        record.version, record.timestamp_microseconds = (
            self.chain.next_version,
            self.chain.timestamp_microseconds,
        )
        self.add(record)
        self.attempts.append(attempt)
        return True

    def add(self, record: Record) -> None:
        self.chain.add(record)
        self.writes.update(record.outcome.writes)
        self._unstored.update(record.outcome.writes)
