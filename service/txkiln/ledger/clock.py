"""The ledger's time: the wall clock, which a dev ledger may lead or stop. It never goes back."""

from txkiln.v1.receipt_pb2 import Clock
from txkiln_storage.journal import Head


def ledger_time(head: Head, wall_clock: int) -> int:
    now = head.clock_microseconds if head.clock_frozen else wall_clock + head.clock_microseconds
    return max(now, head.timestamp_microseconds)


def with_clock(head: Head, clock: Clock, wall_clock: int) -> Head:
    setting = clock.timestamp_microseconds - (0 if clock.frozen else wall_clock)
    return head._replace(clock_microseconds=setting, clock_frozen=clock.frozen)
