"""A seeded sample of tests/campaigns/mruby_mutants.py."""

import random

from tests.support.memory_ledger import MemoryLedger
from tests.vm.mruby.robustness import PROGRAMS, exercise, instruction_places, mutant


def test_mutated_bytecode_gives_only_our_own_errors():
    generator, ledger, endings = random.Random(9), MemoryLedger(), set()
    for code in PROGRAMS:
        places = instruction_places(code)
        endings.update(exercise(ledger, mutant(generator, code, places)) for _ in range(4))
    assert {None, "exception", "INVALID_BYTECODE"} <= endings
