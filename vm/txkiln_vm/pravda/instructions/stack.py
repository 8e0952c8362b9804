"""Moving values on the stack. `dupn` and `swapn` count from 1, after popping the count."""

from txkiln_vm.pravda.data.values import Primitive, Ref
from txkiln_vm.pravda.instructions.table import inline_instruction, instruction
from txkiln_vm.pravda.machine import Machine
from txkiln_vm.pravda.opcodes import Opcode
from txkiln_vm.pravda.verifier import reference_literal_failure


@inline_instruction(Opcode.PUSH)
def push(value: Primitive, machine: Machine) -> None:
    if type(value) is Ref:
        raise reference_literal_failure(Opcode.PUSH)
    machine.stack.append(value)


@instruction(Opcode.POP)
def pop(machine: Machine) -> None:
    machine.stack.pop()


@instruction(Opcode.DUP)
def duplicate(machine: Machine) -> None:
    machine.stack.append(machine.stack[-1])


@instruction(Opcode.DUPN)
def duplicate_nth(machine: Machine) -> None:
    machine.stack.append(machine.stack[-_pop_depth(machine)])


@instruction(Opcode.SWAP)
def swap(machine: Machine) -> None:
    stack = machine.stack
    stack[-1], stack[-2] = stack[-2], stack[-1]


@instruction(Opcode.SWAPN)
def swap_nth(machine: Machine) -> None:
    stack, depth = machine.stack, _pop_depth(machine)
    stack[-1], stack[-depth] = stack[-depth], stack[-1]


def _pop_depth(machine: Machine) -> int:
    depth = machine.pop_integer("the position")
    if depth < 1:
        raise machine.invalid_argument(f"positions count from 1, and this is {depth}")
    machine.require(depth)
    return depth
