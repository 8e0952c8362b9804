import pytest

from tests.vm.move.aptos.tiny_genesis import TinyLedger
from txkiln_vm.state import MemoryState


def _rewound(ledger, first):
    """Back at its first state, with its code still loaded."""
    ledger.state, ledger.version = MemoryState(first), 1
    return ledger


@pytest.fixture(scope="session")
def tiny_ledgers():
    ledgers = TinyLedger(), TinyLedger(interpret=True)
    return ledgers, dict(ledgers[0].state.values)


@pytest.fixture
def ledger(tiny_ledgers):
    return _rewound(tiny_ledgers[0][0], tiny_ledgers[1])


@pytest.fixture(params=[0, 1], ids=["compiled", "interpreted"])
def either_ledger(request, tiny_ledgers):
    return _rewound(tiny_ledgers[0][request.param], tiny_ledgers[1])
