"""Tables. Each item is a row of its own, decoded on first use and encoded once at the end."""

from collections.abc import Sequence
from dataclasses import dataclass

from txkiln_vm.addresses import Address
from txkiln_vm.errors import Abort, Failure
from txkiln_vm.move.aptos.natives.context import Context
from txkiln_vm.move.keys import table_key, table_types_key
from txkiln_vm.move.natives.registry import native
from txkiln_vm.move.runtime.functions import Function
from txkiln_vm.move.runtime.machine import Extension, Machine
from txkiln_vm.move.values.layouts import Kind, Layout, Value
from txkiln_vm.state import StateKey

_TABLE, _BOX = "0x1::table::Table<T0, T1>", "0x1::table::Box<T1>"
_ALREADY_EXISTS, _NOT_FOUND = 0x6407, 0x6507
_ITEM_SIZE = 400


@dataclass(slots=True)
class Item:
    layout: Layout
    value: Value  # None if there is no such item
    is_changed: bool = False


class Tables(Extension):
    def __init__(self, machine: Machine) -> None:
        super().__init__(machine)
        self._items: dict[StateKey, Item] = {}
        self._created: dict[Address, Sequence[Layout]] = {}
        self._destroyed: list[Address] = []

    def create(self, types: Sequence[Layout]) -> Address:
        self.machine.meter.allocate(_ITEM_SIZE)
        handle = self.machine.extension(Context).fresh_handle("tables")
        self._created[handle] = types
        return handle

    def destroy(self, handle: Address) -> None:
        if self._created.pop(handle, None):
            self.machine.meter.allocate(-_ITEM_SIZE)
        else:
            self.machine.charge(self.machine.prices["storage.further_read"])  # of its types' row
            self._destroyed.append(handle)

    def item(self, handle: Address, key: bytes, layout: Layout) -> Item:
        row = table_key(handle, key)
        item = self._items.get(row)
        if item is None:
            self.machine.meter.allocate(_ITEM_SIZE + len(key))
            item = self._items[row] = Item(layout, self.machine.resources.read(row, layout))
        elif item.layout is not layout:
            message = f"the table {hex(handle)} is used for both {item.layout} and {layout}"
            raise Failure("VM_EXTENSION_ERROR", message)
        return item

    def flush(self) -> None:
        resources = self.machine.resources
        for row, item in self._items.items():
            if item.is_changed:
                resources.write(row, item.layout, item.value)
        for handle, (key, value) in self._created.items():
            resources.write_bytes(table_types_key(handle), f"{key.name}\n{value.name}".encode())
        for row in map(table_types_key, self._destroyed):
            if self.machine.session.state.get(row) is not None:  # a genesis file records no types
                resources.write_bytes(row, None)
        self._items.clear()
        self._created.clear()
        self._destroyed.clear()


def _find(machine: Machine, function: Function, table: Value, key: Value) -> Item:
    key_layout, content, box = function.type_layouts
    if not box.is_struct("table", "Box") or box.kind is not Kind.STRUCT or box.shapes[0].fields != (content,):
        raise Failure("VM_EXTENSION_ERROR", f"a table keeps its values in a table::Box, not in a {box}")
    data = machine.meter.encode(key_layout, key)
    machine.charge(len(data) * machine.prices["table.borrow_box.per_byte_serialized"])
    machine.meter.drop(key_layout, key)
    return machine.extension(Tables).item(table[0], data, box)


def _existing(machine: Machine, function: Function, table: Value, key: Value) -> Item:
    item = _find(machine, function, table, key)
    if item.value is None:
        raise Abort(_NOT_FOUND, "the table has no such key")
    return item


@native("0x1::table::new_table_handle", "<2>(): address", "table.new_table_handle.base")
def new_handle(machine: Machine, function: Function) -> Address:
    return machine.extension(Tables).create(function.type_layouts)


@native("0x1::table::add_box", f"<3>(&mut {_TABLE}, T0, {_BOX})", "table.add_box.base")
def add(machine: Machine, function: Function, table: Value, key: Value, box: Value) -> None:
    item = _find(machine, function, table, key)
    if item.value is not None:
        raise Abort(_ALREADY_EXISTS, "the table already has that key")
    if item.layout.is_large:  # its frame no longer holds it
        machine.meter.allocate(item.layout.size)
    item.value, item.is_changed = box, True


@native("0x1::table::borrow_box", f"<3>(&{_TABLE}, T0): &{_BOX}", "table.borrow_box.base")
def borrow(machine: Machine, function: Function, table: Value, key: Value) -> Value:
    return _existing(machine, function, table, key).value


@native("0x1::table::borrow_box_mut", f"<3>(&mut {_TABLE}, T0): &mut {_BOX}", "table.borrow_box.base")
def borrow_mutably(machine: Machine, function: Function, table: Value, key: Value) -> Value:
    item = _existing(machine, function, table, key)
    item.is_changed = True
    return item.value


@native("0x1::table::contains_box", f"<3>(&{_TABLE}, T0): bool", "table.contains_box.base")
def contains(machine: Machine, function: Function, table: Value, key: Value) -> bool:
    return _find(machine, function, table, key).value is not None


@native("0x1::table::remove_box", f"<3>(&mut {_TABLE}, T0): {_BOX}", "table.remove_box.base")
def remove(machine: Machine, function: Function, table: Value, key: Value) -> Value:
    item = _existing(machine, function, table, key)
    box, item.value, item.is_changed = item.value, None, True
    if item.layout.is_large:
        machine.meter.allocate(-item.layout.size)
    return box


@native("0x1::table::destroy_empty_box", f"<3>(&{_TABLE})", "table.destroy_empty_box.base")
def check_empty(_machine: Machine, _function: Function, _table: Value) -> None:
    """The framework has counted its items."""


@native("0x1::table::drop_unchecked_box", f"<3>({_TABLE})", "table.drop_unchecked_box.base")
def destroy(machine: Machine, _function: Function, table: Value) -> None:
    machine.extension(Tables).destroy(table[0])
