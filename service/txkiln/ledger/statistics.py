"""Running totals of one server, which anyone may read."""

import threading
from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence
from itertools import groupby
from operator import attrgetter

from txkiln_storage.entries import Entry

COMMIT_BUCKETS_SECONDS = (0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 1.0, float("inf"))
_KIND, _GAS = attrgetter("engine", "status"), attrgetter("gas_used")


class Statistics:
    def __init__(self) -> None:
        self.transactions: Counter[tuple[str, str]] = Counter()  # by engine and status
        self.gas: Counter[str] = Counter()  # by engine
        self.commits = [0] * len(COMMIT_BUCKETS_SECONDS)
        self.commit_seconds = 0.0
        self.conflicts = 0
        self.database_errors = 0
        self.requests: Counter[tuple[str, str]] = Counter()  # by method and status code
        self._counting_requests = threading.Lock()  # the rest has one writer at a time

    def answered(self, method: str, code: str) -> None:
        with self._counting_requests:
            self.requests[method, code] += 1

    def committed(self, entries: Sequence[Entry], seconds: float) -> None:
        if not entries:
            return
        self.commits[bisect_left(COMMIT_BUCKETS_SECONDS, seconds)] += 1
        self.commit_seconds += seconds
        for kind, alike in groupby(entries, _KIND):
            gas = list(map(_GAS, alike))
            self.transactions[kind] += len(gas)
            self.gas[kind[0]] += sum(gas)
