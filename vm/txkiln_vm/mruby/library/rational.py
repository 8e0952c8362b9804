"""Rational, beyond the four operations."""

import math
from fractions import Fraction

from txkiln_vm.mruby.library.hash_codes import combined_code
from txkiln_vm.mruby.library.integer import power
from txkiln_vm.mruby.library.logic import NIL
from txkiln_vm.mruby.library.mathematics import float_power
from txkiln_vm.mruby.library.number_text import integer_text
from txkiln_vm.mruby.library.numeric import (
    NUMERIC,
    RATIONAL,
    charge_fractions,
    exact_value,
    rational,
    zero_division,
)
from txkiln_vm.mruby.library.objects import KERNEL
from txkiln_vm.mruby.runtime.conversions import cannot_convert, finite, to_float
from txkiln_vm.mruby.runtime.procs import Block
from txkiln_vm.mruby.runtime.values import RRational, RString, Value, is_integer
from txkiln_vm.mruby.runtime.world import World


def _fraction(value: Value) -> Fraction:
    if (number := finite(value) if type(value) is float else exact_value(value)) is None:
        raise cannot_convert(value, "Rational")
    return Fraction(number)


@KERNEL.private("Rational")
def new_rational(world: World, receiver: Value, block: Block, above: Value, below: Value = 1) -> RRational:
    numerator, denominator = _fraction(above), _fraction(below)
    if not denominator:
        raise zero_division(" in rational")
    charge_fractions(world, numerator, denominator)
    return rational(world, numerator / denominator)


@NIL.method("to_r")
@NUMERIC.method("to_r")
def to_rational(world: World, number: Value, block: Block) -> RRational:
    return new_rational(world, None, None, 0 if number is None else number)


@RATIONAL.method("numerator")
def numerator(world: World, number: RRational, block: Block) -> int:
    return world.integer(number.fraction.numerator)


@RATIONAL.method("denominator")
def denominator(world: World, number: RRational, block: Block) -> int:
    return world.integer(number.fraction.denominator)


@RATIONAL.method("to_i")
def to_integer(world: World, number: RRational, block: Block) -> int:
    charge_fractions(world, number.fraction)
    return world.integer(math.trunc(number.fraction))


@RATIONAL.method("**")
def raise_to(world: World, number: RRational, block: Block, exponent: Value) -> Value:
    if not is_integer(exponent):
        return float_power(world, to_float(number), to_float(exponent))
    above, below = (power(world, part, None, abs(exponent)) for part in number.fraction.as_integer_ratio())
    return new_rational(world, None, None, *((above, below) if exponent >= 0 else (below, above)))


@RATIONAL.method("hash")
def hash_of(world: World, number: RRational, block: Block) -> int:
    return combined_code(world, number, map(world.integer, number.fraction.as_integer_ratio()))


@RATIONAL.method("to_s")
def to_string(world: World, number: RRational, block: Block) -> RString:
    return world.string("/".join(integer_text(world, part) for part in number.fraction.as_integer_ratio()))


@RATIONAL.method("inspect")
def inspect(world: World, number: RRational, block: Block) -> RString:
    return world.string(f"({to_string(world, number, None).text})")
