"""Gas and memory of the running transaction, and the operations whose price depends on a value's size.

A block's price is taken on entry, but the balance is looked at only at the head of a loop, on entry
to a function that is not short, and before work that depends on a size. A transaction that ends in
any way with a negative balance ran out of gas. So compiled code can add up the prices of several
blocks and subtract them at once; until it does, it passes that sum to these methods as `owed`.
"""

from types import CellType

from txkiln_vm.errors import OutOfGas
from txkiln_vm.move.limits import MAX_MEMORY_BYTES
from txkiln_vm.move.prices import Prices
from txkiln_vm.move.runtime.failures import out_of_memory
from txkiln_vm.move.values import codec
from txkiln_vm.move.values.layouts import Layout, Value

# Balances are floats, which CPython subtracts and compares faster than large integers. They stay
# whole numbers, and exact, below this bound.
MAX_GAS = 1 << 52


class Meter:
    """The balances are cells, which generated functions share as `nonlocal` variables."""

    def __init__(self, prices: Prices) -> None:
        self.gas = CellType(0.0)
        self.memory = CellType(0.0)
        self._per_size = prices["value.per_size"]
        self._per_encoded_size = prices["value.encode.per_size"]
        self._per_overwritten = prices["value.overwrite.per_element"]

    def reset(self, gas: int) -> None:
        self.gas.cell_contents = float(gas)
        self.memory.cell_contents = float(MAX_MEMORY_BYTES)

    def charge(self, amount: int, owed: int = 0) -> None:
        left = self.gas.cell_contents = self.gas.cell_contents - amount
        if left < owed:
            raise OutOfGas

    def allocate(self, size: int) -> None:
        left = self.memory.cell_contents = self.memory.cell_contents - size
        if left < 0:
            raise out_of_memory()

    def copy(self, layout: Layout, value: Value) -> Value:
        growth = layout.growth(value)
        self.charge(growth * self._per_size)
        self.allocate(growth)
        return layout.copy(value)

    def charge_walk(self, layout: Layout, *values: Value) -> None:
        """Pay for looking at all of each value."""
        self.charge(sum(map(layout.growth, values)) * self._per_size)

    def drop(self, layout: Layout, value: Value) -> None:
        self.memory.cell_contents += layout.release(value)

    def overwrite(self, layout: Layout, target: Value, value: Value) -> None:
        """A container is its own reference, so writing through one moves the elements."""
        self.charge(len(value) * self._per_overwritten)
        self.memory.cell_contents += layout.release(target)
        target[:] = value
        value.clear()

    def encode(self, layout: Layout, value: Value) -> bytes:
        self.charge((layout.size + (layout.grows and layout.growth(value))) * self._per_encoded_size)
        return (layout.encoder or codec.encoder_of(layout))(value)
