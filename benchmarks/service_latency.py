"""How soon a server answers: one transfer, a start, and reads while a contract burns its gas."""

import itertools
import sqlite3
import statistics
import subprocess
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from pathlib import Path

import grpc
from grpc_health.v1 import health_pb2, health_pb2_grpc

from benchmarks import service_rig as rig
from benchmarks.table import Row
from tests.support.bank_load import BALANCE, Customer, bank_call, transfers
from tests.support.databases import empty_database
from tests.support.servers import Server, clean_environment
from txkiln.v1 import ledger_pb2, ledger_pb2_grpc, receipt_pb2

TRANSFERS = 1_000
STARTS = 9
EMPTY_SERVER = """
import grpc, sys
from concurrent.futures import ThreadPoolExecutor
method = {"Call": grpc.unary_unary_rpc_method_handler(lambda request, context: b"")}
server = grpc.server(ThreadPoolExecutor(4), [grpc.method_handlers_generic_handler("Empty", method)])
port = server.add_insecure_port("127.0.0.1:0")
server.start()
print(port, flush=True)
sys.stdin.read()
"""


def measure() -> list[Row]:
    with empty_database("sqlite") as location:
        rig.found_bank(location)
        with Server(db=location, dev=False) as server:
            customers = rig.open_accounts(server, 1_000)
            return [
                *_one_transfer(server, customers),
                *_while_burning(server, customers[0]),
                _start(server, customers[0]),
            ]


def _one_transfer(server: Server, customers: list[Customer]) -> list[Row]:
    execute = ledger_pb2_grpc.LedgerStub(server.client.connection.channel).ExecuteTransaction
    requests = iter(
        [
            ledger_pb2.ExecuteRequest(transaction=one)
            for one in itertools.islice(transfers(customers, customers), TRANSFERS)
        ]
    )

    def transfer() -> None:
        if execute(next(requests)).status != receipt_pb2.STATUS_SUCCESS:
            raise RuntimeError("a transfer failed")

    ours, calls, commits = [], [], []
    with _empty_call() as call, _synced_commit(Path(server.db).with_name("floor.db")) as commit:
        for _ in range(10):  # in turns, so that a busy moment slows all of them alike
            for times, work in ((ours, transfer), (calls, call), (commits, commit)):
                times += [rig.seconds(work) for _ in range(TRANSFERS // 10)]
    parts = statistics.median(calls), rig.verification_seconds(), statistics.median(commits)
    median = statistics.median(ours)
    floor = "empty call {} + verification {} + synced commit {}".format(*map(rig.milliseconds, parts))
    return [
        Row(
            "One signed transfer alone, median",
            rig.milliseconds(median),
            floor,
            f"{median / sum(parts):.2f} times",
            "at most 2 times",
            median <= 2 * sum(parts),
        ),
        Row("One signed transfer alone, p99", rig.milliseconds(statistics.quantiles(ours, n=100)[-1])),
    ]


def _while_burning(server: Server, customer: Customer) -> list[Row]:
    check = health_pb2_grpc.HealthStub(server.client.connection.channel).Check
    asks = {
        "A resource read": lambda: server.client.resource(customer.address, BALANCE),
        "A health check": lambda: check(health_pb2.HealthCheckRequest()),
    }
    times: dict[str, list[float]] = {name: [] for name in asks}
    idle = {name: statistics.median(rig.seconds(ask) for _ in range(50)) for name, ask in asks.items()}
    spins = [customer.sign(call=bank_call("spin")) for _ in range(3)]
    with ThreadPoolExecutor(1) as thread:
        burning = thread.submit(server.client.submit_batch, spins)
        while not burning.done():
            for name, ask in asks.items():
                times[name].append(rig.seconds(ask))
    if any(receipt.status != "out_of_gas" for receipt in burning.result()):
        raise RuntimeError("an endless loop did not run out of gas")
    return [
        Row(
            f"{name} while a transaction burns its gas cap, median and worst",
            f"{rig.milliseconds(statistics.median(times[name]))}, {rig.milliseconds(max(times[name]))}",
            f"when idle: {rig.milliseconds(idle[name])}",
        )
        for name in asks
    ]


def _start(server: Server, customer: Customer) -> Row:
    def start_and_ask() -> None:
        server.start()
        server.client.account(customer.address)

    def import_only() -> None:
        subprocess.run([sys.executable, "-c", "import grpc, sqlalchemy"], check=True, env=clean_environment())

    ours, floors = [], []
    for _ in range(STARTS):
        server.stop()
        floors.append(rig.seconds(import_only))
        ours.append(rig.seconds(start_and_ask))
    median, floor = statistics.median(ours), statistics.median(floors)
    beside = f'`python -c "import grpc, sqlalchemy"`: {rig.milliseconds(floor)}'
    ratio = median / floor
    return Row(
        "Start to first answer, median",
        rig.milliseconds(median),
        beside,
        f"{ratio:.2f} times",
        "at most 2 times",
        ratio <= 2,
    )


@contextmanager
def _empty_call() -> Iterator[Callable[[], object]]:
    pipe = subprocess.PIPE
    with (
        subprocess.Popen([sys.executable, "-c", EMPTY_SERVER], stdin=pipe, stdout=pipe) as process,
        grpc.insecure_channel(f"127.0.0.1:{int(process.stdout.readline())}") as channel,
    ):
        call = channel.unary_unary("/Empty/Call")
        yield lambda: call(b"")


@contextmanager
def _synced_commit(path: Path) -> Iterator[Callable[[], object]]:
    with closing(sqlite3.connect(path, isolation_level=None)) as connection:
        connection.executescript(
            "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; CREATE TABLE rows (value)"
        )
        yield lambda: connection.execute("INSERT INTO rows VALUES (1)")
