"""Numeric, and the arithmetic and order that Integer, Float and Rational share."""

import math
import operator
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any

from txkiln_vm.mruby import gas
from txkiln_vm.mruby.library.comparable import RELATIONS
from txkiln_vm.mruby.library.number_text import charge_product
from txkiln_vm.mruby.library.objects import itself
from txkiln_vm.mruby.runtime.comparing import equal, incomparable, order, sign
from txkiln_vm.mruby.runtime.conversions import kind_name, to_float
from txkiln_vm.mruby.runtime.core import CoreClass
from txkiln_vm.mruby.runtime.operations import operate
from txkiln_vm.mruby.runtime.procs import Block
from txkiln_vm.mruby.runtime.signals import CoreError, argument_error, type_error
from txkiln_vm.mruby.runtime.values import Big, RRational, Value, is_integer, is_number, truthy
from txkiln_vm.mruby.runtime.world import World

NUMERIC = CoreClass("Numeric", includes=("Comparable",))
INTEGER = CoreClass("Integer", "Numeric", is_instantiable=False)
FLOAT = CoreClass("Float", "Numeric", is_instantiable=False)
RATIONAL = CoreClass("Rational", "Numeric", is_instantiable=False)

NUMERIC.method("+@")(itself)


def zero_division(detail: str = "") -> CoreError:
    return CoreError("ZeroDivisionError", "divided by 0" + detail)


def exact_value(value: Value) -> int | Fraction | None:
    return value.fraction if type(value) is RRational else value if is_integer(value) else None


def charge_fractions(world: World, *numbers: int | Fraction) -> None:
    bits = sum(number.numerator.bit_length() + number.denominator.bit_length() for number in numbers)
    world.charge(gas.RATIONAL)
    world.reserve_integer(bits)
    charge_product(world, bits, bits)


def rational(world: World, number: int | Fraction) -> RRational:
    return RRational(world.core("Rational"), Fraction(number))


def divide_floats(left: float, right: float) -> float:
    if right:
        return left / right
    return math.nan if left == 0 or left != left else math.copysign(math.inf, left) * math.copysign(1, right)


def charge_division(world: World, dividend: int, divisor: int) -> None:
    if not divisor:
        raise zero_division()
    if type(dividend) is Big or type(divisor) is Big:
        bits = divisor.bit_length()
        charge_product(world, max(dividend.bit_length() - bits, 0) + 120, bits + 120)


def _charge_sum(world: World, left: int, right: int) -> None:
    world.charge((left.bit_length() + right.bit_length()) // 256)


def _charge_multiplication(world: World, left: int, right: int) -> None:
    charge_product(world, left.bit_length(), right.bit_length())


def _define_arithmetic(
    name: str,
    on_integers: Callable[[int, int], int],
    charge: Callable[[World, int, int], None],
    on_floats: Callable[[float, float], float],
    on_fractions: Callable[[Any, Any], Fraction],
) -> None:
    @FLOAT.method(name)
    def of_float(world: World, left: float, block: Block, right: Value) -> float:
        return on_floats(left, right if type(right) is float else to_float(right))

    @RATIONAL.method(name)
    def of_exact(world: World, left: Value, block: Block, right: Value) -> Value:
        first, second = exact_value(left), exact_value(right)
        if first is None or second is None:
            return on_floats(to_float(left), to_float(right))
        if name == "/" and not second:
            raise zero_division()
        charge_fractions(world, first, second)
        return rational(world, on_fractions(Fraction(first), second))

    @INTEGER.method(name)
    def of_integer(world: World, left: int, block: Block, right: Value) -> Value:
        if type(right) is int or type(right) is Big:
            charge(world, left, right)
            return world.integer(on_integers(left, right))
        if name in "*/" and not isinstance(right, float | RRational):
            raise type_error(f"can't convert {kind_name(right)} into Integer")
        return of_exact(world, left, None, right)


_define_arithmetic("+", operator.add, _charge_sum, operator.add, operator.add)
_define_arithmetic("-", operator.sub, _charge_sum, operator.sub, operator.sub)
_define_arithmetic("*", operator.mul, _charge_multiplication, operator.mul, operator.mul)
_define_arithmetic("/", operator.floordiv, charge_division, divide_floats, operator.truediv)


def _comparable_pair(world: World, left: Value, right: Value) -> tuple[Any, Any] | None:
    if type(left) is float and type(right) is float:
        return left, right
    first, second = exact_value(left), exact_value(right)
    if first is not None and second is not None:
        if is_integer(first) and is_integer(second):
            _charge_sum(world, first, second)
        else:
            charge_fractions(world, first, second)
        return first, second
    if second is not None or type(right) is float:
        return to_float(left), to_float(right)
    return None


def compare_numbers(world: World, left: Value, block: Block, right: Value) -> int | None:
    if pair := _comparable_pair(world, left, right):
        first, second = pair
        return 0 if first == second else -1 if first < second else 1 if first > second else None
    if world.is_a(right, world.core("Numeric")):
        reverse = sign(world.send(right, "<=>", left))
        return None if reverse is None else -reverse
    return None


def equal_numbers(world: World, left: Value, block: Block, right: Value) -> bool:
    pair = _comparable_pair(world, left, right)
    return pair is not None and bool(pair[0] == pair[1])


def _define_relation(name: str, holds: Callable[[float, float], bool]) -> None:
    @INTEGER.method(name)
    @FLOAT.method(name)
    def test(world: World, left: Value, block: Block, right: Value) -> bool:
        if pair := _comparable_pair(world, left, right):
            return holds(*pair)
        if (result := compare_numbers(world, left, None, right)) is None:
            raise incomparable(left, right)
        return holds(result, 0)


for _name, _holds in RELATIONS.items():
    _define_relation(_name, _holds)
for _cls in (INTEGER, FLOAT, RATIONAL):
    _cls.method("<=>")(compare_numbers)
    _cls.method("==")(equal_numbers)


@NUMERIC.method("eql?")
def is_eql(world: World, number: Value, block: Block, other: Value) -> bool:
    is_same_kind = world.class_of(number).real_class() is world.class_of(other).real_class()
    return is_same_kind and equal(world, number, other)


@NUMERIC.method("-@")
def negate(world: World, number: Value, block: Block) -> Value:
    if type(number) is float:
        return 0 - number
    return world.integer(-number) if is_integer(number) else world.send(0, "-", number)


def _sign_of(world: World, number: Value) -> float:
    return (number > 0) - (number < 0) if is_number(number) else order(world, number, 0)


@NUMERIC.method("abs")
def absolute(world: World, number: Value, block: Block) -> Value:
    if is_integer(number):
        return world.integer(abs(number))
    if type(number) is float:
        return abs(number)
    return world.send(number, "-@") if _sign_of(world, number) < 0 else number


@NUMERIC.method("zero?")
def is_zero(world: World, number: Value, block: Block) -> bool:
    return equal(world, number, 0)


@NUMERIC.method("nonzero?")
def unless_zero(world: World, number: Value, block: Block) -> Value:
    return None if equal(world, number, 0) else number


@NUMERIC.method("positive?")
def is_positive(world: World, number: Value, block: Block) -> bool:
    return _sign_of(world, number) > 0


@NUMERIC.method("negative?")
def is_negative(world: World, number: Value, block: Block) -> bool:
    return _sign_of(world, number) < 0


@NUMERIC.method("integer?")
def is_whole(world: World, number: Value, block: Block) -> bool:
    return is_integer(number)


@NUMERIC.method("finite?")
def is_finite(world: World, number: Value, block: Block) -> bool:
    return type(number) is not float or math.isfinite(number)


@NUMERIC.method("infinite?")
def infinite_sign(world: World, number: Value, block: Block) -> int | None:
    if type(number) is not float:
        return False
    return (1 if number > 0 else -1) if math.isinf(number) else None


@NUMERIC.method("fdiv")
def float_quotient(world: World, number: Value, block: Block, divisor: Value) -> float:
    if is_integer(number) and not to_float(divisor):
        raise zero_division()
    return divide_floats(to_float(number), to_float(divisor))


@INTEGER.method("to_f")
@FLOAT.method("to_f")
@RATIONAL.method("to_f")
def as_float(world: World, number: Value, block: Block) -> float:
    return to_float(number)


def progression(world: World, start: Value, limit: Value, step: Value) -> Iterator[Value]:
    """From `start` by `step`, up to a limit that may be nil."""
    if type(start) is int and type(limit) is int and type(step) is int:
        yield from range(start, limit + (1 if step > 0 else -1), step)
        return
    within = "1.<=" if _sign_of(world, step) > 0 else "1.>="
    while limit is None or truthy(operate(world, within, start, limit)):
        yield start
        if type(step) is float and math.isinf(step):
            return
        if type(start) is float and start == limit:  # it may be too large for the step to move it
            return
        start = operate(world, "1.+", start, step)


@INTEGER.method("step")
@FLOAT.method("step")
def count_by(world: World, number: Value, block: Block, limit: Value = None, step: Value = 1) -> Value:
    if equal(world, step, 0):
        raise argument_error("step can't be 0")
    if block is None:
        return world.send(number, "to_enum", "step", limit, step)
    for value in progression(world, to_float(number) if type(step) is float else number, limit, step):
        block.one(value)
    return number
