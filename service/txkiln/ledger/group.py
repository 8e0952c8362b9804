"""Transactions that ran one after another, and will be committed together."""

from dataclasses import dataclass

from txkiln.ledger.cache import StateCache
from txkiln.ledger.clock import ledger_time
from txkiln.ledger.records import Record
from txkiln.ledger.settings import MAX_STORED_NUMBER
from txkiln.ledger.submissions import Job
from txkiln_storage.writer import Appendix
from txkiln_vm.executor import Executor
from txkiln_vm.state import Workspace
from txkiln_vm.transactions import Block


class WatchedBlock(Block):
    """Notes whether execution looked at its place in the ledger, which another server may yet take."""

    was_read = False

    def __getattribute__(self, name: str) -> object:
        if name in ("version", "timestamp_microseconds", "previous_hash"):
            object.__setattr__(self, "was_read", True)
        return object.__getattribute__(self, name)


@dataclass(slots=True)
class Attempt:
    """A transaction that ran. It counts only if its group is committed."""

    job: Job
    record: Record
    block: WatchedBlock


class Group:
    def __init__(self, cache: StateCache, chain_id: int, wall_clock: int) -> None:
        self.head = cache.head  # moves as records are added
        self.state = Workspace(cache)
        self.appendix = Appendix()
        self.attempts: list[Attempt] = []
        self._chain_id = chain_id
        self.timestamp_microseconds = ledger_time(cache.head, wall_clock)

    def next_block(self) -> WatchedBlock:
        return WatchedBlock(
            self.head.version + 1, self.timestamp_microseconds, self.head.chain_hash, self._chain_id
        )

    def run(self, job: Job, executor: Executor) -> Record:
        envelope, block = job.envelope, self.next_block()
        if not envelope.has_sequence_number:
            account = executor.accounts.read(self.state, envelope.transaction.sender)
            envelope = envelope.numbered(min(account.sequence_number, MAX_STORED_NUMBER))
        outcome = executor.execute(envelope.transaction, self.state, block)
        place = self.head.version + 1, self.timestamp_microseconds
        record = Record.of_transaction(*place, envelope.request, outcome, envelope.transaction)
        self.add(record)
        self.attempts.append(Attempt(job, record, block))
        return record

    def adopt(self, attempt: Attempt) -> bool:
        """Take over a run from an overtaken group, if all that it read is still so."""
        record, outcome = attempt.record, attempt.record.outcome
        if attempt.block.was_read or outcome.scans:
            return False
        if any(self.state.get(key) != value for key, value in outcome.reads.items()):
            return False
        record.version, record.timestamp_microseconds = self.head.version + 1, self.timestamp_microseconds
        self.add(record)
        self.attempts.append(attempt)
        return True

    def add(self, record: Record) -> None:
        entry, outcome = record.seal(self.head.chain_hash), record.outcome
        self.appendix.add(entry, outcome.writes, outcome.events)
        self.state.writes.update(outcome.writes)
        self.head = self.head.after(entry)
