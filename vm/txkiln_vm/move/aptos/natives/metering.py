"""What the framework's natives share to pay for their work and to account for memory."""

from txkiln_vm.move.runtime.functions import Function
from txkiln_vm.move.runtime.machine import Machine
from txkiln_vm.move.values.layouts import Value


def pay(machine: Machine, price: str, count: int = 1) -> None:
    machine.charge(machine.prices["aptos_framework." + price] * count)


def consume(machine: Machine, function: Function, *arguments: Value) -> None:
    """Give back the memory of arguments that were passed by value. This empties their vectors."""
    for layout, value in zip(function.parameters, arguments, strict=True):
        machine.meter.drop(layout, value)


def new_bytes(machine: Machine, data: bytes | bytearray) -> bytearray:
    """A `vector<u8>` for a part of a result."""
    machine.meter.allocate(len(data))
    return bytearray(data)


def new_string(machine: Machine, text: str) -> list[bytearray]:
    return [new_bytes(machine, text.encode())]
