"""Hostile programs end in a defined error within 1 GiB. benchmarks/pravda.py times them."""

import pytest

from tests.vm.pravda.exhaustion import LOOPS, RUNAWAYS, forever, run_case, run_under_memory_cap
from tests.vm.pravda.scripts import PravdaLedger, error
from txkiln_vm.executor import Executor, Rules


@pytest.fixture(scope="module")
def runaways():
    return run_under_memory_cap(RUNAWAYS)


@pytest.mark.parametrize("name", RUNAWAYS)
def test_a_runaway_ends_in_its_error_under_the_default_cap(runaways, name):
    assert runaways[name]["error"] == RUNAWAYS[name].error


@pytest.mark.parametrize("name", LOOPS)
def test_every_kind_of_work_runs_out_of_watts(name):
    assert run_case(name, max_gas=10_000)[0] == "OUT_OF_GAS"


def test_memory_is_bounded_however_high_the_gas_cap():
    ledger = PravdaLedger(Executor(Rules(gas_caps={"pravda": 10**12})))
    assert error(ledger.run(forever("push 1000000 push 5 new_array"))) == "MEMORY_LIMIT"
