"""Instructions on bytes. Each one's result is a new Buffer."""

from txkiln_vm.errors import Failure
from txkiln_vm.neo.format.opcodes import Op
from txkiln_vm.neo.gas import BYTES_IN_A_STEP
from txkiln_vm.neo.instructions.table import instruction
from txkiln_vm.neo.machine import Machine
from txkiln_vm.neo.values.items import as_span, checked_size, wrong_type


@instruction(Op.NEWBUFFER)
def new_buffer(machine: Machine, _: None) -> None:
    size = checked_size(machine.pop_integer())
    machine.charge(steps=size // BYTES_IN_A_STEP)
    machine.stack.append(bytearray(size))


@instruction(Op.MEMCPY)
def copy_memory(machine: Machine, _: None) -> None:
    count, source_start = machine.pop_count(), machine.pop_count()
    piece = _cut(machine, as_span(machine.pop()), source_start, count)
    start, destination = machine.pop_count(), machine.pop()
    if not isinstance(destination, bytearray):
        raise wrong_type(destination, "a Buffer")
    _check_range(destination, start, count)
    destination[start : start + count] = piece


@instruction(Op.CAT)
def concatenate(machine: Machine, _: None) -> None:
    right, left = as_span(machine.pop()), as_span(machine.pop())
    machine.charge(steps=checked_size(len(left) + len(right)) // BYTES_IN_A_STEP)
    machine.stack.append(bytearray().join((left, right)))


@instruction(Op.SUBSTR)
def substring(machine: Machine, _: None) -> None:
    count, start = machine.pop_count(), machine.pop_count()
    machine.stack.append(_cut(machine, as_span(machine.pop()), start, count))


@instruction(Op.LEFT)
def left_part(machine: Machine, _: None) -> None:
    count = machine.pop_count()
    machine.stack.append(_cut(machine, as_span(machine.pop()), 0, count))


@instruction(Op.RIGHT)
def right_part(machine: Machine, _: None) -> None:
    count, data = machine.pop_count(), as_span(machine.pop())
    machine.stack.append(_cut(machine, data, max(0, len(data) - count), count))


def _cut(machine: Machine, data: bytes | bytearray, start: int, count: int) -> bytearray:
    _check_range(data, start, count)
    machine.charge(steps=count // BYTES_IN_A_STEP)
    return bytearray(memoryview(data)[start : start + count])


def _check_range(data: bytes | bytearray, start: int, count: int) -> None:
    if start + count > len(data):
        raise Failure("OUT_OF_RANGE", f"{count} bytes from index {start} do not fit in {len(data)}")
