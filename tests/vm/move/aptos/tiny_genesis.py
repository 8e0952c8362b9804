"""A genesis file of our own tiny framework, and a way to call its natives directly."""

import functools
from pathlib import Path

import pytest

from tests.support.aptos_ledger import AptosLedger
from txkiln_vm.addresses import address_bytes
from txkiln_vm.errors import Abort
from txkiln_vm.move.bcs import sequence, sized
from txkiln_vm.move.format.reader import read_module
from txkiln_vm.move.type_tags import encode_module_id, encode_struct_tag, encode_type_tag, parse_type
from txkiln_vm.move.types import ModuleId
from txkiln_vm.session import Session
from txkiln_vm.state import Workspace
from txkiln_vm.transactions import Block, Target, Transaction, Transfer

MODULES = Path(__file__).parent / "tiny_framework/build/TinyFramework/bytecode_modules"
CONTRACTS = Path(__file__).parent / "contracts/build/Contracts/bytecode_modules"
PROBES = {name: (MODULES / f"{name}.mv").read_bytes() for name in ("probe", "wallet")}
SENDER = 0xAA


def write(address, path, value):
    """The creation of a value under an access path."""
    return b"\0" + address_bytes(address) + sized(path) + b"\0" + sized(value)


def code_write(code):
    name = read_module(code).id
    return write(name.address, b"\0" + encode_module_id(name), code)


def resource_write(address, type_, value):
    return write(address, b"\1" + encode_struct_tag(parse_type(type_)), value)


def module_event(type_, data):
    return b"\1" + encode_type_tag(parse_type(type_)) + sized(data)


def genesis_bytes(writes, events=()):
    return b"\1\0\0" + sequence(writes) + sequence(events)


@functools.cache
def tiny_genesis(without=()):
    """Without the probes, which tests publish. Its chain id is 14."""
    paths = [path for path in sorted(MODULES.glob("*.mv")) if path.stem not in (*PROBES, *without)]
    writes = [code_write(path.read_bytes()) for path in paths]
    return genesis_bytes([*writes, resource_write(1, "0x1::chain_id::ChainId", b"\x0e")])


class TinyLedger(AptosLedger):
    """The probes are published at 0xbe, and SENDER has a million."""

    def __init__(self, interpret=False):
        super().__init__(tiny_genesis(), interpret)
        self.machine = self.executor.engine("move").machine
        self.fund(SENDER, 1_000_000)
        self.fund(0xBE, 0)
        assert self.publish("move", PROBES.values(), signers=[0xBE]).failure is None

    def function(self, name, *types):
        """Inside `run`. A name with no address is at 0x1."""
        target = Target.parse(name if name.startswith("0x") else "0x1::" + name)
        module = ModuleId(target.address, target.module)
        return self.machine.resolve(module, target.function, tuple(map(parse_type, types)))

    def run(self, work, signers=(SENDER,), gas=100_000, block=None, payload=None, **fields):
        """`work(call)` is one transaction's code. `call(name, *values, types=...)` takes run-time values."""

        def call(name, *arguments, types=()):
            values = [bytearray(each) if isinstance(each, bytes) else each for each in arguments]
            results = self.machine.call(self.function(name, *types), values)
            return results[0] if len(results) == 1 else tuple(results) or None

        transaction = Transaction(payload or Transfer(0, 0), tuple(signers), **fields)
        self.session = Session(transaction, block or Block(), Workspace(self.state), gas, not signers)
        result = self.machine.run(self.session, lambda: work(call))
        self.state.apply(self.session.state.writes)
        return result

    def native(self, name, *arguments, types=(), **options):
        return self.run(lambda call: call(name, *arguments, types=types), **options)


def string(text):
    return [bytearray(text.encode())]


def abort_code(action, *arguments, **options):
    with pytest.raises(Abort) as raised:
        action(*arguments, **options)
    return raised.value.code
