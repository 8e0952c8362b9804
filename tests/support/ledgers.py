"""Ledgers in this process, as fixtures that a conftest.py imports. Each test runs on both databases."""

import threading
from contextlib import ExitStack, closing, contextmanager

import pytest

from tests.support.bank_load import BALANCE, publications
from tests.support.databases import KINDS, empty_database
from txkiln.ledger.genesis import Founding
from txkiln.ledger.ledger import Ledger
from txkiln.ledger.settings import Settings
from txkiln.ledger.verification import verify
from txkiln_storage.location import Location
from txkiln_storage.upgrade import open_database


@pytest.fixture(params=KINDS)
def location(request):
    with empty_database(request.param) as empty:
        yield empty


@pytest.fixture
def open_ledger(location):
    """Each call is one more server on the test's database."""
    with ExitStack() as stack:
        yield lambda **options: stack.enter_context(ledger_at(options.pop("location", location), **options))


def ledger_at(location, founding=None, dev=True, **settings):
    database = open_database(Location.parse(location))
    try:
        return closing(Ledger(database, Settings(dev=dev, **settings), founding or Founding()))
    except BaseException:
        database.close()
        raise


def with_bank(ledger, *customers):
    for transaction in (*publications(), *(customer.open() for customer in customers)):
        assert ledger.submit(transaction).outcome.failure is None
    return ledger


def bank_balance(ledger, customer, version=None):
    with ledger.reading(version) as reader:
        return int.from_bytes(reader.state.get((customer.address, BALANCE, b"")), "little")


def account(ledger, address, version=None):
    with ledger.reading(version) as reader:
        return reader.account(address)


def first_difference(location, **options):
    """None if the ledger verifies."""
    with closing(open_database(Location.parse(location), create=False)) as database:
        return verify(database, **options).difference


@contextmanager
def sequencer_held(ledger):
    """What is submitted meanwhile stays in the queue."""
    held, release = threading.Event(), threading.Event()
    ledger._sequencer.enqueue(lambda: (held.set(), release.wait()))
    held.wait()
    try:
        yield
    finally:
        release.set()
