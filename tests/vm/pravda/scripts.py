"""Runs assembly on a ledger in memory."""

from tests.support.memory_ledger import MemoryLedger
from txkiln_vm.pravda.assembly.assembler import assemble
from txkiln_vm.pravda.data.binary import decode
from txkiln_vm.pravda.data.json_form import to_json

SENDER = 0xA


def address(value):
    """The literal of a ledger address."""
    return f"x{value:064x}"


def shown(value):
    """The JSON of a ledger address."""
    return f"bytes.{value:064x}"


def results(outcome):
    """In Pravda's own JSON, which shows each value's type."""
    assert outcome.failure is None, outcome.failure
    return [
        result.json if result.type == "address" else to_json(decode(result.data))
        for result in outcome.results
    ]


def error(outcome):
    assert outcome.failure is not None, [result.json for result in outcome.results]
    return outcome.failure.name


class PravdaLedger(MemoryLedger):
    def run(self, source, *arguments, **options):
        return self.script("pravda", assemble(source), *arguments, **options)

    def deploy(self, owner, source, *arguments):
        return self.publish("pravda", [assemble(source)], *arguments, signers=(owner,))


def run(source, *arguments, **options):
    return PravdaLedger().run(source, *arguments, **options)
