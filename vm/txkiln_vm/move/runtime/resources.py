"""Global storage: values are decoded on first use, changed in place, and encoded once at the end.

Decoded values are also kept from one transaction to the next, for as long as the store has the same
bytes. Reading a kept value costs the same gas and memory as decoding it.
"""

from typing import TYPE_CHECKING

from txkiln_vm.addresses import Address
from txkiln_vm.errors import Failure
from txkiln_vm.move import limits
from txkiln_vm.move.bcs import DecodeError
from txkiln_vm.move.values.layouts import Layout, Value
from txkiln_vm.state import StateKey

if TYPE_CHECKING:
    from txkiln_vm.move.runtime.machine import Machine

_MAX_KEPT_SIZE = 24 << 20
_KEEPING_SIZE = 400  # of the entry itself


class Shelf:
    """The running transaction's resources of one type. None stands for one that is known to be absent.

    Compiled code looks in `values` and `changed` itself, and calls a method only when that fails.
    """

    __slots__ = ("changed", "kept", "layout", "values")

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.values: dict[Address, Value] = {}
        self.changed: dict[Address, Value] = {}
        self.kept: dict[Address, tuple[bytes, Value, int]] = {}  # the bytes, their value, and its size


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
        self._keeping: set[Shelf] = set()
        self._kept_size = 0
        self._cheap_reads = self._prices["storage.cheap_reads"]
        self._per_read = self._prices["txn.storage_io_per_state_slot_read"]
        self._per_read_byte = self._prices["txn.storage_io_per_state_byte_read"]
        self._per_write = self._prices["txn.storage_io_per_state_slot_write"]
        self._per_written_byte = self._prices["txn.storage_io_per_state_byte_write"]
        self._per_decoded_size = self._prices["value.decode.per_size"]

    def load(self, shelf: Shelf, address: Address, owed: int = 0) -> Value:
        values = shelf.values
        if address in values:
            return values[address]
        key, kept = (address, shelf.layout.name, b""), shelf.kept.get(address)
        if kept and self._pay_for_kept(key, kept[0], kept[2], owed):
            value = kept[1]
        else:
            value = self.read(key, shelf.layout, owed)
            self._keep(shelf, address, self._machine.session.state.get(key), value)
        if not values:
            self._used.append(shelf)
        values[address] = value
        return value

    def _pay_for_kept(self, key: StateKey, data: bytes, size: int, owed: int) -> bool:
        """All that `read` would take, in one step. If that could fail, it is left to `read` to fail."""
        machine = self._machine
        gas, memory = machine.meter.gas, machine.meter.memory
        price = self._per_read + len(data) * self._per_read_byte + size * self._per_decoded_size
        if self._reads >= self._cheap_reads:
            price += self._prices["storage.further_read"]
        left = gas.cell_contents - price
        if left < owed or memory.cell_contents < size or machine.session.state.get(key) != data:
            return False
        self._reads += 1
        gas.cell_contents = left
        memory.cell_contents -= size
        return True

    def _keep(self, shelf: Shelf, address: Address, data: bytes | None, value: Value) -> None:
        """Closures are not kept: decoding one loads its function, which has a price of its own."""
        layout = shelf.layout
        if old := shelf.kept.pop(address, None):
            self._kept_size -= old[2] + _KEEPING_SIZE
        if data is None or layout.has_closures:
            return
        size = layout.size + (layout.grows and layout.growth(value))
        shelf.kept[address] = data, value, size
        self._keeping.add(shelf)
        self._kept_size += size + _KEEPING_SIZE
        if self._kept_size > _MAX_KEPT_SIZE:
            while self._keeping:
                self._keeping.pop().kept.clear()
            self._kept_size = 0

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
        price = self._per_read
        self._reads += 1
        if self._reads > self._cheap_reads:
            # Each may be a query, which Aptos's price is far below.
            price += prices["storage.further_read"]
        machine.meter.charge(price, owed)
        data = machine.session.state.get(key)
        if data is None:
            return None
        machine.meter.charge(len(data) * self._per_read_byte, owed)
        try:
            return machine.decode(layout, data, owed)
        except DecodeError as error:
            message = f"the value stored at {hex(key[0])} is not a {layout}: {error.message}"
            raise Failure("FAILED_TO_DESERIALIZE_RESOURCE", message) from None

    def write(self, key: StateKey, layout: Layout, value: Value) -> bytes | None:
        """Pay for a value and store it, or delete it if None. An unchanged value is not written."""
        data = None if value is None else self._machine.meter.encode(layout, value)
        if data != self._machine.session.state.get(key):
            self.write_bytes(key, data)
        return data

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
        self._machine.meter.charge(self._per_write + size * self._per_written_byte)
        self._machine.session.state.put(key, data)

    def flush(self) -> None:
        """Write what changed, and let go of every value."""
        for shelf in self._used:
            for address, value in shelf.changed.items():
                data = self.write((address, shelf.layout.name, b""), shelf.layout, value)
                self._keep(shelf, address, data, value)
            shelf.changed.clear()
            shelf.values.clear()
        self._used.clear()

    def reset(self) -> None:
        """What a failed transaction changed in place no longer matches its bytes."""
        for shelf in self._used:
            for address in shelf.changed:
                self._keep(shelf, address, None, None)
            shelf.changed.clear()
            shelf.values.clear()
        self._used.clear()
        self._reads = self._writes = self._written_bytes = 0


def _limit(message: str) -> Failure:
    return Failure("STORAGE_WRITE_LIMIT_REACHED", message)
