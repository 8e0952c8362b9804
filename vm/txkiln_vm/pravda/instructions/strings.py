"""Joining and cutting strings and byte strings."""

from typing import AnyStr

from txkiln_vm.pravda.heap import check_length
from txkiln_vm.pravda.instructions.table import instruction
from txkiln_vm.pravda.machine import Machine
from txkiln_vm.pravda.opcodes import Opcode

_HEADER_BYTES = 64


@instruction(Opcode.CONCAT)
def concatenate(machine: Machine) -> None:
    left, right = machine.stack.pop(), machine.stack.pop()
    if isinstance(left, str) and isinstance(right, str):
        machine.stack.append(_joined(machine, left, right))
        return
    if not isinstance(left, bytes) or not isinstance(right, bytes):
        raise machine.wrong_type("two utf8 or two bytes values", left, right)
    machine.stack.append(_joined(machine, left, right))


def _joined(machine: Machine, left: AnyStr, right: AnyStr) -> AnyStr:
    _allocate(machine, left, len(left) + len(right))
    return left + right


@instruction(Opcode.SLICE)
def cut(machine: Machine) -> None:
    start, end, value = machine.pop_integer("the start"), machine.pop_integer("the end"), machine.stack.pop()
    if not isinstance(value, str | bytes):
        raise machine.wrong_type("utf8 or bytes", value)
    check_range(machine, start, end, len(value))
    _allocate(machine, value, end - start)
    machine.stack.append(value[start:end])


def check_range(machine: Machine, start: int, end: int, length: int) -> None:
    if not 0 <= start <= end <= length:
        raise machine.invalid_argument(
            f"the range from {start} until {end} is not within a length of {length}"
        )


def _allocate(machine: Machine, like: str | bytes, length: int) -> None:
    check_length(length)
    machine.meter.allocate(_HEADER_BYTES + (2 * length if isinstance(like, str) else length))
