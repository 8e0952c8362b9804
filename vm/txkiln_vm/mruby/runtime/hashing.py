"""Ruby's Hash on Python's dict. Each key has a token, and two tokens are equal if the keys are `eql?`.

Tokens never reach Ruby code, and entries keep the order of their insertion, so the salt below changes
no result and no gas. It only keeps a program from choosing keys that collide.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import TYPE_CHECKING

from txkiln_vm.mruby import gas
from txkiln_vm.mruby.runtime.comparing import eql
from txkiln_vm.mruby.runtime.values import (
    MISSING,
    SMALL_BITS,
    Heap,
    Pair,
    RArray,
    RHash,
    RString,
    Value,
    is_integer,
)

if TYPE_CHECKING:
    from txkiln_vm.mruby.runtime.world import World

_SALT = hash("txkiln") & 0x1FFF_FFFF  # Python seeds the hash of a string afresh in each process


def token(world: World, table: RHash, key: Value, adding: bool = False) -> Hashable:
    if type(key) is RString:
        world.gas -= gas.HASH_LOOKUP + len(key.text) // gas.BYTES_SCANNED_PER_GAS
        if world.gas < 0:
            world.halt()
        return (key.text,)
    world.gas -= gas.HASH_LOOKUP
    if type(key) is int:
        return key ^ _SALT
    if type(key) is str or key is None:
        return key
    if type(key) is RArray and key.cls is None:
        world.descend(3 * gas.NEW_ARRAY + len(key.items))
        try:
            return (RArray, *[token(world, table, item, adding) for item in key.items.copy()])
        finally:
            world.depth -= 1
    if isinstance(key, Heap):
        return _object_token(world, table, key, adding)
    if is_integer(key):
        world.reserve(key.bit_length() // 2)
        # Counting by ones can carry a plain int just past the size of a Big.
        return key ^ _SALT if key.bit_length() <= SMALL_BITS + 1 else (int, hex(key))
    return (float, (key + 0.0).hex()) if type(key) is float else (bool, key)


def _object_token(world: World, table: RHash, key: Heap, adding: bool) -> Hashable:
    """An object with its own `eql?` shares the token of the first key in this table that it matches."""
    found = world.class_of(key).found
    hasher, comparer = found["hash"], found["eql?"]
    kernel = world.core("Kernel").methods
    if comparer is None or (comparer.is_builtin and comparer is kernel.get("eql?")):
        return key
    code = None if hasher is None or hasher is kernel.get("hash") else world.invoke(hasher, key, ())
    bucket_token = token(world, table, code) if is_integer(code) else None
    bucket = table.buckets.get(bucket_token, []) if table.buckets else []
    for index, (other, shared) in enumerate(bucket):
        world.charge(gas.STEP)
        if eql(world, key, other):
            if adding and shared not in table.entries:  # the one it matches is gone, and may yet change
                bucket[index] = key, shared
            return shared
    fresh = object()
    if adding:
        world.charge(gas.NEW_HASH)
        table.buckets = table.buckets or {}
        table.buckets.setdefault(bucket_token, []).append((key, fresh))
    return fresh


def fetch(world: World, table: RHash, key: Value) -> Value:
    """The value, or MISSING."""
    slot = token(world, table, key)
    entry = table.entries.get(slot)
    return entry[1] if entry else MISSING


def get(world: World, table: RHash, key: Value) -> Value:
    """`table[key]`"""
    slot = token(world, table, key)
    if entry := table.entries.get(slot):
        return entry[1]
    if table.cls is not None:
        return world.send(table, "default", key)
    return table.default_proc.two(table, key) if table.default_proc else table.default


def store(world: World, table: RHash, key: Value, value: Value) -> None:
    if table.frozen:
        table.check_mutable()
    slot = token(world, table, key, True)
    if entry := table.entries.get(slot):
        key = entry[0]
    else:
        world.charge(gas.HASH_ENTRY)
        if type(key) is RString and not key.frozen:
            key = world.string(key.text)
            key.frozen = True
    table.entries[slot] = key, value


def remove(world: World, table: RHash, key: Value) -> Value:
    """The value that was there, or MISSING."""
    table.check_mutable()
    return remove_slot(world, table, token(world, table, key))


def remove_slot(world: World, table: RHash, slot: Hashable) -> Value:
    entry = table.entries.pop(slot, None)
    if entry is None:
        return MISSING
    table.removals += 1
    if table.removals > min(len(table.entries), 1000) + 8 + len(table.entries) // 16:
        # A dict keeps the holes that removals leave, and every iteration must step over them.
        world.charge(len(table.entries))
        table.entries, table.removals = dict(table.entries.items()), 0
    return entry[1]


def hole_price(table: RHash) -> int:
    return table.removals // gas.ELEMENTS_MOVED_PER_GAS


def pairs(world: World, table: RHash) -> list[Pair]:
    """A snapshot: a block may change the table while it is walked."""
    world.charge(gas.STEP + len(table.entries) + hole_price(table))
    return list(table.entries.values())


def from_pairs(world: World, entries: Iterable[Pair]) -> RHash:
    table = world.hash()
    for key, value in entries:
        store(world, table, key, value)
    return table


def copy_entries(world: World, source: RHash, target: RHash) -> RHash:
    buckets = source.buckets or {}
    world.charge(gas.STEP * len(source.entries) + gas.NEW_HASH * sum(map(len, buckets.values())))
    target.entries = source.entries.copy()
    target.buckets = {code: bucket.copy() for code, bucket in buckets.items()}
    target.removals = source.removals
    return target
