import pytest

from tests.vm.pravda.scripts import PravdaLedger


@pytest.fixture
def ledger():
    return PravdaLedger()
