"""What must hold of each parser for any bytes. The fuzzer checks it, and the tests do on a seeded sample.

Each check returns whether the bytes were accepted. Only txkiln's own errors may refuse them.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import NamedTuple

from tests.support.memory_ledger import MemoryLedger
from tests.vm.move.verifier.mutants import MODERN, seed_module, seeds
from txkiln_vm.errors import Failure, Rejection
from txkiln_vm.move import bcs, type_tags
from txkiln_vm.move.aptos.genesis import read_genesis
from txkiln_vm.move.assembly.assembler import assemble
from txkiln_vm.move.format.reader import read_binary
from txkiln_vm.move.format.writer import write_binary
from txkiln_vm.move.values import codec
from txkiln_vm.move.values.json_output import to_json
from txkiln_vm.move.verifier.bundles import check_bundle
from txkiln_vm.move.verifier.linking import link
from txkiln_vm.move.verifier.verify import verify

SCRIPT = "script\nfun main<T: drop>(x: T)\n  borrow_loc x\n  borrow_loc x\n  eq\n  pop\n  ret"
TYPE_TEXTS = [
    "vector<vector<u8>>",
    "0x1::coin::Pair<0xcafe::m::Gold, vector<i128>, signer>",
    "|&mut u64, ||(bool)|(&address, u256) has copy + drop",
]
# Each type to decode, with a value of it.
VALUES = {
    "vector<vector<u8>>": b"\2\1a\0",
    "vector<u64>": b"\1" + bytes(8),
    "vector<vector<vector<u128>>>": b"\1\1\1" + bytes(16),
    "signer": bytes(32),
    "0x5eed::modern::Numbers": b"\xff" + bytes(32) + b"\1abcd\2hi",
    "vector<0x5eed::modern::Tree<0x5eed::modern::Tree<bool>>>": b"\2\0\2" + bytes(32) + b"\1\1\2\0\1",
    "0x5eed::modern::Task": None,
}


def module_samples():
    return [*seeds().values(), write_binary(assemble(SCRIPT))]


def check_module(data):
    """Writing loses nothing that was read, and whatever verifies can be linked and compared."""
    try:
        binary = read_binary(data)
        written = write_binary(binary)
        assert write_binary(read_binary(written)) == written
        verify(binary)
    except Failure:
        return False
    with suppress(Failure):
        link(binary, seed_module) if binary.main else check_bundle([binary], seed_module)
    return True


@cache
def _ledger_and_engine():
    ledger = MemoryLedger()
    assert ledger.publish("move", [seeds()[MODERN]], signers=[0x5EED]).failure is None
    return ledger, ledger.executor.engine("move")


def bcs_samples():
    """The first byte picks a type. The byte after the last type's stands for a genesis file."""
    ledger, _ = _ledger_and_engine()
    closures = [ledger.view(f"0x5eed::modern::{name}").results[0].data for name in ("nested", "generic")]
    samples = [
        bytes([index]) + each
        for index, value in enumerate(VALUES.values())
        for each in ([value] if value else closures)
    ]
    tag = type_tags.encode_struct_tag(type_tags.parse_type("0x1::m::S"))
    group = b"\0" + bytes(32) + bcs.sized(b"\2" + tag) + b"\0" + bcs.sized(b"\1" + tag + b"\1\7")
    return [*samples, bytes([len(VALUES)]) + b"\1\0\0\1" + group + b"\1\1\7" + tag + b"\0"]


def check_bcs(data):
    """A value has one encoding. A stored closure may have several, since its layouts are skipped."""
    (ledger, engine), choice = _ledger_and_engine(), data[0] % (len(VALUES) + 1) if data else 0
    try:
        if choice == len(VALUES):
            return bool(read_genesis(data[1:]))
        layout = engine.layout(ledger.state, list(VALUES)[choice])
        value = engine.decode(layout, data[1:])
    except Failure:
        return False
    encoded = codec.encode(layout, value)
    assert encoded == data[1:] or layout.has_closures
    assert to_json(layout, engine.decode(layout, encoded)) == to_json(layout, value)
    return True


def type_tag_samples():
    encoded = [type_tags.encode_type_tag(type_tags.parse_type(text)) for text in TYPE_TEXTS]
    return [*map(str.encode, TYPE_TEXTS), *encoded]


def check_type_tag(data):
    """The bytes are tried as text and as BCS. A type that either gives comes back from both."""
    found = []
    with suppress(Rejection):
        found.append(type_tags.parse_type(data.decode(errors="surrogateescape")))
    with suppress(Failure):
        reader = bcs.Reader(data)
        found.append(type_tags.read_type_tag(reader))
        assert type_tags.encode_type_tag(found[-1]) == data[: reader.position]
    for type_ in found:
        assert type_tags.read_type_tag(bcs.Reader(type_tags.encode_type_tag(type_))) == type_
        assert type_tags.parse_type(str(type_)) == type_
    return bool(found)


class Parser(NamedTuple):
    samples: Callable[[], list[bytes]]
    check: Callable[[bytes], bool]


PARSERS = {
    "module": Parser(module_samples, check_module),
    "bcs": Parser(bcs_samples, check_bcs),
    "type_tag": Parser(type_tag_samples, check_type_tag),
}
