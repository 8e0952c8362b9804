"""Endless scripts stop at the step limit. tests/campaigns/neo_runaways.py times them under the real one."""

import pytest

from tests.vm.neo.runaways import runaways
from txkiln_vm.errors import Status
from txkiln_vm.neo import machine

RUNAWAYS = {name: prepare for name, prepare in runaways() if not name.startswith(("cold", "many"))}


@pytest.mark.parametrize("name", RUNAWAYS)
def test_a_runaway_ends_out_of_gas(ledger, monkeypatch, name):
    run = RUNAWAYS[name](ledger)
    monkeypatch.setattr(machine, "step_limit", lambda gas: 100_000)

    outcome = run()

    assert (outcome.status, outcome.gas_used) == (Status.OUT_OF_GAS, outcome.gas_limit)
    assert "step limit" in outcome.failure.message
