"""Arithmetic, comparison and logic. The left operand is on top, and the wider type is the result's."""

import math
import operator
from collections.abc import Callable

from txkiln_vm.errors import Failure
from txkiln_vm.pravda.data.values import BigInt, Integer, Primitive, size_bytes
from txkiln_vm.pravda.instructions.table import instruction
from txkiln_vm.pravda.limits import MAX_INTEGER_BITS
from txkiln_vm.pravda.machine import Machine
from txkiln_vm.pravda.opcodes import Opcode

_NUMERIC = (Integer, float)


@instruction(Opcode.ADD)
def add(machine: Machine) -> None:
    _calculate(machine, operator.add, operator.add)


@instruction(Opcode.MUL)
def multiply(machine: Machine) -> None:
    _calculate(machine, operator.mul, operator.mul, is_quadratic=True)


@instruction(Opcode.DIV)
def divide(machine: Machine) -> None:
    _calculate(machine, _divide_toward_zero, _divide_numbers, is_quadratic=True)


@instruction(Opcode.MOD)
def remainder(machine: Machine) -> None:
    _calculate(machine, _remainder_toward_zero, _remainder_of_numbers, is_quadratic=True)


@instruction(Opcode.LT)
def less(machine: Machine) -> None:
    _compare(machine, operator.lt)


@instruction(Opcode.GT)
def greater(machine: Machine) -> None:
    _compare(machine, operator.gt)


@instruction(Opcode.EQ)
def equal(machine: Machine) -> None:
    """Numbers are compared by value. Other values of different types are never equal."""
    stack = machine.stack
    if isinstance(stack[-1], _NUMERIC) and isinstance(stack[-2], _NUMERIC):
        _compare(machine, operator.eq)
        return
    left, right = stack.pop(), stack.pop()
    machine.meter.scan(min(size_bytes(left), size_bytes(right)))
    stack.append(type(left) is type(right) and left == right)


@instruction(Opcode.NOT)
def negate(machine: Machine) -> None:
    machine.stack.append(not machine.pop(bool, "a bool"))


@instruction(Opcode.AND)
def conjoin(machine: Machine) -> None:
    _combine_bits(machine, operator.and_)


@instruction(Opcode.OR)
def disjoin(machine: Machine) -> None:
    _combine_bits(machine, operator.or_)


@instruction(Opcode.XOR)
def exclusive_or(machine: Machine) -> None:
    _combine_bits(machine, operator.xor)


def _calculate(
    machine: Machine,
    on_integers: Callable[[int, int], int],
    on_numbers: Callable[[float, float], float],
    is_quadratic: bool = False,
) -> None:
    stack = machine.stack
    left, right = stack.pop(), stack.pop()
    if isinstance(left, Integer) and isinstance(right, Integer):
        stack.append(_integer_result(machine, on_integers, left, right, is_quadratic))
    else:
        stack.append(on_numbers(*as_numbers(machine, left, right)))


def _combine_bits(machine: Machine, combine: Callable[[int, int], int]) -> None:
    left, right = machine.stack.pop(), machine.stack.pop()
    if isinstance(left, bool) and isinstance(right, bool):
        machine.stack.append(bool(combine(left, right)))
    elif isinstance(left, Integer) and isinstance(right, Integer):
        machine.stack.append(_integer_result(machine, combine, left, right, False))
    else:
        raise machine.wrong_type("two bools or two integers", left, right)


def _integer_result(
    machine: Machine, operation: Callable[[int, int], int], left: Integer, right: Integer, is_quadratic: bool
) -> Integer:
    widest = type(left if left.rank >= right.rank else right)
    if widest is not BigInt:
        return widest.wrap(operation(left, right))
    machine.meter.allocate((left.bit_length() + right.bit_length()) // 8)
    if is_quadratic:
        machine.meter.multiply(left.bit_length(), right.bit_length())
    result = BigInt(operation(left, right))
    check_integer_bits(result.bit_length())
    return result


def _compare(machine: Machine, holds: Callable[[float, float], bool]) -> None:
    stack = machine.stack
    left, right = stack.pop(), stack.pop()
    if isinstance(left, Integer) and isinstance(right, Integer):
        if type(left) is BigInt:
            machine.meter.scan(size_bytes(left))
        stack.append(holds(left, right))
    else:
        stack.append(holds(*as_numbers(machine, left, right)))


def check_integer_bits(bits: int) -> None:
    if bits > MAX_INTEGER_BITS:
        raise Failure("VALUE_TOO_LARGE", f"an integer would have more than {MAX_INTEGER_BITS} bits")


def as_numbers(machine: Machine, left: Primitive, right: Primitive) -> tuple[float, float]:
    if isinstance(left, _NUMERIC) and isinstance(right, _NUMERIC):
        return to_number(left), to_number(right)
    raise machine.wrong_type("two integers or numbers", left, right)


def to_number(value: int | float) -> float:
    try:
        return float(value)
    except OverflowError:
        return math.inf if value > 0 else -math.inf


def _divide_toward_zero(dividend: int, divisor: int) -> int:
    quotient = abs(dividend) // _magnitude_of_divisor(divisor)
    return quotient if (dividend < 0) == (divisor < 0) else -quotient


def _remainder_toward_zero(dividend: int, divisor: int) -> int:
    rest = abs(dividend) % _magnitude_of_divisor(divisor)
    return -rest if dividend < 0 else rest


def _magnitude_of_divisor(divisor: int) -> int:
    if divisor == 0:
        raise Failure("ARITHMETIC_ERROR", "division by zero")
    return abs(divisor)


def _divide_numbers(dividend: float, divisor: float) -> float:
    """IEEE 754 defines what Python raises an exception for."""
    return dividend * math.copysign(math.inf, divisor) if divisor == 0 else dividend / divisor


def _remainder_of_numbers(dividend: float, divisor: float) -> float:
    return math.nan if divisor == 0 or math.isinf(dividend) else math.fmod(dividend, divisor)
