"""A primitive as bare text, with its type known from elsewhere. Literals, JSON and `cast` build on this."""

import math
import re
from decimal import Decimal

from txkiln_vm.errors import excerpt
from txkiln_vm.pravda.data.text import from_units, to_units
from txkiln_vm.pravda.data.values import INTEGER_CLASSES, DataError, Int32, Offset, Primitive, Ref, Type
from txkiln_vm.pravda.limits import MAX_INTEGER_BITS, MAX_LENGTH

INTEGER = re.compile(r"[+-]?(?:0[xX][0-9a-fA-F]+|[0-9]+)")
NUMBER = re.compile(r"[+-]?(?:[0-9]+(?:\.[0-9]+)?(?:[eE][+-]?[0-9]+)?|Infinity|NaN)")
_HEX_DIGITS = re.compile(r"[0-9a-fA-F]*")


def scalar_to_text(value: Primitive) -> str:
    match value:
        case bool():
            return "true" if value else "false"
        case int():
            return str(Decimal(int(value)))  # str() of an int refuses more than 4,300 digits
        case float():
            return _number_to_text(value)
        case str():
            return from_units(value)
        case bytes():
            return value.hex()
        case Ref():
            return str(value.index)
        case Offset():
            return str(value.position)
        case None:
            return "null"


def _number_to_text(value: float) -> str:
    """As the JVM prints a double: plain from 0.001 up to ten million, and otherwise with an exponent."""
    if math.isnan(value):
        return "NaN"
    if math.isinf(value):
        return "Infinity" if value > 0 else "-Infinity"
    if value == 0 or 1e-3 <= abs(value) < 1e7:
        return repr(value)
    shortest = Decimal(repr(value))
    digits = "".join(map(str, shortest.as_tuple().digits)).rstrip("0")
    return f"{'-' if value < 0 else ''}{digits[0]}.{digits[1:] or '0'}E{shortest.adjusted()}"


def scalar_from_text(type_: Type, text: str) -> Primitive:
    if integer_class := INTEGER_CLASSES.get(type_):
        if not integer_class.holds(value := parse_integer(text)):
            raise DataError(f"{excerpt(text)} is out of range for {type_}")
        return integer_class(value)
    match type_:
        case Type.NUMBER if NUMBER.fullmatch(text):
            return float(text)
        case Type.BOOL if text in ("true", "false"):
            return text == "true"
        case Type.UTF8:
            check_length(len(units := to_units(text)))
            return units
        case Type.BYTES if len(text) % 2 == 0 and _HEX_DIGITS.fullmatch(text):
            check_length(len(text) // 2)
            return bytes.fromhex(text)
        case Type.BYTES:
            raise DataError(f"{excerpt(text)} is not bytes: expected pairs of hex digits")
        case Type.REF | Type.OFFSET if Int32.holds(index := parse_integer(text)):
            return Ref(index) if type_ is Type.REF else Offset(index)
    raise DataError(f"{excerpt(text)} is not a value of type {type_}")


def parse_integer(text: str) -> int:
    if not INTEGER.fullmatch(text):
        raise DataError(f"{excerpt(text)} is not an integer")
    # A digit holds over three bits, and converting takes quadratic time: refuse before doing it.
    if len(text) <= MAX_INTEGER_BITS // 3:
        value = int(text, 16) if "x" in text.lower() else int(Decimal(text))
        if value.bit_length() <= MAX_INTEGER_BITS:
            return value
    raise DataError(f"{excerpt(text)} has more than {MAX_INTEGER_BITS} bits")


def check_length(length: int) -> None:
    if length > MAX_LENGTH:
        raise DataError(f"a length of {length} is over the limit of {MAX_LENGTH}")
