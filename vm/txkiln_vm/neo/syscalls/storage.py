"""A contract's storage, through a context or as its own, and iterators over it."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, TypeVar

from txkiln_vm.errors import Failure
from txkiln_vm.neo.format.call_flags import READ_STATES, WRITE_STATES
from txkiln_vm.neo.gas import STORAGE_BYTE_PRICE
from txkiln_vm.neo.host import iterators
from txkiln_vm.neo.host.iterators import RowIterator
from txkiln_vm.neo.host.storage_keys import storage_key
from txkiln_vm.neo.limits import MAX_KEY_BYTES, MAX_STORED_BYTES
from txkiln_vm.neo.syscalls.table import syscall
from txkiln_vm.neo.values.items import Interop, Item, as_bytes, as_integer, at_most, wrong_type
from txkiln_vm.state import StateKey

if TYPE_CHECKING:
    from txkiln_vm.neo.host.host import Host

Kind = TypeVar("Kind", bound=Interop)


@dataclass(slots=True, eq=False)
class StorageContext(Interop):
    script_hash: bytes
    is_writable: bool


@syscall("System.Storage.GetContext", 1 << 4, READ_STATES)
def own_context(host: "Host") -> StorageContext:
    if host.find_contract(host.invocation.script_hash) is None:
        raise Failure("NO_STORAGE", "only a published contract has storage")
    return StorageContext(host.invocation.script_hash, True)


@syscall("System.Storage.GetReadOnlyContext", 1 << 4, READ_STATES)
def own_read_only_context(host: "Host") -> StorageContext:
    return as_read_only(host, own_context(host))


@syscall("System.Storage.AsReadOnly", 1 << 4, READ_STATES)
def as_read_only(host: "Host", context: Item) -> StorageContext:
    return StorageContext(_as(StorageContext, context).script_hash, False)


@syscall("System.Storage.Get", 1 << 15, READ_STATES)
def get(host: "Host", context: Item, key: Item) -> bytes | None:
    place = storage_key(_as(StorageContext, context).script_hash, as_bytes(key))
    return host.read(place) if len(place[2]) <= MAX_KEY_BYTES else None


@syscall("System.Storage.Put", 1 << 15, WRITE_STATES)
def put(host: "Host", context: Item, key: Item, value_item: Item) -> None:
    place = _writable_key(context, at_most(key, MAX_KEY_BYTES, "a storage key"))
    value = at_most(value_item, MAX_STORED_BYTES, "a stored value")
    host.charge(_billed_bytes(place[2], host.state.get(place), value) * STORAGE_BYTE_PRICE)
    host.write(place, value)


def _billed_bytes(key: bytes, old: bytes | None, new: bytes) -> int:
    """New bytes cost the whole price, and bytes that replace others a quarter."""
    if old is None:
        return len(key) + len(new)
    replaced = min(len(old), len(new))
    return -(-replaced // 4) + len(new) - replaced


@syscall("System.Storage.Delete", 1 << 15, WRITE_STATES)
def delete(host: "Host", context: Item, key: Item) -> None:
    place = _writable_key(context, as_bytes(key))
    if len(place[2]) <= MAX_KEY_BYTES and host.state.get(place) is not None:
        host.write(place, None)


@syscall("System.Storage.Find", 1 << 15, READ_STATES)
def find(host: "Host", context: Item, prefix_item: Item, options_item: Item) -> RowIterator:
    prefix, options = as_bytes(prefix_item), as_integer(options_item)
    iterators.check_options(options)
    start = storage_key(_as(StorageContext, context).script_hash, prefix[: MAX_KEY_BYTES + 1])
    return RowIterator(host.scan(start, bool(options & iterators.BACKWARDS)), len(prefix), options)


@syscall("System.Storage.Local.Get", 1 << 15, READ_STATES)
def get_own(host: "Host", key: Item) -> bytes | None:
    return get(host, own_context(host), key)


@syscall("System.Storage.Local.Put", 1 << 15, WRITE_STATES)
def put_own(host: "Host", key: Item, value: Item) -> None:
    put(host, own_context(host), key, value)


@syscall("System.Storage.Local.Delete", 1 << 15, WRITE_STATES)
def delete_own(host: "Host", key: Item) -> None:
    delete(host, own_context(host), key)


@syscall("System.Storage.Local.Find", 1 << 15, READ_STATES)
def find_own(host: "Host", prefix: Item, options: Item) -> RowIterator:
    return find(host, own_context(host), prefix, options)


@syscall("System.Iterator.Next", 1 << 15)
def advance(host: "Host", iterator: Item) -> bool:
    return _as(RowIterator, iterator).advance()


@syscall("System.Iterator.Value", 1 << 4)
def current_value(host: "Host", iterator: Item) -> Item:
    rows = _as(RowIterator, iterator)
    host.charge(steps=rows.steps_for_value())
    return rows.value()


def _writable_key(item: Item, key: bytes) -> StateKey:
    if not (context := _as(StorageContext, item)).is_writable:
        raise Failure("READ_ONLY_STORAGE", "this storage context is read-only")
    return storage_key(context.script_hash, key)


def _as(kind: type[Kind], item: Item) -> Kind:
    if isinstance(item, kind):
        return item
    raise wrong_type(item, "a storage context" if kind is StorageContext else "an iterator")
