"""All that generated code can name. No function here fails, or lets a compound's count reach zero."""

import math
from dataclasses import dataclass

from txkiln_vm.neo.gas import BYTES_IN_A_STEP
from txkiln_vm.neo.instructions.numeric import divide, power, remainder
from txkiln_vm.neo.limits import MAX_KEY_BYTES
from txkiln_vm.neo.machine import Frame, Machine
from txkiln_vm.neo.program import RUNS_BEFORE_COMPILING, Instruction
from txkiln_vm.neo.values.items import Array, Compound, Item, Map, Struct, slot_of

MISSING = object()
_WORTHWHILE_STEPS = 12  # a region that gives up sooner has cost more than it saved
_MAX_MISSES = 64
_RUNS_BEFORE_RETRYING = 200 * RUNS_BEFORE_COMPILING


@dataclass(frozen=True, slots=True)
class Retreat:
    """The machine before one instruction, as a difference from the start of the region's round."""

    entry: Instruction
    offset: int
    gas: int = 0
    steps: int = 0
    consumed: int = 0
    borrowed: tuple[int, ...] = ()  # the indices of the items whose references are not counted yet


def retreat(machine: Machine, gas: int, steps: int, point: Retreat, *items: Item) -> bool:
    steps -= point.steps
    if machine.steps - steps < _WORTHWHILE_STEPS:
        _count_miss(point.entry)
    machine.gas, machine.steps, machine.frame.offset = gas - point.gas, steps, point.offset
    machine.stack[len(machine.stack) - point.consumed :] = items
    for index in point.borrowed:
        if isinstance(item := items[index], Compound):
            item.references += 1
    return False


def _count_miss(entry: Instruction) -> None:
    entry.misses += 1
    if entry.misses > _MAX_MISSES:
        entry.region, entry.misses, entry.hot_at = None, 0, entry.heat + _RUNS_BEFORE_RETRYING


def release(*items: Item) -> bool:
    """Drop a reference to each, or do nothing if one of those could be the last."""
    compounds = [item for item in items if isinstance(item, Compound)]
    for compound in compounds:
        if compound.references <= compounds.count(compound):
            return False
    for compound in compounds:
        compound.references -= 1
    return True


def is_light(item: Item) -> bool:
    """Whether EQUAL compares it with no step of its own."""
    return len(item) < BYTES_IN_A_STEP if type(item) is bytes else item is None or isinstance(item, int)


def size(item: Item) -> object:
    if isinstance(item, Array):
        return len(item.items)
    return len(item) if isinstance(item, (bytes, bytearray, Map)) else MISSING


def _slot(key: Item) -> bool | bytes | str | None:
    if type(key) is int:
        return slot_of(key)
    return key if type(key) is bytes and len(key) <= MAX_KEY_BYTES else None


def has_key(container: Item, key: Item) -> object:
    if type(container) is Map and (slot := _slot(key)) is not None:
        return slot in container.entries
    return MISSING


def pick(container: Item, key: Item) -> object:
    if type(container) is Map:
        entry = None if (slot := _slot(key)) is None else container.entries.get(slot)
        return entry[1] if entry else MISSING
    sequence = container.items if isinstance(container, Array) else container
    if type(key) is int and isinstance(sequence, (list, bytes, bytearray)) and 0 <= key < len(sequence):
        return sequence[key]
    return MISSING


def put(container: Item, key: Item, value: Item, references: int) -> bool:
    """Replace one primitive by another, and drop so many references to the container."""
    if not isinstance(container, Compound):
        return _put_byte(container, key, value)
    if container.references <= references or isinstance(value, Compound):
        return False
    if isinstance(container, Array):
        items = container.items
        if type(key) is not int or not 0 <= key < len(items) or isinstance(items[key], Compound):
            return False
        items[key] = value
    elif type(container) is Map and (slot := _slot(key)) is not None and (old := container.entries.get(slot)):
        if isinstance(old[1], Compound):
            return False
        container.entries[slot] = old[0], value
    else:
        return False
    container.references -= references
    return True


def _put_byte(buffer: Item, index: Item, byte: Item) -> bool:
    if type(buffer) is not bytearray or type(index) is not int or type(byte) is not int:
        return False
    if fits := 0 <= index < len(buffer) and 0 <= byte < 256:
        buffer[index] = byte
    return fits


def append(array: Item, value: Item, references: int) -> bool:
    """As `put`."""
    if not isinstance(array, Array) or array.references <= references or isinstance(value, Compound):
        return False
    array.items.append(value)
    array.references -= references
    return True


NAMES: dict[str, object] = {
    "__builtins__": {},
    "COMPOUNDS": frozenset((Array, Struct, Map)),
    "MISSING": MISSING,
    **{kind.__name__: kind for kind in (bool, int, type, Frame)},
    **{function.__name__: function for function in (len, math.isqrt, divide, remainder, power)},
    **{function.__name__: function for function in (retreat, release, is_light, size)},
    **{function.__name__: function for function in (has_key, pick, put, append)},
}
