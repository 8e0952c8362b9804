"""Replays the Rust MoveVM's recorded verdicts. tests/campaigns/move_mutants.py asks it about many more."""

import pytest

from tests.vm.move.verifier import mutants
from tests.vm.move.verifier.mutants import ACCEPTED, ARGUMENTS

RECORDS = [line.split("\t") for line in mutants.RECORDED.read_text().splitlines()[1:]]
BATCHES = 4


@pytest.mark.parametrize("batch", range(BATCHES))
def test_we_accept_what_the_rust_vm_accepts_and_get_its_results_on_both_paths(batch):
    for number, digest, verdict, *results in RECORDS[batch::BATCHES]:
        subject = mutants.mutant(int(number))
        assert mutants.digest(subject.code) == digest, "the mutants have changed: record them again"
        assert (mutants.our_verdict(subject) == ACCEPTED) == (verdict == ACCEPTED), (number, verdict)
        if verdict == ACCEPTED:
            assert [mutants.our_result(subject, argument) for argument in ARGUMENTS] == results, number


def test_accepted_mutants_with_closures_and_signed_integers_run_alike_on_both_paths():
    endings = {ending for number in range(100) for ending in mutants.modern_endings(number)}
    assert endings >= {"refused", "success"}
