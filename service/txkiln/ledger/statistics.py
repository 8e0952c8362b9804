"""Running totals of one server, which anyone may read."""

import threading
from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence

from txkiln.ledger.records import Record

COMMIT_BUCKETS_SECONDS = (0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 1.0, float("inf"))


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

    def committed(self, records: Sequence[Record], seconds: float) -> None:
        if not records:
            return
        self.commits[bisect_left(COMMIT_BUCKETS_SECONDS, seconds)] += 1
        self.commit_seconds += seconds
        for record in records:
            outcome = record.outcome
            self.transactions[outcome.engine, outcome.status] += 1
            self.gas[outcome.engine] += outcome.gas_used
