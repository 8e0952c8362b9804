"""Signed, durable transfers among 1,000 accounts, in batches over gRPC, beside signature checks alone."""

from contextlib import ExitStack
from itertools import islice
from pathlib import Path

from benchmarks import service_rig as rig
from benchmarks.table import Row
from tests.support.bank_load import MODULES, transfers
from tests.support.databases import empty_database
from tests.support.servers import Server

ACCOUNTS = 1_000
TRANSFERS_IN_ROUND = 16_000
ROUNDS = 3


def measure() -> list[Row]:
    return [
        _row("SQLite", "sqlite", 1, rig.BATCHES_IN_FLIGHT, 0.6),
        _row("SQLite, one batch at a time", "sqlite", 1, 1, None),
        _row(
            "SQLite, that of `examples/bank`, with an event",
            "sqlite",
            1,
            rig.BATCHES_IN_FLIGHT,
            None,
            MODULES,
        ),
        _row("PostgreSQL", "postgres", 1, rig.BATCHES_IN_FLIGHT, 0.4),
        _row("PostgreSQL, two servers", "postgres", 2, rig.BATCHES_IN_FLIGHT // 2, None),
    ]


def _row(
    setting: str,
    kind: str,
    server_count: int,
    in_flight: int,
    target: float | None,
    modules: Path = rig.WORKLOAD_BANK,
) -> Row:
    with ExitStack() as stack:
        location = stack.enter_context(empty_database(kind))
        rig.found_bank(location, modules)
        servers = [stack.enter_context(Server(db=location, dev=False)) for _ in range(server_count)]
        customers = rig.open_accounts(servers[0], ACCOUNTS)
        # A sender keeps to one server, and pays anyone.
        sources = [
            transfers(customers[index::server_count], customers, index) for index in range(server_count)
        ]
        rates, floors = [], []
        for _ in range(ROUNDS):
            loads = [rig.batches(islice(source, TRANSFERS_IN_ROUND // server_count)) for source in sources]
            floors.append(1 / rig.verification_seconds())
            rates.append(rig.send(servers, loads, in_flight))
    rate, floor = max(rates), max(floors)
    return Row(
        f"Signed, durable `bank::transfer` on {setting}",
        f"{rate:,.0f} a second",
        f"Ed25519 on one core: {floor:,.0f} a second",
        f"{rate / floor:.0%}",
        f"at least {target:.0%}" if target else "",
        rate / floor >= target if target else None,
    )
