"""A seeded sample of what tests/campaigns/fuzz_move_parsers.py tries."""

from random import Random

import pytest

from tests.vm.move.format.robustness import PARSERS


@pytest.mark.parametrize("name", PARSERS)
def test_damaged_input_is_read_faithfully_or_refused_with_our_own_error(name):
    random, samples = Random(name), PARSERS[name].samples()
    verdicts = set()
    for _ in range(400):
        data = bytearray(random.choice(samples))
        at = random.randrange(len(data))
        data[at : at + random.choice([0, 1, 1, 1, 2])] = random.choice([random.randbytes(1), b"\1", b""])
        verdicts.add(PARSERS[name].check(bytes(data)))
    assert verdicts == {True, False}
