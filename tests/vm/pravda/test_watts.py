"""Prices, worked out by hand from the rules in docs/pravda.md."""

import pytest

from tests.vm.pravda.scripts import PravdaLedger, address, error, results, run
from txkiln_vm.errors import Rejection, Status
from txkiln_vm.executor import Executor, Rules

MEMORY = 100
PROGRAM = 0xB

PRICES = {
    "stop": 1,
    "time": 1 + 20,
    "push 1": 1 + MEMORY,
    "push 1 push 2 mul": 3 + 10 + MEMORY,
    "push 1 push 2 lt not": 4 + 5 + 5 + MEMORY,
    "push 1 push 3 cast": 3 + 10 + MEMORY,
    'push "a" dup concat': 3 + MEMORY,
    # A use of a label is a meta record and a push. A jump lands after the label's own record.
    "jump @end @end:": 3 + 5 + MEMORY,
    "call @f stop @f: ret": 3 + 5 + 1 + 1 + MEMORY,
    "push 1 push 2 sput": 3 + 20 + 8 * (2 + 2) + MEMORY,
    "push 1 sget": 2 + 20 + MEMORY,
    "push 1 push 2 sput push 2 sdrop": 5 + 40 + 8 * 4 - 2 * 4 + MEMORY,
    "push x010203 push 9 scall": 3 + 10 + 3 * 10 + MEMORY,
    "push x push x01 push x push 1 scall": 5 + 10 + 860 + 10 + MEMORY,
    # 32 bytes an element and 256 an object, at 16 to the watt, and 6 a byte of code, less the free 250,000.
    "push 200000 push 1 new_array pop": 4 + (200_000 * 32 + 256) // 16 + 6 * 11 - 250_000 + MEMORY,
}


@pytest.mark.parametrize("source", PRICES)
def test_the_price(source):
    outcome = run(source)
    assert (outcome.failure, outcome.gas_used) == (None, PRICES[source])


def test_a_call_between_programs_costs_30_and_20_to_load(ledger):
    ledger.deploy(PROGRAM, "stop")
    assert ledger.run(f"push {address(PROGRAM)} push 0 pcall").gas_used == 3 + 30 + 20 + 1 + MEMORY


def test_publishing_costs_8_a_byte(ledger):
    assert ledger.deploy(PROGRAM, "dup dup dup").gas_used == 20 + 3 * 8


def test_a_refund_is_at_most_half_of_what_was_spent_and_only_on_success(ledger):
    ledger.deploy(
        PROGRAM, 'jumpi @put push 0 sdrop jumpi @fail stop @put: push 0 sput stop @fail: push "" throw'
    )
    results(ledger.call("0xb", "a" * 1000, True))
    dropping = 8 + 1 + 21 + 8 + MEMORY
    assert ledger.call("0xb", True, False).gas_used == dropping + 2
    assert ledger.call("0xb", False, False).gas_used == (dropping + 1) - (dropping + 1) // 2


def test_exactly_enough_watts_suffice_and_one_fewer_does_not():
    assert results(run("push 1 push 2 add", max_gas=113)) == ["int8.3"]
    outcome = run("push 1 push 2 add", max_gas=112)
    assert (outcome.status, outcome.gas_used, outcome.failure.location.offset) == (Status.OUT_OF_GAS, 112, 6)


def test_a_failure_pays_for_what_ran():
    outcome = run("push 0 push 1 div push 1")
    assert (error(outcome), outcome.gas_used) == ("ARITHMETIC_ERROR", 3 + 10 + MEMORY)


def test_a_cached_program_costs_the_same(ledger):
    ledger.deploy(PROGRAM, f"push x{'00' * 100_000} pop")
    costs = [ledger.call("0xb").gas_used for _ in range(2)]
    ledger.executor = Executor()
    assert costs == [ledger.call("0xb").gas_used] * 2
    assert costs[0] > 6 * 100_000 - 250_000


def test_an_unknown_price_list_is_refused():
    with pytest.raises(Rejection, match="no pravda price list 'watts-0'"):
        PravdaLedger(Executor(Rules(prices={"pravda": "watts-0"}))).run("stop")
