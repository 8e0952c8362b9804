"""A server's running totals in Prometheus's terms. They are gathered when asked for, at no cost between."""

import contextlib
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate
from typing import TypeVar

from prometheus_client import CollectorRegistry, ProcessCollector, generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, HistogramMetricFamily, Metric
from prometheus_client.registry import Collector
from prometheus_client.utils import floatToGoString

from txkiln.ledger.ledger import Ledger
from txkiln.ledger.statistics import COMMIT_BUCKETS_SECONDS
from txkiln_storage.errors import StoreError

CONTENT_TYPE = "text/plain; version=0.0.4; charset=utf-8"

Labels = TypeVar("Labels", bound=tuple[str, ...])


def metrics_text(ledger: Ledger, is_serving: bool) -> bytes:
    registry = CollectorRegistry()
    registry.register(_LedgerCollector(ledger, is_serving))
    ProcessCollector(registry=registry)
    return generate_latest(registry)


class _LedgerCollector(Collector):
    def __init__(self, ledger: Ledger, is_serving: bool) -> None:
        self._ledger = ledger
        self._is_serving = is_serving

    def collect(self) -> Iterator[Metric]:
        totals, is_serving = self._ledger.statistics, self._is_serving
        yield _counter(
            "transactions", "Committed by this server.", ("engine", "status"), totals.transactions.copy()
        )
        gas = {(engine,): used for engine, used in totals.gas.copy().items()}
        yield _counter("gas_used", "By committed transactions, in each engine's unit.", ("engine",), gas)
        yield _counter("requests", "Answered gRPC calls.", ("method", "code"), totals.requests.copy())
        yield _counter(
            "conflicts", "Runs repeated because another server wrote first.", (), {(): totals.conflicts}
        )
        yield _counter("database_errors", "Failed attempts to write.", (), {(): totals.database_errors})
        buckets = zip(map(floatToGoString, COMMIT_BUCKETS_SECONDS), accumulate(totals.commits), strict=True)
        yield HistogramMetricFamily(
            "txkiln_commit_seconds", "From locking the head to durable.", list(buckets), totals.commit_seconds
        )
        yield GaugeMetricFamily(
            "txkiln_queued_transactions", "Admitted and unanswered.", self._ledger.capacity.count
        )
        yield GaugeMetricFamily("txkiln_serving", "1 while the health status is SERVING.", is_serving)
        if is_serving:
            with contextlib.suppress(StoreError):
                yield GaugeMetricFamily(
                    "txkiln_ledger_version", "The latest version.", self._ledger.head().version
                )


def _counter(name: str, meaning: str, labels: Sequence[str], counts: Mapping[Labels, int]) -> Metric:
    family = CounterMetricFamily(f"txkiln_{name}", meaning, labels=labels)
    for values, count in counts.items():
        family.add_metric(values, count)
    return family
