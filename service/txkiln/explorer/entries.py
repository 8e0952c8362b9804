"""Ledger entries as the pages list them."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from txkiln.ledger.records import Record
from txkiln.traces.summary import summarize
from txkiln_vm.transactions import Transaction


@dataclass(frozen=True, slots=True)
class Entry:
    record: Record
    kind: str
    title: str
    transaction: Transaction | None

    @classmethod
    def of_record(cls, record: Record) -> "Entry":
        return cls(record, *summarize(record.request, [result.json for result in record.outcome.results]))

    @property
    def sender(self) -> str:
        return "" if self.record.sender is None else hex(self.record.sender)


@dataclass(frozen=True, slots=True)
class EntryPage:
    entries: list[Entry]
    older: int | None  # the version at which the next page starts

    @classmethod
    def of_records(cls, records: Iterator[Record], size: int) -> "EntryPage":
        entries = [Entry.of_record(record) for record in islice(records, size)]
        following = next(records, None)
        return cls(entries, following.version if following else None)
