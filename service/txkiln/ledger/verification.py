"""Replays a ledger from its start into a scratch database, and compares."""

import tempfile
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import TypeAlias

from txkiln.ledger.cache import StateCache
from txkiln.ledger.envelopes import open_envelope
from txkiln.ledger.genesis import read_genesis, rules_of
from txkiln.ledger.group import Group
from txkiln.ledger.records import Record
from txkiln.ledger.requests import run_request
from txkiln.ledger.settings import Settings
from txkiln.ledger.signatures import check_all
from txkiln.v1.receipt_pb2 import Genesis, Request
from txkiln_storage.comparison import Difference, differences
from txkiln_storage.database import Database, Source
from txkiln_storage.entries import Entry
from txkiln_storage.errors import StoreError, Unavailable
from txkiln_storage.journal import Head, last_stored_version, read_entries, read_head
from txkiln_storage.location import Location
from txkiln_storage.upgrade import no_ledger, open_database
from txkiln_storage.writer import Writer
from txkiln_vm.errors import Rejection
from txkiln_vm.executor import Executor
from txkiln_vm.outcome import Outcome
from txkiln_vm.transactions import Block

Progress: TypeAlias = Callable[[int, int], None]  # entries done, and in all


@dataclass(frozen=True, slots=True)
class Verdict:
    head: Head
    difference: Difference | None  # the earliest


def verify(
    database: Database, progress: Progress = lambda done, total: None, interpret: bool = False
) -> Verdict:
    """Servers may go on writing meanwhile: it checks the ledger as it was at the start."""
    with (
        closing(database.connect()) as source,
        source.transaction(writing=False),
        tempfile.TemporaryDirectory(prefix="txkiln-verify-") as folder,
        closing(open_database(Location.parse(str(Path(folder, "replay.db"))))) as scratch,
        closing(Writer(scratch)) as writer,
    ):
        head, last = read_head(source), last_stored_version(source)
        if max(head.version, last) < 0:
            raise no_ledger(database.location)
        replay = _Replay(writer, interpret)
        difference = replay.run(source, last, progress) or _check_head(head, replay.group.head)
        return Verdict(head, difference or min(differences(writer.connection, source), default=None))


class _Replay:
    def __init__(self, writer: Writer, interpret: bool) -> None:
        self._writer = writer
        self._interpret = interpret
        self._cache = StateCache(writer.connection, read_head(writer.connection), Settings().cache_bytes)
        self.group = Group(self._cache, 0, 0)

    def run(self, source: Source, last: int, progress: Progress) -> Difference | None:
        try:
            genesis = read_genesis(source)
            executor = Executor(rules_of(genesis), self._interpret)
            for entry in read_entries(source, 0, last):
                version = self.group.head.version + 1
                if (
                    fault := "it is missing"
                    if entry.version != version
                    else self._check(entry, genesis, executor)
                ):
                    return Difference(version, fault)
                if self.group.appendix.is_full:
                    self._store()
                progress(version + 1, last + 1)
        except Unavailable:
            raise
        except (StoreError, Rejection) as error:
            return Difference(self.group.head.version + 1, f"it cannot be replayed: {error.message}")
        self._store()
        return None

    def _check(self, entry: Entry, genesis: Genesis, executor: Executor) -> str | None:
        if not entry.is_well_formed:
            return "a column holds a value that cannot be there"
        stored, head = Record.of_entry(entry), self.group.head
        if entry.timestamp_microseconds < head.timestamp_microseconds:
            return "its time is before that of the entry before it"
        if fault := _check_authority(stored.request, entry.version, genesis):
            return fault
        block = Block(entry.version, entry.timestamp_microseconds, head.chain_hash, genesis.chain_id)
        record = run_request(executor, stored.request, self.group, block, gas_cap=entry.gas_limit)
        self.group.add(record)
        replayed = self.group.appendix.entries[-1]
        for column, ours, theirs in zip(Entry._fields, replayed, entry, strict=True):
            if ours != theirs and column not in ("hash", "details"):
                return _column_fault(column, ours, theirs)
        if replayed.hash != entry.hash:
            return _column_fault("hash", replayed.hash, entry.hash)
        if _facts(record.outcome) != _facts(stored.outcome):
            return "its results or its failure are not what the replay gives"
        return None

    def _store(self) -> None:
        head = self.group.head
        self.group.appendix.entries.clear()  # only the tables that follow from them are needed
        with self._writer.locked():
            self._writer.append(self.group.appendix, head)
        self._cache.advance(head, self.group.writes)
        self.group = Group(self._cache, 0, 0)


def _check_authority(request: Request, version: int, genesis: Genesis) -> str | None:
    kind = request.WhichOneof("kind")
    if (kind == "genesis") != (version == 0):
        return "a ledger has one genesis, at version 0"
    if kind != "transaction":
        return None if genesis.dev or version == 0 else "only a dev ledger may hold a dev control"
    envelope = open_envelope(request.transaction)
    if not envelope.transaction.credentials:
        return None if genesis.dev else "only a dev ledger may hold an unsigned transaction"
    if envelope.check_other_signatures:
        envelope.check_other_signatures()
    if envelope.chain_id != genesis.chain_id or not all(check_all(envelope.signatures)):
        return "it is not validly signed for this chain"
    return None


def _check_head(stored: Head, replayed: Head) -> Difference | None:
    if stored.version != replayed.version:
        return Difference(
            min(stored.version, replayed.version) + 1,
            f"the head row names version {stored.version}, and the last entry is {replayed.version}",
        )
    if (stored.chain_hash, stored.timestamp_microseconds) != (
        replayed.chain_hash,
        replayed.timestamp_microseconds,
    ):
        return Difference(stored.version, "the head row does not match the last entry")
    return None


def _column_fault(column: str, replayed: object, stored: object) -> str:
    if isinstance(replayed, bytes):
        return f"its column {column} is not what the replay gives"
    return f"its column {column} is {stored!r}, and the replay gives {replayed!r}"


def _facts(outcome: Outcome) -> object:
    """All of the details but wording."""
    failure = outcome.failure
    return [result.data for result in outcome.results], failure and (failure.name, failure.code)
