"""Move's integer operations as its specification defines them, independently of the engine."""

import math
from fractions import Fraction

from hypothesis import strategies

WIDTHS = (8, 16, 32, 64, 128, 256)
UNSIGNED = [f"u{bits}" for bits in WIDTHS]
SIGNED = [f"i{bits}" for bits in WIDTHS]
TYPES = UNSIGNED + SIGNED
COMPARISONS = ("lt", "le", "gt", "ge", "eq", "neq")
SHIFTS = ("shl", "shr")


def bits(type_):
    return int(type_[1:])


def limits(type_):
    half = 2 ** (bits(type_) - 1)
    return (-half, half - 1) if type_ in SIGNED else (0, 2 * half - 1)


def operations(type_):
    """Those that give a value of the type again."""
    return ("add", "sub", "mul", "div", "mod") + (
        () if type_ in SIGNED else ("bit_and", "bit_or", "xor", *SHIFTS)
    )


def checked(type_, value):
    """None stands for ARITHMETIC_ERROR."""
    low, high = limits(type_)
    return value if low <= value <= high else None


def apply(operation, type_, a, b):
    if operation in ("div", "mod"):
        quotient = checked(type_, math.trunc(Fraction(a, b))) if b else None
        return quotient if quotient is None or operation == "div" else a - quotient * b
    if operation in SHIFTS:
        if b >= bits(type_):
            return None
        return a * 2**b % 2 ** bits(type_) if operation == "shl" else a // 2**b
    if operation in COMPARISONS:
        return {"lt": a < b, "le": a <= b, "gt": a > b, "ge": a >= b, "eq": a == b, "neq": a != b}[operation]
    values = {"add": a + b, "sub": a - b, "mul": a * b, "bit_and": a & b, "bit_or": a | b, "xor": a ^ b}
    return checked(type_, values[operation])


def edges(type_):
    low, high = limits(type_)
    root = math.isqrt(high + 1)
    candidates = {low, low + 1, -root, -2, -1, 0, 1, 2, root - 1, root, high // 2 + 1, high - 1, high}
    return sorted(each for each in candidates if low <= each <= high)


def shift_edges(type_):
    return sorted({0, 1, bits(type_) - 1, min(bits(type_), 255), 255})


def values(type_):
    low, high = limits(type_)
    small = strategies.integers(max(low, -20), 20)
    return strategies.sampled_from(edges(type_)) | small | strategies.integers(low, high)


def encoded(type_, value):
    return value.to_bytes(bits(type_) // 8, "little", signed=type_ in SIGNED)
