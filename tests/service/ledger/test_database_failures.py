"""A failed commit gives no receipt and leaves no stale cache, and the server recovers by itself."""

import resource
import sys
from contextlib import closing

import pytest
from grpc_health.v1 import health_pb2, health_pb2_grpc

from tests.support.bank_load import Customer
from tests.support.databases import embedded_postgres, run_sql
from tests.support.ledgers import account, first_difference
from tests.support.relay import Relay
from tests.support.servers import Server
from txkiln.client import Unavailable as NoAnswer
from txkiln.ledger.records import Record
from txkiln.v1.transaction_pb2 import Transfer
from txkiln_storage.errors import CommitUncertain, Unavailable

on_postgres = pytest.mark.parametrize("location", ["postgres"], indirect=True)
# One transaction is committed by its caller's thread, and many by the thread that overlaps.
alone_and_in_groups = pytest.mark.parametrize("count", [1, 700])


def payments(ledger, count):
    ann = Customer("ann")
    ledger.dev.fund(ann.address, count)
    return [ann.sign(transfer=Transfer(recipient="0xb", amount=1)) for _ in range(count)]


def check_each_commits_once(ledger, location, batch, first_endings):
    records = ledger.submit_batch(batch).wait()
    assert [record.sequence_number for record in records] == list(range(len(batch)))
    for first, record in zip(first_endings, records, strict=True):
        assert not isinstance(first, Record) or first.chain_hash == record.chain_hash
    assert (account(ledger, 0xB).balance, ledger.head().version) == (len(batch), len(batch) + 1)
    ledger.check_health()
    assert first_difference(location) is None


@on_postgres
@alone_and_in_groups
@pytest.mark.parametrize("delivered", [False, True])
def test_a_connection_that_is_cut_during_commit(open_ledger, location, count, delivered):
    with closing(Relay(location)) as relay:
        ledger = open_ledger(location=relay.location, gap_wait_seconds=0.1)
        batch = payments(ledger, count)
        relay.cut_next_commit(delivered)
        endings = ledger.submit_batch(batch).wait()
        assert isinstance(endings[0], CommitUncertain)
        assert (ledger.head().version > 1) == delivered
        check_each_commits_once(ledger, location, batch, endings)


@on_postgres
@alone_and_in_groups
def test_connections_that_died_while_idle_cost_no_transaction(open_ledger, location, count):
    with closing(Relay(location)) as relay:
        ledger = open_ledger(location=relay.location)
        batch = payments(ledger, count)
        relay.cut_all()
        endings = ledger.submit_batch(batch).wait()
        assert all(isinstance(ending, Record) for ending in endings)
        relay.cut_all()
        check_each_commits_once(ledger, location, batch, endings)


@on_postgres
@alone_and_in_groups
@pytest.mark.parametrize("when", ["IMMEDIATE", "DEFERRED"])
def test_postgres_reporting_a_full_disk_at_a_write_or_at_the_commit(open_ledger, location, count, when):
    ledger = open_ledger(gap_wait_seconds=0.1)
    batch = payments(ledger, count)
    run_sql(
        location, "CREATE FUNCTION fail() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RAISE disk_full; END'"
    )
    trigger = f"AFTER INSERT ON lookups DEFERRABLE INITIALLY {when} FOR EACH ROW EXECUTE FUNCTION fail()"
    run_sql(location, f"CREATE CONSTRAINT TRIGGER no_room {trigger}")
    endings = ledger.submit_batch(batch).wait()
    assert isinstance(endings[0], Unavailable)
    assert not any(isinstance(ending, Record) for ending in endings)
    with pytest.raises(Unavailable):
        ledger.check_health()
    run_sql(location, "DROP TRIGGER no_room ON lookups")
    check_each_commits_once(ledger, location, batch, endings)


def await_health(server, status):
    watch = health_pb2_grpc.HealthStub(server.client.connection.channel).Watch
    updates = watch(health_pb2.HealthCheckRequest(), timeout=60)
    assert any(update.status == getattr(health_pb2.HealthCheckResponse, status) for update in updates)
    updates.cancel()


def check_outage(server, break_database, mend_database):
    client, ann = server.client, Customer("ann")
    client.dev.fund(ann.address, 100)
    batch = [ann.sign(transfer=Transfer(recipient="0xb", amount=1)) for _ in range(100)]
    client.submit(batch[0])
    break_database()
    for part in (batch[1:2], batch[1:]):
        with pytest.raises(NoAnswer) as fault:
            client.submit_batch(part)
        assert fault.value.name == "UNAVAILABLE"
    await_health(server, "NOT_SERVING")
    mend_database()
    await_health(server, "SERVING")
    assert client.account("0xb").balance == 1
    assert [receipt.version for receipt in client.submit_batch(batch)] == list(range(2, 102))
    assert client.account("0xb").balance == 100
    assert first_difference(server.db) is None


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux can limit another process's files")
def test_sqlite_on_a_disk_that_takes_no_more():
    with Server() as server:

        def limit_files(size_bytes):
            resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (size_bytes, resource.RLIM_INFINITY))

        check_outage(server, lambda: limit_files(8_192), lambda: limit_files(resource.RLIM_INFINITY))


def test_postgres_that_is_stopped_and_started():
    with embedded_postgres() as postgres, Server(db=postgres.get_uri()) as server:
        check_outage(server, postgres.stop, postgres.start)
