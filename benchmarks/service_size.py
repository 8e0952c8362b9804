"""What a ledger's size costs: transfers on a million transactions, and a revert among 100,000 resources.

The long history is written straight to the store, since running it would take minutes. Its entries
have the requests, writes and events of real transfers, but not their signatures.
"""

import hashlib
import random
import statistics
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from itertools import islice

import psutil

from benchmarks import service_rig as rig
from benchmarks.table import Row
from tests.support.bank_load import BALANCE, MODULES, OPENING_BALANCE, PAID, Customer, transfers
from tests.support.databases import empty_database
from tests.support.servers import Server
from txkiln.ledger.envelopes import open_envelope
from txkiln.ledger.group import Chain
from txkiln.ledger.records import Record
from txkiln_storage.location import Location
from txkiln_storage.upgrade import open_database
from txkiln_storage.writer import Writer
from txkiln_vm.accounts import Account, write_account
from txkiln_vm.addresses import address_bytes
from txkiln_vm.outcome import Event, Outcome
from txkiln_vm.state import MemoryState, Workspace

LARGE_ACCOUNTS = 100_000
ENTRIES_FOR_AN_ACCOUNT = 10
TRANSFERS_IN_ROUND = 20_000
COLD_ROUNDS, WARM_ROUNDS = LARGE_ACCOUNTS // TRANSFERS_IN_ROUND, 5
REVERTS = 30


def measure() -> list[Row]:
    customers = [Customer(index) for index in range(LARGE_ACCOUNTS)]
    few = [Customer(index) for index in range(LARGE_ACCOUNTS // 10)]
    with _serving(few) as small, _serving(customers) as large:
        # They take turns, so that a slow spell of the machine falls on both.
        rounds = [(small(), large()) for _ in range(COLD_ROUNDS + WARM_ROUNDS)]
    megabytes = max(ours[1] for _, ours in rounds)
    rates = [(tenth[0], ours[0]) for tenth, ours in rounds]
    small_first, first = rates[0]
    small_later, later = map(statistics.median, zip(*rates[COLD_ROUNDS:], strict=True))
    work = "Transfers on 1,000,000 transactions and 100,000 accounts"
    return [
        _comparison(f"{work}, the first 20,000 after a start", first, small_first),
        _comparison(f"{work}, once every account has sent one", later, small_later),
        Row(
            "The server's memory meanwhile", f"{megabytes:.0f} MB", target="under 400 MB", met=megabytes < 400
        ),
        *(_revert(customers[: count // 2], count) for count in (100, 100_000)),
    ]


def _comparison(work: str, rate: float, small: float) -> Row:
    beside = f"on a tenth of that: {small:,.0f} a second"
    return Row(
        work, f"{rate:,.0f} a second", beside, f"{rate / small:.0%}", "at least 80%", rate >= 0.8 * small
    )


@contextmanager
def _serving(customers: list[Customer]) -> Iterator[Callable[[], tuple[float, float]]]:
    """Gives a function that sends a round, and returns the rate and the server's megabytes."""
    with empty_database("sqlite") as location:
        _write_history(location, customers, ENTRIES_FOR_AN_ACCOUNT)
        with Server(db=location, dev=False) as server:
            source, process = transfers(customers, customers), psutil.Process(server.process.pid)

            def send_round() -> tuple[float, float]:
                rate = rig.send([server], [rig.batches(islice(source, TRANSFERS_IN_ROUND))])
                return rate, sum(one.memory_info().rss for one in (process, *process.children())) / 1e6

            yield send_round


def _revert(customers: list[Customer], resource_count: int) -> Row:
    """A customer has two resources: an account and a balance."""
    with empty_database("sqlite") as location:
        _write_history(location, customers, 1)
        with Server(db=location) as server:
            client, times = server.client, []
            snapshot, ten = client.dev.snapshot(), list(islice(transfers(customers, customers), 10))
            for _ in range(REVERTS):
                if not all(client.submit(transfer).ok for transfer in ten):
                    raise RuntimeError("a transfer failed")
                times.append(rig.seconds(lambda: client.dev.revert(snapshot)))
    median = statistics.median(times)
    work = f"A revert after ten transactions, among {resource_count:,} resources, median"
    return Row(work, rig.milliseconds(median), target="under 20 ms", met=median < 0.02)


def _write_history(location: str, customers: list[Customer], entries_each: int) -> None:
    rig.found_bank(location, MODULES)
    choices, request = random.Random(0), open_envelope(customers[0].pay(customers[0], 1)).request
    with closing(open_database(Location.parse(location))) as database, closing(Writer(database)) as writer:
        for number in range(entries_each):
            with writer.locked() as head:
                chain = Chain(head, head.timestamp_microseconds)
                for sender in customers:
                    outcome = _transfer(sender.address, choices.choice(customers).address, number)
                    digest = hashlib.sha256(b"%d" % chain.next_version).digest()
                    place = chain.next_version, head.timestamp_microseconds
                    chain.add(Record(*place, request, outcome, digest, sender.address, number))
                    chain.sealed()
                writer.append(chain.sealed(), chain.head())
    for customer in customers:
        customer.sequence_number = entries_each


def _transfer(sender: int, recipient: int, sequence_number: int) -> Outcome:
    state = Workspace(MemoryState())
    write_account(state, sender, Account(sequence_number + 1))
    for owner in (sender, recipient):
        state.put((owner, BALANCE, b""), OPENING_BALANCE.to_bytes(8, "little"))
    paid = Event(PAID, 0xBE, address_bytes(sender) + address_bytes(recipient) + bytes(8))
    return Outcome("move", None, 100_000, 5, (), [paid], (), state.writes, {}, set())
