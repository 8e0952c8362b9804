"""Global storage: values are decoded on first use, changed in place, and encoded once at the end."""

from typing import TYPE_CHECKING

from txkiln_vm.addresses import Address
from txkiln_vm.errors import Failure
from txkiln_vm.move import limits
from txkiln_vm.move.bcs import DecodeError
from txkiln_vm.move.values.layouts import Layout, Value
from txkiln_vm.state import StateKey

if TYPE_CHECKING:
    from txkiln_vm.move.runtime.machine import Machine


class Shelf:
    """The running transaction's resources of one type. None stands for one that is known to be absent.

    Compiled code looks in the two dictionaries itself, and calls a method only when that fails.
    """

    __slots__ = ("changed", "layout", "values")

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.values: dict[Address, Value] = {}
        self.changed: dict[Address, Value] = {}


def shelf_of(layout: Layout) -> Shelf:
    if layout.shelf is None:
        layout.shelf = Shelf(layout)
    return layout.shelf


class Resources:
    def __init__(self, machine: "Machine") -> None:
        self._machine = machine
        self._prices = machine.prices
        self._used: list[Shelf] = []
        self._reads = self._writes = self._written_bytes = 0

    def load(self, shelf: Shelf, address: Address, owed: int = 0) -> Value:
        if address not in shelf.values:
            value = self.read((address, shelf.layout.name, b""), shelf.layout, owed)
            if not shelf.values:
                self._used.append(shelf)
            shelf.values[address] = value
        return shelf.values[address]

    def borrow(self, shelf: Shelf, address: Address, owed: int = 0) -> Value:
        value = self.load(shelf, address, owed)
        if value is None:
            raise Failure("MISSING_DATA", f"{hex(address)} holds no {shelf.layout}")
        return value

    def borrow_mutable(self, shelf: Shelf, address: Address, owed: int = 0) -> Value:
        value = shelf.changed[address] = self.borrow(shelf, address, owed)
        return value

    def move_from(self, shelf: Shelf, address: Address, owed: int = 0) -> Value:
        value = self.borrow(shelf, address, owed)
        shelf.values[address] = shelf.changed[address] = None
        return value

    def move_to(self, shelf: Shelf, address: Address, value: Value, owed: int = 0) -> None:
        if self.load(shelf, address, owed) is not None:
            raise Failure("RESOURCE_ALREADY_EXISTS", f"{hex(address)} already holds a {shelf.layout}")
        shelf.values[address] = shelf.changed[address] = value

    def read(self, key: StateKey, layout: Layout, owed: int = 0) -> Value:
        """Pay for a stored value and decode it. None if there is none."""
        machine, prices = self._machine, self._prices
        price = prices["txn.storage_io_per_state_slot_read"]
        self._reads += 1
        if self._reads > prices["storage.cheap_reads"]:
            # Each may be a query, which Aptos's price is far below.
            price += prices["storage.further_read"]
        machine.meter.charge(price, owed)
        data = machine.session.state.get(key)
        if data is None:
            return None
        machine.meter.charge(len(data) * prices["txn.storage_io_per_state_byte_read"], owed)
        try:
            return machine.decode(layout, data, owed)
        except DecodeError as error:
            message = f"the value stored at {hex(key[0])} is not a {layout}: {error.message}"
            raise Failure("FAILED_TO_DESERIALIZE_RESOURCE", message) from None

    def write(self, key: StateKey, layout: Layout, value: Value) -> None:
        """Pay for a value and store it, or delete it if None. An unchanged value is not written."""
        data = None if value is None else self._machine.meter.encode(layout, value)
        if data != self._machine.session.state.get(key):
            self.write_bytes(key, data)

    def write_bytes(self, key: StateKey, data: bytes | None) -> None:
        size = len(key[1]) + len(key[2]) + len(data or b"")
        self._writes += 1
        self._written_bytes += size
        if size > limits.MAX_WRITE_BYTES:
            raise _limit(f"one write of {key[1]} has {size} bytes, over {limits.MAX_WRITE_BYTES}")
        if self._written_bytes > limits.MAX_ALL_WRITES_BYTES:
            raise _limit(f"the transaction writes more than {limits.MAX_ALL_WRITES_BYTES} bytes")
        if self._writes > limits.MAX_WRITES:
            raise _limit(f"the transaction writes more than {limits.MAX_WRITES} values")
        prices = self._prices
        self._machine.meter.charge(
            prices["txn.storage_io_per_state_slot_write"]
            + size * prices["txn.storage_io_per_state_byte_write"]
        )
        self._machine.session.state.put(key, data)

    def flush(self) -> None:
        """Write what changed, and let go of every value."""
        for shelf in self._used:
            for address, value in shelf.changed.items():
                self.write((address, shelf.layout.name, b""), shelf.layout, value)
        self._empty_shelves()

    def reset(self) -> None:
        self._empty_shelves()
        self._reads = self._writes = self._written_bytes = 0

    def _empty_shelves(self) -> None:
        for shelf in self._used:
            shelf.values.clear()
            shelf.changed.clear()
        self._used.clear()


def _limit(message: str) -> Failure:
    return Failure("STORAGE_WRITE_LIMIT_REACHED", message)
