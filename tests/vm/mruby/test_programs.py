"""Ordinary programs, and a call of each core method, print what mruby 4.0.0 printed for them."""

from pathlib import Path

import pytest

from tests.support.memory_ledger import MemoryLedger
from tests.support.outside_data import outside
from tests.vm.mruby.oracle import split_lines

PROGRAMS = sorted(path.with_suffix(".mrb") for path in Path(__file__).parent.glob("*/*.txt"))


@pytest.mark.parametrize("program", PROGRAMS, ids=lambda path: path.stem)
def test_a_program_prints_what_mruby_prints(program):
    outcome = MemoryLedger().script("mruby", program.read_bytes())
    assert outcome.failure is None
    assert outcome.logs == split_lines(program.with_suffix(".txt").read_bytes())


def test_the_token_scenario_prints_what_mruby_prints():
    outcome = MemoryLedger().script("mruby", outside("mruby/scenario.mrb").read_bytes())
    assert outcome.logs == split_lines(outside("mruby/scenario.expected.txt").read_bytes())
