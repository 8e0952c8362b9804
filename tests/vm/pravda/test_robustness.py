"""A seeded sample of what tests/campaigns/fuzz_pravda.py does at length."""

import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.outside_data import REPOSITORY
from tests.vm.pravda import robustness
from tests.vm.pravda.strategies import primitives, values
from txkiln_vm.pravda.bytecode import Instruction
from txkiln_vm.pravda.data.binary import encode
from txkiln_vm.pravda.opcodes import Inline, Opcode

TOKEN = REPOSITORY / "examples/pravda_token"
PLAIN_OPCODES = [opcode for opcode in Opcode if opcode.inline is Inline.NOTHING]


def damaged(data, seed):
    chance = random.Random(seed)
    start = chance.randrange(len(data))
    return data[:start] + chance.randbytes(chance.randrange(3)) + data[start + chance.randrange(3) :]


@given(values, st.integers())
def test_a_damaged_value_is_read_or_refused(value, seed):
    robustness.check_data(damaged(encode(value), seed))


@given(st.text('[]{}(),:."#x0123456789e-+\\ intutf8', max_size=20))
def test_any_argument_is_read_or_rejected(text):
    robustness.check_argument(text.encode())


@pytest.mark.parametrize(
    ("name", "check"), [("token.asm", robustness.check_source), ("token.pravda", robustness.check_code)]
)
def test_a_damaged_program_is_run_or_refused(name, check):
    for seed in range(40):
        check(damaged((TOKEN / name).read_bytes(), seed))


@settings(max_examples=40)
@given(values, primitives, primitives)
def test_every_instruction_ends_in_a_receipt_on_any_operands(first, second, third):
    operands = (
        Instruction(Opcode.NEW, first),
        Instruction(Opcode.PUSH, second),
        Instruction(Opcode.PUSH, third),
    )
    for opcode in PLAIN_OPCODES:
        robustness.check_execution(b"".join(each.encode() for each in (*operands, Instruction(opcode))))
