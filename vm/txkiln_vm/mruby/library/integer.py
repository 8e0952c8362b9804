"""Integer, beyond the four operations."""

import math
import operator
from collections.abc import Callable
from fractions import Fraction

from txkiln_vm.mruby import gas
from txkiln_vm.mruby.library.floats import float_divmod, float_modulo
from txkiln_vm.mruby.library.mathematics import float_power
from txkiln_vm.mruby.library.number_text import charge_product, integer_text
from txkiln_vm.mruby.library.numeric import INTEGER, RATIONAL, charge_division, progression, rational
from txkiln_vm.mruby.library.objects import itself
from txkiln_vm.mruby.runtime.conversions import cannot_convert, to_float, to_index, to_text
from txkiln_vm.mruby.runtime.core import CORE_CONSTANTS
from txkiln_vm.mruby.runtime.procs import Block, RProc
from txkiln_vm.mruby.runtime.signals import CoreError, argument_error, type_error
from txkiln_vm.mruby.runtime.values import MISSING, RArray, RString, Value, is_integer
from txkiln_vm.mruby.runtime.world import World

CORE_CONSTANTS["Fixnum"] = lambda world: world.core("Integer")
INTEGER.method("to_i", "to_int")(itself)


def _whole(value: Value) -> int:
    if is_integer(value):
        return value
    raise cannot_convert(value, "Integer")


@INTEGER.method("%", "modulo")
def modulo(world: World, number: int, block: Block, divisor: Value) -> Value:
    if type(number) is int and type(divisor) is int and divisor:
        return number % divisor
    if not is_integer(divisor):
        return float_modulo(world, to_float(number), None, divisor)
    charge_division(world, number, divisor)
    return world.integer(number % divisor)


@INTEGER.method("divmod")
def divide_with_modulo(world: World, number: int, block: Block, divisor: Value) -> RArray:
    if not is_integer(divisor):
        return float_divmod(world, to_float(number), None, divisor)
    charge_division(world, number, divisor)
    return world.array([world.integer(part) for part in divmod(number, divisor)])


@INTEGER.method("div")
def quotient(world: World, number: int, block: Block, divisor: Value) -> int:
    whole = divisor if is_integer(divisor) else to_index(divisor)
    charge_division(world, number, whole)
    return world.integer(number // whole)


@INTEGER.method("ceildiv")
def quotient_up(world: World, number: int, block: Block, divisor: Value) -> int:
    return world.integer(-quotient(world, world.integer(-number), None, divisor))


@INTEGER.method("remainder")
def remainder(world: World, number: int, block: Block, divisor: Value) -> Value:
    if not is_integer(divisor):
        return world.send(to_float(number), "remainder", divisor)
    charge_division(world, number, divisor)
    return world.integer(abs(number) % abs(divisor) * (-1 if number < 0 else 1))


@RATIONAL.method("quo")
@INTEGER.method("quo")
def exact_quotient(world: World, number: Value, block: Block, divisor: Value) -> Value:
    return world.send(rational(world, number) if is_integer(number) else number, "/", divisor)


@INTEGER.method("**")
def power(world: World, number: int, block: Block, exponent: Value) -> Value:
    if not is_integer(exponent) or exponent < 0:
        return float_power(world, to_float(number), to_float(exponent))
    if -1 <= number <= 1:
        return number ** min(exponent, 2 + exponent % 2)
    bits = (number.bit_length() - (abs(number).bit_count() == 1)) * exponent
    if bits > 64:
        world.reserve_integer(bits)
        charge_product(world, bits, bits // 4)
    return world.integer(number**exponent)


@INTEGER.method("pow")
def modular_power(
    world: World, number: int, block: Block, exponent: Value, modulus: Value = MISSING
) -> Value:
    if modulus is MISSING:
        return power(world, number, None, exponent)
    if not is_integer(exponent):
        raise type_error("int.pow(n,m): 2nd argument not allowed unless 1st argument is an integer")
    if exponent < 0:
        raise argument_error("int.pow(n,m): n must be positive")
    if not is_integer(modulus):
        raise type_error("int.pow(n,m): m must be integer")
    charge_division(world, number, modulus)
    width = modulus.bit_length() + 120
    charge_product(world, 2 * width * (exponent.bit_length() + 1), width)
    return world.integer(pow(number, exponent, modulus))


def _define_bitwise(name: str, combine: Callable[[int, int], int]) -> None:
    @INTEGER.method(name)
    def apply(world: World, number: int, block: Block, other: Value) -> int:
        if type(number) is int and type(other) is int:
            return world.integer(combine(number, other))
        world.charge((number.bit_length() + _whole(other).bit_length()) // 256)
        return world.integer(combine(number, _whole(other)))


def _define_mask_test(name: str, holds: Callable[[int, int], bool]) -> None:
    @INTEGER.method(name)
    def test(world: World, number: int, block: Block, mask: Value) -> bool:
        world.charge((number.bit_length() + _whole(mask).bit_length()) // 256)
        return holds(number & _whole(mask), _whole(mask))


_define_bitwise("&", operator.and_)
_define_bitwise("|", operator.or_)
_define_bitwise("^", operator.xor)
_define_mask_test("allbits?", operator.eq)
_define_mask_test("anybits?", lambda shared, mask: shared != 0)
_define_mask_test("nobits?", lambda shared, mask: shared == 0)


@INTEGER.method("~")
def invert(world: World, number: int, block: Block) -> int:
    return world.integer(~number)


@INTEGER.method("<<")
def shift_left(world: World, number: int, block: Block, distance: Value) -> int:
    count = to_index(distance)
    if count < 0 or not number:
        return world.integer(number >> abs(count))
    if number.bit_length() + count > 64:
        world.reserve_integer(number.bit_length() + count)
    return world.integer(number << count)


@INTEGER.method(">>")
def shift_right(world: World, number: int, block: Block, distance: Value) -> int:
    return shift_left(world, number, None, -to_index(distance))


@INTEGER.method("succ", "next")
def successor(world: World, number: int, block: Block) -> int:
    return world.integer(number + 1)


@INTEGER.method("even?")
def is_even(world: World, number: int, block: Block) -> bool:
    return number & 1 == 0


@INTEGER.method("odd?")
def is_odd(world: World, number: int, block: Block) -> bool:
    return number & 1 == 1


@INTEGER.method("bit_length")
def bit_length(world: World, number: int, block: Block) -> int:
    return world.integer(~number if number < 0 else number).bit_length()


@INTEGER.method("size")
def size(world: World, number: int, block: Block) -> int:
    return max((number.bit_length() + 31) // 32 * 4, 8)


def _define_pairing(name: str, combine: Callable[[int, int], int]) -> None:
    @INTEGER.method(name)
    def apply(world: World, number: int, block: Block, other: Value) -> int:
        bits = number.bit_length() + _whole(other).bit_length()
        charge_product(world, bits, bits)
        return world.integer(combine(number, _whole(other)))


_define_pairing("gcd", math.gcd)
_define_pairing("lcm", math.lcm)


@INTEGER.singleton("sqrt")
def square_root(world: World, receiver: Value, block: Block, value: Value) -> int:
    if not is_integer(value):
        raise type_error("expected Integer")
    if value < 0:
        raise argument_error("non-negative integer required")
    charge_product(world, value.bit_length(), value.bit_length())
    return world.integer(math.isqrt(value))


@INTEGER.method("digits")
def digits(world: World, number: int, block: Block, radix: Value = 10) -> RArray:
    if (base := to_index(radix)) < 2:
        raise argument_error("negative radix" if base < 0 else f"invalid radix {base}")
    if number < 0:
        raise argument_error("number should be positive")
    found: list[Value] = []
    while number or not found:
        world.charge(gas.STEP + number.bit_length() // 64)
        number, digit = divmod(number, base)
        found.append(digit)
    return world.array(found)


def _round_half_away(number: Fraction) -> int:
    return math.floor(abs(number) + Fraction(1, 2)) * (-1 if number < 0 else 1)


def _define_rounding(name: str, to_whole: Callable[[Fraction], int]) -> None:
    @INTEGER.method(name)
    def apply(world: World, number: int, block: Block, places: Value = 0) -> int:
        if (zeros := -to_index(places)) <= 0:
            return number
        if zeros > max(number.bit_length(), 19):
            return 0
        world.charge(2 * gas.RATIONAL)
        charge_product(world, number.bit_length() + 4 * zeros, 16 * zeros)
        unit: int = 10**zeros
        return world.integer(to_whole(Fraction(number, unit)) * unit)


_define_rounding("round", _round_half_away)
_define_rounding("floor", math.floor)
_define_rounding("ceil", math.ceil)
_define_rounding("truncate", math.trunc)


@INTEGER.method("to_s", "inspect")
def to_string(world: World, number: int, block: Block, base: Value = 10) -> RString:
    if type(number) is int and type(base) is int and base == 10:
        return world.string(str(number))
    return world.string(integer_text(world, number, to_index(base)))


@INTEGER.method("chr")
def character(world: World, number: int, block: Block, encoding: Value = MISSING) -> RString:
    if encoding is not MISSING and world.scan(to_text(encoding)).upper() not in ("ASCII-8BIT", "BINARY"):
        raise argument_error(f"unknown encoding name - {to_text(encoding)}")
    if not 0 <= number < 256:
        raise CoreError("RangeError", f"{integer_text(world, number)} out of char range")
    return world.string(chr(number))


@INTEGER.iterator("times")
def times(world: World, number: int, block: RProc) -> int:
    run = block.one
    for index in range(number):
        run(index)
    return number


def _define_counting(name: str, step: int) -> None:
    @INTEGER.iterator(name)
    def count(world: World, number: int, block: RProc, limit: Value) -> int:
        if limit is None:
            raise argument_error("comparison of Integer with NilClass failed")
        run = block.one
        for value in progression(world, number, limit, step):
            run(value)
        return number


_define_counting("upto", 1)
_define_counting("downto", -1)
