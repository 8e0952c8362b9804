"""A seeded sample of tests/campaigns/move_paths.py."""

import re
from unittest import mock

import pytest

from tests.vm.move.programs.trials import trial
from txkiln_vm.move.compiler.source import Source

SAMPLES = {
    "typed": (6, set()),
    "tangled": (30, {"ARITHMETIC_ERROR", "ABORTED", "CALL_STACK_OVERFLOW", "EXECUTION_STACK_OVERFLOW"}),
    "stored": (4, {"ABORTED"}),
    "woven": (15, {"RUNTIME_DISPATCH_ERROR"}),
}
# What each of the translator's techniques leaves in the Python that it writes.
TECHNIQUES = {
    "a real loop": r"\bbreak\b",
    "a jump by label": r"if label0 ==",
    "the dispatch loop": r"block = 0",
    "an inlined call": r"\bl1_\d",
    "a boxed local": r"l0_\d = \[l0_\d\]",
    "a parked operand": r"\bs0_0 =",
    "the guarded translation": r"if height >",
}


@pytest.mark.parametrize("kind", SAMPLES)
def test_the_paths_agree_however_a_program_ends(kind):
    count, failures = SAMPLES[kind]
    with mock.patch.object(Source, "build", autospec=True, side_effect=Source.build) as build:
        endings = {ending for seed in range(count) for ending in trial(kind, seed)}
    assert endings >= {None, "OUT_OF_GAS", *failures}
    if kind == "tangled":
        written = "\n".join(line.text for call in build.call_args_list for line in call.args[0].lines)
        assert [name for name, pattern in TECHNIQUES.items() if not re.search(pattern, written)] == []
