"""The compiled path leaves what the interpreter leaves: results, failures, gas, steps and references."""

import builtins
from pathlib import Path

import pytest

from tests.vm.neo.both_paths import compare, compare_on_operands
from tests.vm.neo.contracts import Files, observe, rich_ledger, script
from tests.vm.neo.random_scripts import random_script
from txkiln_vm.neo.compiler import regions
from txkiln_vm.neo.compiler.rules import RULES
from txkiln_vm.neo.format.opcodes import Form

BENCHMARKS = Path(__file__).parents[3] / "benchmarks/neo_contracts"
PLAIN = [op for op in RULES if op.needs and op.form is Form.NONE]


@pytest.mark.parametrize("op", PLAIN, ids=lambda op: op.name)
def test_each_instruction_agrees_on_operands_of_every_kind(op):
    assert compare_on_operands(op, 5 if op.needs > 1 else 1)


def test_random_loops_agree():
    assert sum(compare(random_script(seed, 12), 1 + seed % 3) for seed in range(120)) > 5000


@pytest.mark.parametrize(
    "source",
    [
        "again: PUSH1 | NOP | JMP again",
        "NEWARRAY0 | again: DUP | PUSH1 | APPEND | JMP again",
        "again: NOP | CALL again",
        "again: PUSH1 | PUSH1 | INITSLOT 5 2 | CALL again",
        "PUSH1 | again: DUP | ADD | JMP again",
        "PUSH 2000 | NEWARRAY | UNPACK | again: DROP | NOP | JMP again",
        "again: NOP | INITSLOT 1 0 | JMP again",
    ],
)
def test_a_limit_is_met_at_the_same_instruction(source):
    compare(script(source))


@pytest.mark.parametrize(
    ("name", "method", "size", "expected"),
    [
        ("compute", "collatz", 30, 441),
        ("compute", "fibonacci", 15, 610),
        ("arrays", "sort", 60, None),
        ("arrays", "tally", 2, None),
    ],
)
def test_compiled_contracts_agree(name, method, size, expected):
    files, seen = Files.read(BENCHMARKS / f"{name}.nef"), []
    for ledger in (rich_ledger(), rich_ledger(interpret=True)):
        files.publish(ledger)
        seen += [observe(ledger, ledger.view(f"{files.address}::{method}", size)) for _ in range(2)]
    assert seen == [seen[0]] * 4
    assert seen[0]["state"] == "HALT"
    assert expected is None or seen[0]["stack"] == [{"type": "Integer", "value": str(expected)}]


def test_generated_code_holds_no_text_of_the_script_and_sees_no_builtins(monkeypatch, ledger):
    made = []

    def record(code, namespace):
        made.append((code, namespace))
        builtins.exec(code, namespace)

    monkeypatch.setattr(regions, "exec", record, raising=False)
    ledger.script("neo", script('PUSH 500 | again: PUSH "import os" | DROP | DEC | DUP | JMPIF again'))

    [(code, namespace)] = made
    assert namespace["__builtins__"] == {}
    assert all(constant is None or isinstance(constant, int) for constant in code.co_consts[0].co_consts)
