"""Where Move keeps things in the store."""

import hashlib
from collections.abc import Iterable

from txkiln_vm.addresses import Address
from txkiln_vm.move.types import ModuleId, StructTag
from txkiln_vm.state import StateKey, code_key

CODE_TYPE = code_key("move", 0)[1]
TABLE_TYPE = "move:table"
TABLE_TYPES_TYPE = "move:table_types"
# A hash that every publication extends. While it stands still, no cached code can be stale, so a
# transaction reads this one row in place of every module that it runs.
EPOCH_KEY: StateKey = (0, "move:epoch", b"")


def module_key(module: ModuleId) -> StateKey:
    return code_key("move", module.address, module.name)


def resource_key(address: Address, tag: StructTag) -> StateKey:
    return address, str(tag), b""


def table_key(handle: Address, key: bytes) -> StateKey:
    return handle, TABLE_TYPE, key


def table_types_key(handle: Address) -> StateKey:
    """Its value has a line for the type of the keys, and one for that of the values. Only readers use it."""
    return handle, TABLE_TYPES_TYPE, b""


def next_epoch(epoch: bytes | None, published: Iterable[bytes]) -> bytes:
    return hashlib.sha3_256(
        (epoch or b"") + b"".join(hashlib.sha3_256(code).digest() for code in published)
    ).digest()
