"""Float, beyond the four operations."""

import math
import sys
from collections.abc import Callable

from txkiln_vm.mruby import gas
from txkiln_vm.mruby.library.mathematics import float_power
from txkiln_vm.mruby.library.number_text import float_text
from txkiln_vm.mruby.library.numeric import FLOAT, charge_division, float_quotient, zero_division
from txkiln_vm.mruby.runtime.conversions import finite, to_float, to_index
from txkiln_vm.mruby.runtime.procs import Block
from txkiln_vm.mruby.runtime.values import RArray, RString, Value
from txkiln_vm.mruby.runtime.world import World

FLOAT.constants.update(
    INFINITY=math.inf,
    NAN=math.nan,
    EPSILON=sys.float_info.epsilon,
    MAX=sys.float_info.max,
    MIN=sys.float_info.min,
    DIG=15,
    RADIX=2,
    MANT_DIG=53,
    MAX_EXP=1024,
    MIN_EXP=-1021,
    MAX_10_EXP=308,
    MIN_10_EXP=-307,
)
FLOAT.method("quo")(float_quotient)


@FLOAT.method("**")
def power(world: World, number: float, block: Block, exponent: Value) -> float:
    return float_power(world, number, to_float(exponent))


def _divisor(world: World, value: Value) -> float:
    world.charge(gas.BIG_INTEGER)
    if not (divisor := to_float(value)):
        raise zero_division()
    return divisor


@FLOAT.method("%", "modulo")
def float_modulo(world: World, number: float, block: Block, divisor: Value) -> float:
    return number % _divisor(world, divisor) + 0.0


@FLOAT.method("divmod")
def float_divmod(world: World, number: float, block: Block, divisor: Value) -> RArray:
    quotient, rest = divmod(number, _divisor(world, divisor))
    return world.array([world.integer(int(quotient)) if math.isfinite(quotient) else quotient, rest + 0.0])


@FLOAT.method("remainder")
def remainder(world: World, number: float, block: Block, divisor: Value) -> float:
    by = _divisor(world, divisor)
    return math.fmod(number, by) if math.isfinite(number) else math.nan


@FLOAT.method("div")
def quotient(world: World, number: float, block: Block, divisor: Value) -> int:
    """mruby cuts both to integers first."""
    whole, by = int(finite(number)), to_index(divisor)
    charge_division(world, whole, by)
    return world.integer(whole // by)


@FLOAT.method("nan?")
def is_nan(world: World, number: float, block: Block) -> bool:
    return math.isnan(number)


@FLOAT.method("to_i")
def to_integer(world: World, number: float, block: Block) -> int:
    return world.integer(int(finite(number)))


@FLOAT.method("to_s", "inspect")
def to_string(world: World, number: float, block: Block) -> RString:
    return world.string(float_text(world, number))


def _round_half_away(number: float) -> int:
    whole = math.trunc(number)
    return whole + (number - whole >= 0.5) - (whole - number >= 0.5)


def _define_rounding(name: str, to_whole: Callable[[float], int], most_places: int) -> None:
    @FLOAT.method(name)
    def apply(world: World, number: float, block: Block, digits: Value = 0) -> Value:
        world.charge(gas.BIG_INTEGER)
        places = to_index(digits)
        if places <= 0:
            unit = 10 ** min(-places, sys.float_info.max_10_exp)
            return world.integer(to_whole(finite(number) / unit) * unit)
        if places > most_places or not math.isfinite(scaled := number * 10**places):
            return number
        return math.copysign(float(to_whole(scaled)), number) / 10**places


_define_rounding("round", _round_half_away, 17)
_define_rounding("floor", math.floor, 15)
_define_rounding("ceil", math.ceil, 15)
_define_rounding("truncate", math.trunc, 15)
