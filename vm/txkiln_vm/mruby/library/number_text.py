"""Numbers to text and back.

mruby reads and prints floats with plain float arithmetic, not exactly. The same arithmetic is used here:
otherwise `"0.3".to_f` would differ from the `0.3` that mrbc compiled, and `%.2f` would round ties otherwise.
"""

import math
import re

from txkiln_vm.mruby import gas
from txkiln_vm.mruby.runtime.signals import argument_error
from txkiln_vm.mruby.runtime.world import World

_DIGITS = "0123456789abcdefghijklmnopqrstuvwxyz"
_SHORT_DIGITS = 600  # Python converts this many at once, however its own limit is set
_PREFIXES = {"0x": 16, "0b": 2, "0o": 8, "0d": 10}
_FORMATS = {2: "b", 8: "o", 16: "x"}
WHITESPACE = " \t\n\v\f\r"

_FLOAT = re.compile(
    r"\s*+([+-]?)(\d++(?:_\d++)*+)?(?:(\.)(\d++(?:_\d++)*+)?)?(?:[eE]([+-]?)(\d++))?", re.ASCII
)
_FRACTION_DIGITS = 17
_SCALES = [(1 << shift, float(f"1e{1 << shift}"), float(f"1e-{1 << shift}")) for shift in reversed(range(9))]
_NEARLY_ONE = 0.999999999995


def charge_product(world: World, left_bits: int, right_bits: int) -> None:
    """For a long multiplication or division."""
    world.charge((left_bits // 30 + 1) * (right_bits // 30 + 1) // gas.DIGIT_PRODUCTS_PER_GAS)


def integer_text(world: World, number: int, base: int = 10) -> str:
    if not 2 <= base <= 36:
        raise argument_error(f"invalid radix {base}")
    bits = number.bit_length()
    if base in _FORMATS:
        world.reserve(bits)
        return format(number, _FORMATS[base])
    charge_product(world, bits, bits)
    if base != 10:
        world.charge(gas.STEP * 2 * bits)
    return "-" * (number < 0) + _digits(abs(number), base)


def _digits(number: int, base: int) -> str:
    if number < base:
        return _DIGITS[number]
    if base == 10 and number.bit_length() < 3 * _SHORT_DIGITS:
        return str(number)
    width = max(number.bit_length() // base.bit_length() // 2, 1)
    high, low = divmod(number, base**width)
    return _digits(high, base) + _digits(low, base).zfill(width)


def parse_integer(world: World, text: str, base: int, is_strict: bool) -> int | None:
    """Base 0 goes by the prefix. If not strict, it reads as far as it can."""
    world.charge(gas.PARSE_NUMBER + len(text))
    text = text.lstrip(WHITESPACE)
    is_negative = text.startswith("-")
    text = text[text.startswith(("+", "-")) :].lower()
    marked = _PREFIXES.get(text[:2])
    if base <= 0:
        base = marked or (8 if text.startswith("0") else -base if base < -1 else 10)
    if not 2 <= base <= 36:
        raise argument_error(f"illegal radix {base}")
    text = text[2:] if marked == base else text
    run = f"[{_DIGITS[:base]}]++"
    match = re.match(f"{run}(?:_{run})*+", text)
    if match is None or (is_strict and text[match.end() :].strip(WHITESPACE)):
        return None if is_strict else 0
    digits = match[0].replace("_", "")
    bits = len(digits) * (base - 1).bit_length()
    if bits > 64:
        world.reserve_integer(bits)
        charge_product(world, bits, bits)
    number = _value(digits, base)
    return world.integer(-number if is_negative else number)


def _value(digits: str, base: int) -> int:
    if len(digits) <= _SHORT_DIGITS:
        return int(digits, base)
    width = len(digits) // 2
    return int(_value(digits[:-width], base) * base**width + _value(digits[-width:], base))


def parse_float(world: World, text: str, is_strict: bool) -> float | None:
    world.charge(2 * gas.PARSE_NUMBER + len(text))
    if is_strict and text.strip(WHITESPACE).lower().lstrip("+-").startswith("0x"):
        whole = parse_integer(world, text, 16, is_strict)
        return None if whole is None or whole.bit_length() > 1000 else float(whole)
    match = _FLOAT.match(text)
    if match is None or not (match[2] or match[4]):
        return None if is_strict else 0.0
    if is_strict and (text[match.end() :].strip(WHITESPACE) or (match[3] and not match[4])):
        return None
    number = float(match[2] or "0")
    if fraction := (match[4] or "").replace("_", "")[:_FRACTION_DIGITS]:
        number += int(fraction) * float(f"1e-{len(fraction)}")
    if match[6] and number:
        number *= float(f"1e{match[5]}{match[6]}")
    return -number if match[1] == "-" else number


def _normalized(number: float) -> tuple[float, int]:
    """A mantissa near [1, 10), and the power of ten that goes with it."""
    exponent = 0
    if number >= 1:
        for power, large, small in _SCALES:
            if number >= large:
                number, exponent = number * small, exponent + power
        return (number * 0.1, exponent + 1) if number >= 10 else (number, exponent)
    for power, large, small in _SCALES:
        if 0 < number < small:
            number, exponent = number * large, exponent - power
    if number >= _NEARLY_ONE:
        return max(number, 1.0), exponent
    return (number * 10, exponent - 1) if number else (0.0, 0)


def _leading_digits(mantissa: float, count: int) -> str:
    """Rounded half up, so there may be one more than was asked for."""
    if count < 0:
        return ""
    digits = []
    for _ in range(count):
        digit = min(int(mantissa), 9)
        digits.append(_DIGITS[digit])
        mantissa = min((mantissa - digit) * 10, 100.0)
    text = "".join(digits)
    if mantissa < 5:
        return text
    kept = text.rstrip("9")
    return (kept[:-1] + _DIGITS[int(kept[-1]) + 1] if kept else "1") + "0" * (len(text) - len(kept))


def format_float(world: World, number: float, style: str, precision: int, keeps_point: bool = False) -> str:
    """The magnitude of a finite number in C's style `f`, `e` or `g`."""
    mantissa, exponent = _normalized(abs(number))
    world.charge(gas.FORMAT_FLOAT + 3 * gas.STEP * (precision + (max(exponent, 0) if style == "f" else 0)))
    is_trimmed = style == "g" and not keeps_point
    if style == "g":
        precision = max(precision, 1) - 1
        style, precision = ("f", precision - exponent) if -4 <= exponent <= precision else ("e", precision)
    if style == "f":
        digits = _leading_digits(mantissa, exponent + 1 + precision).zfill(precision + 1)
        suffix = ""
    else:
        digits = _leading_digits(mantissa, precision + 1)
        suffix = f"e{exponent + (len(digits) > precision + 1):+03}"
        digits = digits[: precision + 1]
    whole, fraction = digits[: len(digits) - precision], digits[len(digits) - precision :]
    fraction = fraction.rstrip("0") if is_trimmed else fraction
    return whole + ("." if fraction or keeps_point else "") + fraction + suffix


def float_text(world: World, number: float) -> str:
    """`Float#to_s`, which has 15 significant digits."""
    if math.isnan(number):
        return "NaN"
    sign = "-" if math.copysign(1, number) < 0 else ""
    if math.isinf(number):
        return sign + "Infinity"
    digits, mark, exponent = format_float(world, number, "g", 15).partition("e")
    return sign + digits + ("" if "." in digits else ".0") + mark + exponent
