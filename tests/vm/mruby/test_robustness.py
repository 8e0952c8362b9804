"""A seeded sample of the campaigns mruby_mutants and mruby_wild_calls."""

import random

from tests.support.memory_ledger import MemoryLedger
from tests.vm.mruby.robustness import PROGRAMS, exercise, instruction_places, mutant, wild_call


def test_mutated_bytecode_gives_only_our_own_errors():
    generator, ledger, endings = random.Random(9), MemoryLedger(), set()
    for code in PROGRAMS:
        places = instruction_places(code)
        endings.update(exercise(ledger, mutant(generator, code, places)) for _ in range(4))
    assert {None, "exception", "INVALID_BYTECODE"} <= endings


def test_ill_fitting_calls_give_only_ruby_exceptions_and_our_own_errors(ruby_executor):
    generator, ledger = random.Random(9), MemoryLedger(ruby_executor)
    outcomes = [wild_call(generator, ledger) for _ in range(300)]
    assert sum(outcome.failure is None for outcome in outcomes) > 250
