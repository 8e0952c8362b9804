"""Math, and powers of floats.

C libraries differ in the last bit of these functions, and two servers must not. So mpmath works them out
in integers, with bits to spare, and the result is rounded once.
"""

import functools
import importlib
import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from txkiln_vm.mruby import gas
from txkiln_vm.mruby.runtime.conversions import to_float, to_index
from txkiln_vm.mruby.runtime.core import CoreClass
from txkiln_vm.mruby.runtime.procs import Block
from txkiln_vm.mruby.runtime.signals import CoreError
from txkiln_vm.mruby.runtime.values import MISSING, RArray, Value
from txkiln_vm.mruby.runtime.world import World

MATH = CoreClass.module("Math", PI=math.pi, E=math.e)

_PRECISION_BITS = 96
_LARGEST_EXACT_POWER = 16
_SATURATION = 800.0  # past this, the exponential functions have reached infinity or their limit


@functools.cache
def _precise() -> Any:
    context = importlib.import_module("mpmath").MPContext()  # slow to import, and few programs need it
    context.prec = _PRECISION_BITS
    return context


def _evaluate(world: World, name: str, *numbers: float) -> float:
    world.charge(gas.TRANSCENDENTAL * (10 if name.startswith("erf") else 1))
    return float(getattr(_precise(), name)(*numbers))


def float_power(world: World, base: float, exponent: float) -> float:
    is_odd = exponent % 2 == 1
    if exponent == 2:
        return base * base
    if not base:
        return (
            (math.copysign(math.inf, base) if is_odd else math.inf)
            if exponent < 0
            else math.pow(base, exponent)
        )
    if not math.isfinite(base) or not math.isfinite(exponent):
        return math.pow(base, exponent)  # the standard fixes all of these
    if base < 0 and not exponent.is_integer():
        return math.nan
    if exponent == 0.5:
        return math.sqrt(base)
    if exponent.is_integer() and abs(exponent) <= _LARGEST_EXACT_POWER and 1e-15 < abs(base) < 1e15:
        world.charge(gas.RATIONAL)
        return float(Fraction(base) ** int(exponent))
    if abs(exponent) > 1e20:
        magnitude = 1.0 if abs(base) == 1 else math.inf if (abs(base) > 1) == (exponent > 0) else 0.0
    else:
        world.charge(gas.TRANSCENDENTAL)
        magnitude = _evaluate(world, "power", abs(base), exponent)
    return -magnitude if base < 0 and is_odd else magnitude


def _check_domain(name: str, is_outside: bool) -> None:
    if is_outside:
        raise CoreError("Math::DomainError", f"Numerical argument is out of domain - {name}")


def _define(name: str, low: float = -math.inf, high: float = math.inf, saturates: bool = False) -> None:
    @MATH.function(name)
    def apply(world: World, receiver: Value, block: Block, value: Value) -> float:
        number = to_float(value)
        _check_domain(name, number < low or number > high)
        if math.isnan(number) or (math.isinf(number) and name in ("sin", "cos", "tan")):
            return math.nan
        return _evaluate(world, name, min(max(number, -_SATURATION), _SATURATION) if saturates else number)


for _name in ("sin", "cos", "tan", "atan", "asinh"):
    _define(_name)
for _name in ("exp", "expm1", "sinh", "cosh", "tanh", "erf", "erfc"):
    _define(_name, saturates=True)
for _name in ("asin", "acos", "atanh"):
    _define(_name, -1, 1)
_define("acosh", 1)
_define("log1p", -1)


def _logarithm(world: World, name: str, *numbers: float) -> float:
    _check_domain(name, min(numbers) < 0)
    if any(map(math.isnan, numbers)):
        return math.nan
    world.charge(gas.TRANSCENDENTAL * (len(numbers) - 1))
    return _evaluate(world, "log", *numbers)


@MATH.function("log")
def logarithm(world: World, receiver: Value, block: Block, value: Value, base: Value = MISSING) -> float:
    natural = _logarithm(world, "log", to_float(value))
    if base is MISSING:
        return natural
    divisor = _logarithm(world, "log", to_float(base))
    return natural / divisor if divisor else natural * math.inf


@MATH.function("log2")
def binary_logarithm(world: World, receiver: Value, block: Block, value: Value) -> float:
    return _logarithm(world, "log2", to_float(value), 2)


@MATH.function("log10")
def decimal_logarithm(world: World, receiver: Value, block: Block, value: Value) -> float:
    return _logarithm(world, "log10", to_float(value), 10)


@MATH.function("sqrt")
def square_root(world: World, receiver: Value, block: Block, value: Value) -> float:
    _check_domain("sqrt", to_float(value) < 0)
    return math.sqrt(to_float(value))  # IEEE 754 rounds this one exactly


@MATH.function("cbrt")
def cube_root(world: World, receiver: Value, block: Block, value: Value) -> float:
    number = to_float(value)
    return math.copysign(_evaluate(world, "cbrt", abs(number)), number) if math.isfinite(number) else number


def _define_planar(name: str, on_edges: Callable[[float, float], float]) -> None:
    @MATH.function(name)
    def apply(world: World, receiver: Value, block: Block, first: Value, second: Value) -> float:
        numbers = to_float(first), to_float(second)
        is_ordinary = all(number and math.isfinite(number) for number in numbers)
        return _evaluate(world, name, *numbers) if is_ordinary else on_edges(*numbers)


_define_planar("atan2", math.atan2)
_define_planar("hypot", math.hypot)


@MATH.function("frexp")
def split_exponent(world: World, receiver: Value, block: Block, value: Value) -> RArray:
    return world.array(list(math.frexp(to_float(value))))


@MATH.function("ldexp")
def apply_exponent(world: World, receiver: Value, block: Block, value: Value, exponent: Value) -> float:
    try:
        return math.ldexp(to_float(value), to_index(exponent))
    except OverflowError:
        return math.copysign(math.inf, to_float(value))
