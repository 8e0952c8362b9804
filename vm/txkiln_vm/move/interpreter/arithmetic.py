"""Integers, booleans and comparisons."""

import operator
from collections.abc import Callable

from txkiln_vm.move.format.opcodes import CASTS, LOADS, Opcode
from txkiln_vm.move.interpreter.frame import Frame, instruction
from txkiln_vm.move.runtime.arithmetic import divide_toward_zero, remainder_toward_zero
from txkiln_vm.move.runtime.failures import Trap
from txkiln_vm.move.runtime.functions import Step
from txkiln_vm.move.runtime.pricing import compared

_CHECKED: dict[Opcode, Callable[[int, int], int]] = {
    Opcode.ADD: operator.add,
    Opcode.SUB: operator.sub,
    Opcode.MUL: operator.mul,
    Opcode.DIV: divide_toward_zero,
}
_TOTAL: dict[Opcode, Callable[[int, int], int]] = {
    Opcode.BIT_OR: operator.or_,
    Opcode.BIT_AND: operator.and_,
    Opcode.XOR: operator.xor,
    Opcode.OR: operator.or_,
    Opcode.AND: operator.and_,
    Opcode.LT: operator.lt,
    Opcode.GT: operator.gt,
    Opcode.LE: operator.le,
    Opcode.GE: operator.ge,
}


def _push_checked(frame: Frame, step: Step, number: int) -> None:
    kind = step.outputs[0].integer
    if not kind.minimum <= number <= kind.maximum:
        raise Trap
    frame.push(number)


@instruction(*LOADS)
def load_integer(frame: Frame, step: Step) -> None:
    frame.push(step.operand)


@instruction(Opcode.LD_TRUE, Opcode.LD_FALSE)
def load_boolean(frame: Frame, step: Step) -> None:
    frame.push(step.opcode is Opcode.LD_TRUE)


@instruction(*_CHECKED)
def calculate(frame: Frame, step: Step) -> None:
    right, left = frame.pop(), frame.pop()
    _push_checked(frame, step, _CHECKED[step.opcode](left, right))


@instruction(*_TOTAL)
def combine(frame: Frame, step: Step) -> None:
    right, left = frame.pop(), frame.pop()
    frame.push(_TOTAL[step.opcode](left, right))


@instruction(Opcode.MOD)
def remainder(frame: Frame, step: Step) -> None:
    divisor, dividend = frame.pop(), frame.pop()
    frame.push(remainder_toward_zero(dividend, divisor, step.outputs[0].integer.minimum))


@instruction(Opcode.NEGATE)
def negate(frame: Frame, step: Step) -> None:
    _push_checked(frame, step, -frame.pop())


@instruction(*CASTS)
def cast(frame: Frame, step: Step) -> None:
    _push_checked(frame, step, frame.pop())


@instruction(Opcode.SHL, Opcode.SHR)
def shift(frame: Frame, step: Step) -> None:
    amount, number, kind = frame.pop(), frame.pop(), step.outputs[0].integer
    if amount >= kind.bits:
        raise Trap
    frame.push(number << amount & kind.maximum if step.opcode is Opcode.SHL else number >> amount)


@instruction(Opcode.NOT)
def logical_not(frame: Frame, _step: Step) -> None:
    frame.push(not frame.pop())


@instruction(Opcode.EQ, Opcode.NEQ)
def compare_for_equality(frame: Frame, step: Step) -> None:
    right, left = frame.pop_referenced(step.inputs[1]), frame.pop_referenced(step.inputs[0])
    layout, meter = compared(step), frame.machine.meter
    if layout.grows:
        meter.charge_walk(layout, left, right)
    frame.push((left == right) == (step.opcode is Opcode.EQ))
    for position in step.consumes:
        meter.drop(layout, (left, right)[position])
