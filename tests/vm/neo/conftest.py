import pytest

from tests.support.memory_ledger import MemoryLedger


@pytest.fixture
def ledger():
    return MemoryLedger()
