"""What an operator chooses for one server. What holds for a ledger's whole life is in its genesis."""

import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

MAX_TRANSACTION_BYTES = 8 << 20  # engines set lower limits of their own
MAX_BATCH_SIZE = 5_000
MAX_STORED_NUMBER = 2**63 - 1  # SQL's BIGINT


def wall_clock_microseconds() -> int:
    return time.time_ns() // 1_000


@dataclass(frozen=True, slots=True)
class Settings:
    dev: bool = False
    min_gas_price: int = 0
    gas_caps: Mapping[str, int] = field(default_factory=dict)
    interpret: bool = False
    queue_size: int = 20_000  # transactions that are admitted and not yet answered
    queue_bytes: int = 128 << 20
    gap_wait_seconds: float = 2.0  # how long a transaction waits for its sender's earlier ones
    cache_bytes: int = 128 << 20
    wall_clock: Callable[[], int] = wall_clock_microseconds
