"""A ledger in memory, for testing an engine with no server."""

import hashlib
import json

from txkiln_vm.executor import Executor
from txkiln_vm.state import MemoryState
from txkiln_vm.transactions import Argument, Block, Call, Encoding, Publish, Script, Target, Transaction


def argument(value):
    """Bytes go in the engine's own encoding, and anything else as JSON."""
    if isinstance(value, Argument):
        return value
    if isinstance(value, bytes):
        return Argument(Encoding.RAW, value)
    return Argument(Encoding.JSON, json.dumps(value).encode())


class MemoryLedger:
    def __init__(self, executor=None):
        self.executor = executor or Executor()
        self.state = MemoryState()
        self.version = 0

    def execute(self, payload, signers=(0xA,), tracer=None, commit=True, **fields):
        number = self.executor.accounts.read(self.state, signers[0]).sequence_number if signers else 0
        digest = hashlib.sha3_256(b"%d" % self.version).digest()
        transaction = Transaction(payload, tuple(signers), number, hash=digest, **fields)
        block = Block(self.version + 1, 1_700_000_000_000_000 + self.version, digest)
        outcome = self.executor.execute(transaction, self.state, block, tracer)
        if commit and signers:
            self.state.apply(outcome.writes)
            self.version += 1
        return outcome

    def publish(self, engine, code, *arguments, **options):
        return self.execute(Publish(engine, tuple(code), tuple(map(argument, arguments))), **options)

    def call(self, target, *arguments, types=(), **options):
        call = Call(Target.parse(target), tuple(map(argument, arguments)), tuple(types))
        return self.execute(call, **options)

    def view(self, target, *arguments, **options):
        return self.call(target, *arguments, signers=(), **options)

    def script(self, engine, code, *arguments, types=(), **options):
        return self.execute(Script(engine, code, tuple(map(argument, arguments)), tuple(types)), **options)
