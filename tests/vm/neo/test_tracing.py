"""A trace changes nothing, and its calls nest as the frames do."""

from tests.vm.neo.contracts import observe, rich_ledger
from tests.vm.neo.host_cases import CASES


class Calls:
    def __init__(self):
        self.open, self.entered, self.writes = [], [], []

    def enter(self, module, function, arguments, gas):
        self.open.append(function)
        self.entered.append("/".join(self.open))

    def leave(self, results, gas):
        self.open.pop()

    def step(self, offset, instruction, gas):
        assert self.open

    def access(self, key, write):
        if write:
            self.writes.append(self.open[-1])


def test_a_traced_run_gives_the_same_outcome_and_closes_its_calls():
    ledger = rich_ledger()
    for name, script in CASES.items():
        traced = ledger.script("neo", script, tracer=(calls := Calls()), commit=False)

        assert observe(ledger, traced) == observe(ledger, ledger.script("neo", script, commit=False)), name
        assert traced.failure or not calls.open, name


def test_calls_nest_through_contracts_and_an_exception():
    rich_ledger().script("neo", CASES["a caught exception undoes the callee"], tracer=(calls := Calls()))

    assert calls.entered[-4:] == ["main/main", "main/main/fail", "main/main/fail/write", "main/main/read"]
    assert calls.writes[-1] == "write"
