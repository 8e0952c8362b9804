"""What the service's benchmarks share: a bank on a signed-only server, a load, and the floors."""

import itertools
import time
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

from nacl.signing import SigningKey

from benchmarks.table import best_seconds
from tests.support.bank_load import Customer, publications
from tests.support.servers import Server
from txkiln.ledger.ledger import Ledger
from txkiln.ledger.settings import Settings
from txkiln.v1 import ledger_pb2, receipt_pb2
from txkiln.v1.transaction_pb2 import SignedTransaction
from txkiln_storage.location import Location
from txkiln_storage.upgrade import open_database

WORKLOAD_BANK = Path(__file__).parent / "move/workloads/build/Workloads/bytecode_modules"
BATCH_SIZE = 500
BATCHES_IN_FLIGHT = 4


def found_bank(location: str, modules: Path = WORKLOAD_BANK) -> None:
    """The code is published by impersonation. The servers that are measured then run without --dev."""
    with closing(Ledger(open_database(Location.parse(location)), Settings(dev=True))) as ledger:
        for publication in publications(modules):
            if failure := ledger.submit(publication).outcome.failure:
                raise failure


def open_accounts(server: Server, count: int) -> list[Customer]:
    customers = [Customer(index) for index in range(count)]
    send([server], [batches(customer.open() for customer in customers)])
    return customers


def batches(transactions: Iterable[SignedTransaction]) -> list[bytes]:
    """Signed and serialized before the clock starts."""
    remaining = iter(transactions)
    chunks = iter(lambda: list(itertools.islice(remaining, BATCH_SIZE)), [])
    return [ledger_pb2.ExecuteBatchRequest(transactions=chunk).SerializeToString() for chunk in chunks]


def send(
    servers: Sequence[Server], loads: Sequence[list[bytes]], in_flight: int = BATCHES_IN_FLIGHT
) -> float:
    """Each server gets its own load. Returns transactions a second, having checked that all succeeded."""
    start = time.perf_counter()
    with ThreadPoolExecutor(len(servers)) as threads:
        answers = list(threads.map(_send, servers, loads, itertools.repeat(in_flight)))
    seconds = time.perf_counter() - start
    endings = [ending for responses in answers for response in responses for ending in response.endings]
    for ending in endings:
        if ending.receipt.status != receipt_pb2.STATUS_SUCCESS:
            raise RuntimeError(f"a transaction did not succeed: {ending}")
    return len(endings) / seconds


def verification_seconds() -> float:
    """Of one Ed25519 signature, on one core."""
    key = SigningKey.generate()
    signed, verify = key.sign(bytes(200)), key.verify_key.verify
    return best_seconds(lambda: [verify(signed) for _ in range(1_000)]) / 1_000


def seconds(work: Callable[[], object]) -> float:
    return best_seconds(work, repeats=1)


def milliseconds(seconds: float) -> str:
    return f"{seconds * 1000:.{0 if seconds >= 0.1 else 1 if seconds >= 0.01 else 2}f} ms"


def _send(server: Server, load: list[bytes], in_flight: int) -> list[ledger_pb2.ExecuteBatchResponse]:
    execute = server.client.connection.channel.unary_unary(
        "/txkiln.v1.Ledger/ExecuteBatch", response_deserializer=ledger_pb2.ExecuteBatchResponse.FromString
    )
    with ThreadPoolExecutor(in_flight) as threads:
        return list(threads.map(execute, load))
