"""A trace shows calls, steps and storage, and changes nothing."""

from pathlib import Path

import pytest

from tests.support.memory_ledger import MemoryLedger


class Notes:
    def __init__(self):
        self.calls, self.gas, self.accesses, self.depth = [], [], [], 0

    def enter(self, module, function, arguments, gas):
        self.calls.append((self.depth, module, function, list(arguments)))
        self.depth += 1
        self.gas.append(gas)

    def leave(self, results, gas):
        self.depth -= 1
        self.gas.append(gas)

    def step(self, offset, instruction, gas):
        assert self.depth > 0
        self.gas.append(gas)

    def access(self, key, write):
        self.accesses.append((key, write))


@pytest.mark.parametrize("name", ["control_flow", "generators", "closures"])
def test_tracing_changes_neither_output_nor_gas_and_every_call_ends(ruby_executor, name):
    code, notes = (Path(__file__).parent / f"programs/{name}.mrb").read_bytes(), Notes()
    plain, traced = (
        MemoryLedger(ruby_executor).script("mruby", code, tracer=tracer) for tracer in (None, notes)
    )
    assert (traced.logs, traced.gas_used) == (plain.logs, plain.gas_used)
    assert (notes.depth, notes.gas[-1], notes.gas) == (0, traced.gas_used, sorted(notes.gas))


def test_a_trace_follows_a_call_into_another_contract(ledger):
    notes = Notes()
    ledger.call("0xa::Probe::chain", "call", "0xb::Probe", "count", tracer=notes)
    assert [call for call in notes.calls if not call[2].startswith("<")] == [
        (0, "0xa::Probe", "chain", ["call", ["0xb::Probe", "count"]]),
        (1, "0xb::Probe", "count", []),
    ]
    assert notes.accesses[-2:] == [((0xB, "mruby:Probe", b"count"), write) for write in (False, True)]
