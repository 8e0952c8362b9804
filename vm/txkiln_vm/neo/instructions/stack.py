"""Constants, and moving items about the stack."""

from txkiln_vm.neo.format.opcodes import Op
from txkiln_vm.neo.gas import MOVED_ITEMS_IN_A_STEP
from txkiln_vm.neo.instructions.table import instruction
from txkiln_vm.neo.machine import Machine
from txkiln_vm.neo.values.items import Compound


@instruction(Op.PUSHINT8, Op.PUSHDATA1, Op.PUSHNULL)
def push_constant(machine: Machine, constant: int | bytes | None) -> None:
    machine.stack.append(constant)


@instruction(Op.PUSHT)
def push_true(machine: Machine, _: None) -> None:
    machine.stack.append(True)


@instruction(Op.PUSHF)
def push_false(machine: Machine, _: None) -> None:
    machine.stack.append(False)


@instruction(Op.DEPTH)
def depth(machine: Machine, _: None) -> None:
    machine.stack.append(len(machine.stack))


@instruction(Op.DROP)
def drop(machine: Machine, _: None) -> None:
    machine.pop()


@instruction(Op.NIP)
def nip(machine: Machine, _: None) -> None:
    swap(machine, None)
    machine.pop()


@instruction(Op.XDROP)
def drop_at(machine: Machine, _: None) -> None:
    roll(machine, None)
    machine.pop()


@instruction(Op.CLEAR)
def clear(machine: Machine, _: None) -> None:
    while machine.stack:
        machine.pop()


@instruction(Op.DUP)
def duplicate(machine: Machine, _: None) -> None:
    machine.stack.append(item := machine.stack[-1])
    if isinstance(item, Compound):
        item.references += 1  # the stack holds it, so its children are counted already


@instruction(Op.OVER)
def over(machine: Machine, _: None) -> None:
    machine.push(machine.stack[-2])


@instruction(Op.PICK)
def pick(machine: Machine, _: None) -> None:
    index = machine.pop_count()
    machine.require(index + 1)
    machine.push(machine.stack[-1 - index])


@instruction(Op.TUCK)
def tuck(machine: Machine, _: None) -> None:
    machine.push(machine.stack[-1])
    machine.stack.insert(-2, machine.stack.pop())


@instruction(Op.SWAP)
def swap(machine: Machine, _: None) -> None:
    machine.stack.append(machine.stack.pop(-2))


@instruction(Op.ROT)
def rotate(machine: Machine, _: None) -> None:
    machine.stack.append(machine.stack.pop(-3))


@instruction(Op.ROLL)
def roll(machine: Machine, _: None) -> None:
    index = machine.pop_count()
    machine.require(index + 1)
    machine.stack.append(machine.stack.pop(-1 - index))


@instruction(Op.REVERSE3)
def reverse_three(machine: Machine, _: None) -> None:
    stack = machine.stack
    stack[-1], stack[-3] = stack[-3], stack[-1]


@instruction(Op.REVERSE4)
def reverse_four(machine: Machine, _: None) -> None:
    machine.stack[-4:] = machine.stack[:-5:-1]


@instruction(Op.REVERSEN)
def reverse_many(machine: Machine, _: None) -> None:
    items = machine.take(machine.pop_count())
    machine.steps -= len(items) // MOVED_ITEMS_IN_A_STEP
    machine.stack += items
