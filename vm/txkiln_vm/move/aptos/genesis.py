"""Reads an Aptos genesis file into the rows and events that begin a ledger."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from txkiln_vm.move.aptos.rows import CHAIN_ID_KEY, RANDOMNESS_KEY
from txkiln_vm.move.bcs import DecodeError, Reader, sequence, sized
from txkiln_vm.move.format.reader import read_module
from txkiln_vm.move.keys import CODE_TYPE, EPOCH_KEY, module_key, next_epoch, resource_key, table_key
from txkiln_vm.move.type_tags import read_module_id, read_struct_tag, read_type_tag
from txkiln_vm.move.types import ModuleId
from txkiln_vm.move.verifier.bundles import check_bundle
from txkiln_vm.move.verifier.verify import verify
from txkiln_vm.outcome import Event
from txkiln_vm.state import StateKey, Writes

_HEADER = b"\1\0\0"  # a genesis transaction, with a direct write set, of version 0
_CODE, _RESOURCE = 0, 1
_DELETE = 2
_VALIDATION = ModuleId(1, "transaction_validation")


@dataclass(slots=True)
class Genesis:
    writes: Writes = field(default_factory=dict)
    events: list[Event] = field(default_factory=list)

    @property
    def modules(self) -> dict[StateKey, bytes]:
        return {key: code for key, code in self.writes.items() if key[1] == CODE_TYPE and code is not None}


def read_genesis(data: bytes) -> Genesis:
    if not data.startswith(_HEADER):
        raise DecodeError("this is not an Aptos genesis file, which begins with the bytes 01 00 00")
    reader, genesis = Reader(data, len(_HEADER)), Genesis()
    for _ in range(reader.uleb()):
        genesis.writes.update(_read_write(reader))
    genesis.events = reader.sequence(lambda: _read_event(reader))
    reader.finish()
    genesis.writes[EPOCH_KEY] = next_epoch(None, genesis.modules.values())
    return genesis


def verify_framework(genesis: Genesis) -> Iterator[int]:
    """Check the modules as a publication would, and count them as they pass."""
    binaries = []
    for key, code in genesis.modules.items():
        binary = read_module(code)
        verify(binary)
        if module_key(binary.id) != key:
            raise DecodeError(f"{binary.id} is stored under another name")
        binaries.append(binary)
        yield len(binaries)
    if _VALIDATION not in check_bundle(binaries, lambda _name: None):
        raise DecodeError(f"it has no {_VALIDATION}, so no transaction could run")


def adapt_to_ledger(genesis: Genesis, chain_id: int) -> None:
    """Give the framework the ledger's chain id, and the random seed that a first block would have brought."""
    genesis.writes[CHAIN_ID_KEY] = bytes([chain_id])
    if RANDOMNESS_KEY in genesis.writes:
        genesis.writes[RANDOMNESS_KEY] = bytes(16) + sequence([sized(bytes(32))])


def _read_write(reader: Reader) -> list[tuple[StateKey, bytes]]:
    """The rows of one write: none for a deletion, and one for each member of a resource group."""
    is_table, address, path = reader.uleb(1), reader.address(), reader.sized()
    if reader.uleb(_DELETE) == _DELETE:
        return []
    value = reader.sized()
    if is_table:
        return [(table_key(address, path), value)]
    path_reader = Reader(path)
    kind = path_reader.uleb(2)
    if kind == _CODE:
        return [(module_key(read_module_id(path_reader)), value)]
    if kind == _RESOURCE:
        return [(resource_key(address, read_struct_tag(path_reader)), value)]
    group = Reader(value)
    return group.sequence(lambda: (resource_key(address, read_struct_tag(group)), group.sized()))


def _read_event(reader: Reader) -> Event:
    if reader.uleb(1):
        return Event(str(read_type_tag(reader)), 1, reader.sized())
    creation_number, address, sequence_number = reader.integer(8), reader.address(), reader.integer(8)
    return Event(str(read_type_tag(reader)), address, reader.sized(), (creation_number, sequence_number))
