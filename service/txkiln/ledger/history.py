"""Finds past entries and their events. Lists are lazy: take what is needed with `islice`."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from txkiln.ledger.records import Record
from txkiln_storage import journal
from txkiln_storage.database import Source
from txkiln_storage.entries import Entry, unpack_events
from txkiln_storage.lookups import event_topic, stream_topic
from txkiln_vm.addresses import Address
from txkiln_vm.outcome import Event


@dataclass(frozen=True, slots=True)
class PastEvent:
    version: int
    index: int  # among its entry's events
    event: Event


class History:
    def __init__(self, source: Source) -> None:
        self._source = source

    def record(self, version: int) -> Record | None:
        entry = journal.read_entry(self._source, version) if 0 <= version <= self._last() else None
        return entry and Record.of_entry(entry)

    def by_hash(self, hash_: bytes) -> Record | None:
        entry = journal.entry_with_hash(self._source, hash_, self._last())
        return entry and Record.of_entry(entry)

    def records(
        self, start: int | None = None, sender: Address | None = None, newest_first: bool = False
    ) -> Iterator[Record]:
        """From the version `start`, or from that end of the ledger."""
        first, last = start or 0, self._last()
        if newest_first:
            first, last = 0, last if start is None else min(start, last)
        if sender is not None:
            entries = journal.entries_from(self._source, sender, first, last, newest_first)
        elif newest_first:
            entries = journal.read_entries_backward(self._source, last)
        else:
            entries = journal.read_entries(self._source, first, last)
        return map(Record.of_entry, entries)

    def events_of_type(self, type_: str, start: int = 0) -> Iterator[PastEvent]:
        return self._events(event_topic(type_), start, lambda event: event.type == type_)

    def events_of_stream(
        self, address: Address, creation_number: int, start: int = 0, sequence_number: int = 0
    ) -> Iterator[PastEvent]:
        """From the version `start`, and from the stream's event with this sequence number."""

        def wanted(event: Event) -> bool:
            stream = event.stream if event.address == address else None
            return stream is not None and stream[0] == creation_number and stream[1] >= sequence_number

        if sequence_number:  # go straight to that event, if there is one
            exact = self._events(stream_topic(address, creation_number, sequence_number), start, wanted)
            start = next(
                (one.version for one in exact if one.event.stream == (creation_number, sequence_number)),
                start,
            )
        return self._events(stream_topic(address, creation_number), start, wanted)

    def _events(self, topic: int, start: int, wanted: Callable[[Event], bool]) -> Iterator[PastEvent]:
        for entry in journal.entries_about(self._source, topic, start, self._last(), newest_first=False):
            yield from (past for past in _events_of(entry) if wanted(past.event))

    def _last(self) -> int:
        return journal.read_head(self._source).version


def _events_of(entry: Entry) -> Iterator[PastEvent]:
    for index, event in enumerate(unpack_events(entry.events)):
        yield PastEvent(entry.version, index, Event(*event))
