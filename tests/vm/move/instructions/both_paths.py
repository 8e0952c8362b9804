"""Runs everything on the interpreter and on the compiled path, and fails unless they agree exactly."""

import re
from unittest import mock

from tests.support.memory_ledger import MemoryLedger
from txkiln_vm.executor import Executor, Rules
from txkiln_vm.move.assembly.assembler import assemble, assemble_all
from txkiln_vm.move.format.writer import write_binary
from txkiln_vm.move.prices import GAS_SCALE
from txkiln_vm.move.runtime import machine
from txkiln_vm.registry import ENGINES

MODULE = "0x66::m"


def expand(text):
    """In tests, `;` stands for a new indented line."""
    return re.sub(r"; *", "\n    ", text)


def observed(outcome):
    failure = outcome.failure
    ending = failure and (failure.name, failure.code, failure.message, failure.stack)
    return outcome.status, ending, list(outcome.results), outcome.writes, outcome.events, outcome.gas_used


def plain(json):
    """A result with its integers as numbers, whatever their width."""
    if isinstance(json, list):
        return list(map(plain, json))
    if isinstance(json, dict):
        return {key: plain(value) for key, value in json.items()}
    return int(json) if isinstance(json, str) and re.fullmatch(r"-?\d+", json) else json


def results(outcome):
    assert outcome.failure is None, str(outcome.failure)
    return [plain(result.json) for result in outcome.results]


def status_name(outcome):
    """Aptos's name for how it failed, or None."""
    return outcome.failure and ("ABORTED" if outcome.status == "aborted" else outcome.failure.name)


def ending(outcome):
    """How and where an execution failed: its status, code, function and offset."""
    failure = outcome.failure
    assert failure is not None, outcome.results
    return status_name(outcome), failure.code, failure.location.function, failure.location.offset


class BothPaths:
    """Gas is counted in the meter's own unit, a millionth of a receipt's, so that no difference hides."""

    def __init__(self, source=""):
        rules = Rules(gas_caps={"move": ENGINES["move"].gas_cap * GAS_SCALE})
        self.ledgers = [MemoryLedger(Executor(rules, interpret)) for interpret in (True, False)]
        self.modules = {}
        if source:
            self.publish(source)

    def each(self, action):
        with mock.patch.object(machine, "GAS_SCALE", 1):
            interpreted, compiled = map(action, self.ledgers)
        for expected, found in zip(observed(interpreted), observed(compiled), strict=True):
            assert found == expected, f"interpreted: {expected}\ncompiled: {found}"
        return compiled

    def publish(self, source):
        """Text that does not begin with its own `module` line is the body of 0x66::m."""
        header = "" if source.lstrip().startswith("module") else f"module {MODULE}\n"
        for binary in assemble_all(expand(header + source), self.modules.get):
            assert results(self.try_publish(binary))

    def try_publish(self, binary, commit=True):
        codes, signers = [write_binary(binary)], [binary.id.address]
        outcome = self.each(lambda ledger: ledger.publish("move", codes, signers=signers, commit=commit))
        if commit and not outcome.failure:
            self.modules[binary.id] = binary
        return outcome

    def call(self, function, *arguments, signers=(), **options):
        """With no signer this is a view, which gives results and keeps no write."""
        target = function if "::" in function else f"{MODULE}::{function}"
        return self.each(lambda ledger: ledger.call(target, *arguments, signers=signers, **options))

    def script(self, source, *arguments, **options):
        code = write_binary(assemble(expand(source), self.modules.get))
        return self.each(lambda ledger: ledger.script("move", code, *arguments, **options))

    def stored(self, address, type_):
        return self.ledgers[0].state.get((address, type_, b""))


def run(code, returns="", declarations=""):
    """Run a list of instructions as the function `f`, which returns what they leave."""
    return BothPaths(f"{declarations}\npublic fun f(): ({returns}); {code}; ret").call("f")
