"""Follows the ledger. A subscriber reads the store at its own pace, so a slow one holds nobody up."""

import threading
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from txkiln.ledger.records import Record
from txkiln_storage import journal
from txkiln_storage.database import Source

POLL_SECONDS = 0.1  # how soon another server's entries, and a subscriber's leaving, are noticed


@dataclass(frozen=True, slots=True)
class Reverted:
    version: int


class Bell:
    """Rung when this server has changed the ledger."""

    def __init__(self) -> None:
        self.rings = 0
        self._condition = threading.Condition()

    def ring(self) -> None:
        with self._condition:
            self.rings += 1
            self._condition.notify_all()

    def wait(self, rings_heard: int) -> None:
        with self._condition:
            self._condition.wait_for(lambda: self.rings != rings_heard, POLL_SECONDS)


class Subscription:
    """Its starting point is fixed when it is made."""

    def __init__(self, source: Source, bell: Bell, start_version: int | None) -> None:
        self._source = source
        self._bell = bell
        head = journal.read_head(source)
        self._generation = head.generation
        self._next_version = head.version + 1 if start_version is None else start_version

    def updates(self, is_wanted: Callable[[], bool]) -> Iterator[Record | Reverted]:
        while is_wanted():
            rings = self._bell.rings
            found = self.poll()
            yield from found
            if not found:
                self._bell.wait(rings)

    def poll(self) -> list[Record | Reverted]:
        """The next few updates, without waiting."""
        head = journal.read_head(self._source)
        if head.generation != self._generation:
            version = journal.reverted_since(self._source, self._generation) or 0
            self._generation, self._next_version = head.generation, min(self._next_version, version + 1)
            return [Reverted(version)]
        last = min(head.version, self._next_version + journal.ENTRIES_IN_QUERY - 1)
        entries = list(journal.read_entries(self._source, self._next_version, last))
        if not entries or journal.read_head(self._source).generation != head.generation:
            return []  # the entries might be from after a revert that has not been told yet
        self._next_version = last + 1
        return [Record.of_entry(entry) for entry in entries]
