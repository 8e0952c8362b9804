"""Arrays, structs and maps. A compound that nothing holds any more changes no reference count."""

from txkiln_vm.errors import Failure
from txkiln_vm.neo.format.opcodes import Op
from txkiln_vm.neo.gas import STEPS_FOR_A_CONVERSION
from txkiln_vm.neo.instructions.table import instruction
from txkiln_vm.neo.instructions.types import type_named
from txkiln_vm.neo.limits import MAX_ITEM_BYTES, MAX_REFERENCES
from txkiln_vm.neo.machine import Machine
from txkiln_vm.neo.values.items import (
    Array,
    Compound,
    Item,
    ItemType,
    Key,
    Map,
    Struct,
    as_array,
    as_integer,
    as_key,
    as_span,
    slot_of,
    wrong_type,
)
from txkiln_vm.neo.values.structs import clone

_DEFAULTS: dict[ItemType, Item] = {ItemType.Boolean: False, ItemType.Integer: 0, ItemType.ByteString: b""}


@instruction(Op.PACK)
def pack(machine: Machine, _: None) -> None:
    items = machine.take(machine.pop_count())
    _push_packed(machine, Array(items), items)


@instruction(Op.PACKSTRUCT)
def pack_struct(machine: Machine, _: None) -> None:
    items = machine.take(machine.pop_count())
    _push_packed(machine, Struct(items), items)


@instruction(Op.PACKMAP)
def pack_map(machine: Machine, _: None) -> None:
    items = machine.take(2 * machine.pop_count())
    machine.charge(steps=len(items))
    _push_packed(machine, Map(zip(map(as_key, items[::2]), items[1::2], strict=True)), items)


def _push_packed(machine: Machine, compound: Compound, taken: list[Item]) -> None:
    machine.held += len(taken)
    machine.push(compound)
    machine.let_go(taken)


@instruction(Op.UNPACK)
def unpack(machine: Machine, _: None) -> None:
    compound = _as_compound(machine.stack.pop())
    children = compound.children()
    machine.charge(steps=len(children))
    for child in reversed(children):
        machine.push(child)
    machine.release(compound)
    machine.stack.append(len(compound))


@instruction(Op.NEWARRAY0)
def new_empty_array(machine: Machine, _: None) -> None:
    machine.push(Array([]))


@instruction(Op.NEWSTRUCT0)
def new_empty_struct(machine: Machine, _: None) -> None:
    machine.push(Struct([]))


@instruction(Op.NEWMAP)
def new_map(machine: Machine, _: None) -> None:
    machine.push(Map())


@instruction(Op.NEWARRAY)
def new_array(machine: Machine, _: None) -> None:
    machine.push(Array(_filled(machine.pop_count(), None)))


@instruction(Op.NEWARRAY_T)
def new_typed_array(machine: Machine, code: int) -> None:
    machine.push(Array(_filled(machine.pop_count(), _DEFAULTS.get(type_named(code, allow_any=True)))))


@instruction(Op.NEWSTRUCT)
def new_struct(machine: Machine, _: None) -> None:
    machine.push(Struct(_filled(machine.pop_count(), None)))


def _filled(count: int, item: Item) -> list[Item]:
    if count > MAX_REFERENCES:
        raise Failure("TOO_MANY_REFERENCES", f"an array has at most {MAX_REFERENCES} items, not {count}")
    return [item] * count


@instruction(Op.SIZE)
def size(machine: Machine, _: None) -> None:
    if isinstance(item := machine.pop(), int):
        machine.steps -= STEPS_FOR_A_CONVERSION
    machine.stack.append(len(item if isinstance(item, Compound) else as_span(item)))


@instruction(Op.HASKEY)
def has_key(machine: Machine, _: None) -> None:
    key, container = as_key(machine.pop()), machine.pop()
    if isinstance(container, Map):
        machine.stack.append(slot_of(key) in container.entries)
    elif not isinstance(container, Array | bytes | bytearray):
        raise wrong_type(container, "a compound, a ByteString or a Buffer")
    elif 0 <= (index := as_integer(key)) < MAX_ITEM_BYTES:
        machine.stack.append(index < len(container))
    else:
        raise Failure("OUT_OF_RANGE", f"{index} cannot be an index")


@instruction(Op.KEYS)
def keys(machine: Machine, _: None) -> None:
    if not isinstance(container := machine.pop(), Map):
        raise wrong_type(container, "a Map")
    machine.push(Array([key for key, _ in container.entries.values()]))


@instruction(Op.VALUES)
def values(machine: Machine, _: None) -> None:
    container = _as_compound(machine.pop())
    items = container.children()[1::2] if isinstance(container, Map) else container.children()
    machine.push(Array([_copied(machine, item) for item in items]))


@instruction(Op.PICKITEM)
def pick_item(machine: Machine, _: None) -> None:
    key, container = as_key(machine.pop()), machine.pop()
    if isinstance(container, Map):
        if entry := container.entries.get(slot_of(key)):
            machine.push(entry[1])
        else:
            machine.throw(b"Key not found in Map")
        return
    sequence = container.items if isinstance(container, Array) else as_span(container)
    if (index := _index_or_throw(machine, key, len(sequence))) is not None:
        machine.push(sequence[index])


@instruction(Op.APPEND)
def append(machine: Machine, _: None) -> None:
    item, array = _copied(machine, machine.pop()), as_array(machine.pop())
    array.items.append(item)
    if array.references:
        machine.hold(item)


@instruction(Op.SETITEM)
def set_item(machine: Machine, _: None) -> None:
    # The value stays counted while the container is popped, as on Neo: it may be what holds the container.
    value = _copied(machine, machine.pop())
    machine.hold(value)
    key, container = as_key(machine.pop()), machine.pop()
    if isinstance(container, Map):
        old = container.entries.get(slot_of(key))
        container.entries[slot_of(key)] = key, value
        if container.references:
            machine.hold(value)
            if old:
                machine.let_go(old[1:])
            else:
                machine.hold(key)
    elif not isinstance(container, Array | bytearray):
        raise wrong_type(container, "a compound or a Buffer")
    elif (index := _index_or_throw(machine, key, len(container))) is not None:
        _set_element(machine, container, index, value)
    machine.let_go((value,))


def _set_element(machine: Machine, container: Array | bytearray, index: int, value: Item) -> None:
    if isinstance(container, Array):
        old, container.items[index] = container.items[index], value
        if container.references:
            machine.hold(value)
            machine.let_go((old,))
    elif -128 <= (byte := as_integer(value)) <= 255:
        container[index] = byte & 0xFF
    else:
        raise Failure("OUT_OF_RANGE", f"{byte} is not a byte")


@instruction(Op.REVERSEITEMS)
def reverse_items(machine: Machine, _: None) -> None:
    container = machine.pop()
    (container if isinstance(container, bytearray) else as_array(container).items).reverse()


@instruction(Op.REMOVE)
def remove(machine: Machine, _: None) -> None:
    key, container = as_key(machine.pop()), _as_compound(machine.pop())
    removed: tuple[Item, ...]
    if isinstance(container, Map):
        removed = container.entries.pop(slot_of(key), ())
    elif 0 <= (index := as_integer(key)) < len(container):
        removed = (as_array(container).items.pop(index),)
    else:
        raise Failure("OUT_OF_RANGE", f"there is no index {index} among {len(container)} items")
    if container.references:
        machine.let_go(removed)


@instruction(Op.CLEARITEMS)
def clear_items(machine: Machine, _: None) -> None:
    container = _as_compound(machine.pop())
    removed = list(container.children())
    (container.entries if isinstance(container, Map) else as_array(container).items).clear()
    if container.references:
        machine.let_go(removed)


@instruction(Op.POPITEM)
def pop_item(machine: Machine, _: None) -> None:
    array = as_array(machine.pop())
    if not array.items:
        raise Failure("OUT_OF_RANGE", "the array is empty")
    machine.push(array.items[-1])
    item = array.items.pop()
    if array.references:
        machine.let_go((item,))


def _as_compound(item: Item) -> Compound:
    if isinstance(item, Compound):
        return item
    raise wrong_type(item, "an Array, a Struct or a Map")


def _copied(machine: Machine, item: Item) -> Item:
    if type(item) is not Struct:
        return item
    copy, steps = clone(item)
    machine.charge(steps=steps)
    return copy


def _index_or_throw(machine: Machine, key: Key, length: int) -> int | None:
    """A script can catch a bad index, unless it is too wide to be one."""
    if 0 <= (index := as_integer(key)) < length:
        return index
    if not -(2**31) <= index < 2**31:
        raise Failure("OUT_OF_RANGE", f"{index} cannot be an index")
    machine.throw(b"The value %d is out of range." % index)
    return None
