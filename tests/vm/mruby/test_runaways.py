"""Gas and limits end every program. tests/campaigns/mruby_runaways.py times these at the full cap."""

import pytest

from tests.support.memory_ledger import MemoryLedger
from tests.vm.mruby.assembling import FIXTURES

CODE = (FIXTURES / "runaways.mrb").read_bytes()
GAS_TO_SPARE = 300_000


def test_every_runaway_ends_in_a_failure_that_ruby_cannot_rescue(ruby_executor):
    ledger = MemoryLedger(ruby_executor)
    listing = ledger.script("mruby", CODE)
    assert len(listing.logs) > 100
    for name in listing.logs:
        outcome = ledger.script("mruby", CODE, name, max_gas=listing.gas_used + GAS_TO_SPARE)
        assert outcome.failure.name in ("OUT_OF_GAS", "LIMIT_EXCEEDED", "CALL_STACK_OVERFLOW"), name
        assert "ran on" not in outcome.logs


@pytest.mark.parametrize(
    ("name", "ending"),
    [
        ("long_string", "LIMIT_EXCEEDED"),
        ("large_power", "LIMIT_EXCEEDED"),
        ("large_range", "LIMIT_EXCEEDED"),
        ("recursion", "CALL_STACK_OVERFLOW"),
        ("rescued_recursion", "CALL_STACK_OVERFLOW"),
        ("recursion_in_builtins", "CALL_STACK_OVERFLOW"),
        ("recursion_in_new", "CALL_STACK_OVERFLOW"),
        ("recursion_in_fibers", "CALL_STACK_OVERFLOW"),
        ("cyclic_puts", "CALL_STACK_OVERFLOW"),
    ],
)
def test_a_limit_is_met_long_before_the_gas_cap(ruby_executor, name, ending):
    outcome = MemoryLedger(ruby_executor).script("mruby", CODE, name)
    assert (outcome.failure.name, outcome.gas_used < outcome.gas_limit // 4) == (ending, True)


def test_running_out_of_gas_uses_all_of_it_and_names_the_place(ruby_executor):
    outcome = MemoryLedger(ruby_executor).script("mruby", CODE, "rescued_loop", max_gas=3_000_000)
    assert (outcome.gas_used, outcome.failure.location.module) == (3_000_000, "script")
