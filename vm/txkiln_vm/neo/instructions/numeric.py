"""Arithmetic, bitwise and logical instructions. Integers are signed, and have 256 bits."""

import math
import operator
from collections.abc import Callable

from txkiln_vm.errors import Failure
from txkiln_vm.neo.format.opcodes import Op
from txkiln_vm.neo.instructions.table import HANDLERS, Handler, instruction
from txkiln_vm.neo.limits import MAX_INTEGER, MAX_SHIFT, MIN_INTEGER
from txkiln_vm.neo.machine import Machine
from txkiln_vm.neo.values.items import checked_integer
from txkiln_vm.neo.values.structs import equal


def divide(dividend: int, divisor: int) -> int:
    """Rounds toward zero, unlike Python."""
    if dividend >= 0 and divisor > 0:
        return dividend // divisor
    return (dividend - remainder(dividend, divisor)) // divisor


def remainder(dividend: int, divisor: int) -> int:
    """Has the dividend's sign."""
    if divisor == 0:
        raise Failure("ARITHMETIC_ERROR", "division by zero")
    return dividend % abs(divisor) if dividend >= 0 else -(-dividend % abs(divisor))


def power(base: int, exponent: int) -> int:
    # A power that must overflow is cut short, at one that overflows too.
    return int(base ** min(_small(exponent), MAX_SHIFT // max(1, base.bit_length() - 1) + 1))


def square_root(value: int) -> int:
    if value < 0:
        raise Failure("ARITHMETIC_ERROR", "a negative number has no square root")
    return math.isqrt(value)


def modular_power(base: int, exponent: int, modulus: int) -> int:
    """An exponent of -1 asks for the inverse."""
    if exponent == -1:
        if base <= 0 or modulus < 2 or math.gcd(base, modulus) != 1:
            raise Failure("ARITHMETIC_ERROR", f"{base} has no inverse modulo {modulus}")
        return pow(base, -1, modulus)
    if exponent < 0 or modulus == 0:
        raise Failure(
            "ARITHMETIC_ERROR", "MODPOW needs an exponent of -1 or more, and a modulus that is not 0"
        )
    magnitude = pow(abs(base), exponent, abs(modulus))
    return -magnitude if base < 0 and exponent % 2 else magnitude


def _small(amount: int) -> int:
    if 0 <= amount <= MAX_SHIFT:
        return amount
    raise Failure("ARITHMETIC_ERROR", f"a shift or an exponent is from 0 to {MAX_SHIFT}, not {amount}")


_ON_INTEGERS: dict[Op, Callable[..., int]] = {
    Op.INVERT: operator.invert,
    Op.AND: operator.and_,
    Op.OR: operator.or_,
    Op.XOR: operator.xor,
    Op.SIGN: lambda value: (value > 0) - (value < 0),
    Op.ABS: abs,
    Op.NEGATE: operator.neg,
    Op.INC: lambda value: value + 1,
    Op.DEC: lambda value: value - 1,
    Op.ADD: operator.add,
    Op.SUB: operator.sub,
    Op.MUL: operator.mul,
    Op.DIV: divide,
    Op.MOD: remainder,
    Op.POW: power,
    Op.SQRT: square_root,
    Op.MODMUL: lambda left, right, modulus: remainder(left * right, modulus),
    Op.SHL: lambda value, shift: value << _small(shift),
    Op.SHR: lambda value, shift: value >> _small(shift),
    Op.NZ: bool,
    Op.NUMEQUAL: operator.eq,
    Op.NUMNOTEQUAL: operator.ne,
    Op.MIN: min,
    Op.MAX: max,
    Op.WITHIN: lambda value, low, high: low <= value < high,
}


def _apply(function: Callable[..., int], operand_count: int) -> Handler:
    # The commonest instructions of all: they call nothing else in the common case.

    def unary(machine: Machine, _: None) -> None:
        stack = machine.stack
        result = function(stack.pop() if type(stack[-1]) is int else machine.pop_integer())
        stack.append(result if MIN_INTEGER <= result <= MAX_INTEGER else checked_integer(result))

    def binary(machine: Machine, _: None) -> None:
        stack = machine.stack
        right = stack.pop() if type(stack[-1]) is int else machine.pop_integer()
        result = function(stack.pop() if type(stack[-1]) is int else machine.pop_integer(), right)
        stack.append(result if MIN_INTEGER <= result <= MAX_INTEGER else checked_integer(result))

    def ternary(machine: Machine, _: None) -> None:
        third, second = machine.pop_integer(), machine.pop_integer()
        machine.stack.append(checked_integer(function(machine.pop_integer(), second, third)))

    return (unary, binary, ternary)[operand_count - 1]


def _order(holds: Callable[[int, int], bool]) -> Handler:
    def compare(machine: Machine, _: None) -> None:
        """Null is neither less nor greater than anything."""
        stack = machine.stack
        if stack[-1] is None or stack[-2] is None:
            machine.pop()
            machine.pop()
            stack.append(False)
        else:
            right = machine.pop_integer()
            stack.append(holds(machine.pop_integer(), right))

    return compare


HANDLERS.update({op: _apply(function, op.needs) for op, function in _ON_INTEGERS.items()})
HANDLERS[Op.LT] = _order(operator.lt)
HANDLERS[Op.LE] = _order(operator.le)
HANDLERS[Op.GT] = _order(operator.gt)
HANDLERS[Op.GE] = _order(operator.ge)


@instruction(Op.MODPOW)
def raise_modulo(machine: Machine, _: None) -> None:
    modulus, exponent, base = machine.pop_integer(), machine.pop_integer(), machine.pop_integer()
    machine.charge(steps=2 * max(exponent.bit_length(), modulus.bit_length()))
    machine.stack.append(modular_power(base, exponent, modulus))


@instruction(Op.NOT)
def not_(machine: Machine, _: None) -> None:
    machine.stack.append(not machine.pop_boolean())


@instruction(Op.BOOLAND)
def both(machine: Machine, _: None) -> None:
    machine.stack.append(machine.pop_boolean() & machine.pop_boolean())


@instruction(Op.BOOLOR)
def either(machine: Machine, _: None) -> None:
    machine.stack.append(machine.pop_boolean() | machine.pop_boolean())


@instruction(Op.EQUAL)
def are_equal(machine: Machine, _: None) -> None:
    right, left = machine.pop(), machine.pop()
    same, steps = equal(left, right)
    machine.steps -= steps
    machine.stack.append(same)


@instruction(Op.NOTEQUAL)
def are_unequal(machine: Machine, _: None) -> None:
    are_equal(machine, None)
    machine.stack[-1] = not machine.stack[-1]
