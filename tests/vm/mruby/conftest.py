from pathlib import Path

import pytest

from tests.support.memory_ledger import MemoryLedger
from txkiln_vm.executor import Executor


@pytest.fixture(scope="session")
def ruby_executor():
    """Shared, so that each file is translated once. That also tests that nothing else is kept."""
    return Executor()


@pytest.fixture
def ledger(ruby_executor):
    """With the probe's contracts at 0xa and 0xb."""
    ledger = MemoryLedger(ruby_executor)
    for address in (0xA, 0xB):
        ledger.publish(
            "mruby", [(Path(__file__).parent / "fixtures/probe.mrb").read_bytes()], signers=[address]
        )
    return ledger
