"""`cast`. As bytes, integers and numbers are little-endian."""

import math
import struct

from txkiln_vm.pravda.data.binary import double_bytes, signed_bytes
from txkiln_vm.pravda.data.scalars import scalar_from_text, scalar_to_text
from txkiln_vm.pravda.data.text import to_units, to_utf8
from txkiln_vm.pravda.data.values import (
    INTEGER_CLASSES,
    TYPES_BY_TAG,
    BigInt,
    DataError,
    Int64,
    Integer,
    Primitive,
    Type,
    size_bytes,
    type_of,
)
from txkiln_vm.pravda.heap import check_length
from txkiln_vm.pravda.instructions.arithmetic import check_integer_bits, to_number
from txkiln_vm.pravda.instructions.table import instruction
from txkiln_vm.pravda.machine import Machine
from txkiln_vm.pravda.opcodes import Opcode

Castable = Integer | float | bool | str | bytes

_TARGETS = {*INTEGER_CLASSES, Type.NUMBER, Type.BOOL, Type.UTF8, Type.BYTES}
_BITS_PER_DIGIT = 4
_PRINTED_BYTES = 24  # the longest text of a number


def pop_type(machine: Machine) -> Type:
    if (tag := machine.pop_integer("the type")) not in TYPES_BY_TAG:
        raise machine.invalid_argument(f"{tag} is not a type tag")
    return TYPES_BY_TAG[tag]


@instruction(Opcode.CAST)
def cast(machine: Machine) -> None:
    target, value = pop_type(machine), machine.stack.pop()
    if type_of(value) is target:
        machine.stack.append(value)
        return
    # Nothing becomes a reference or an offset: either would be a forged right.
    if target not in _TARGETS or not isinstance(value, Castable):
        raise machine.wrong_type(f"a value that can become {target}", value)
    if size := size_bytes(value):
        machine.meter.convert(size)
        machine.meter.allocate(3 * size)
    machine.stack.append(_convert(machine, value, target))


def _convert(machine: Machine, value: Castable, target: Type) -> Primitive:
    if target is Type.BYTES:
        check_length(len(data := _to_bytes(value)))
        return data
    if target is Type.UTF8:
        return _to_text(machine, value)
    if isinstance(value, str):
        return _parse(machine, value, target)
    if target is Type.BOOL:
        return bool(value.strip(b"\0") if isinstance(value, bytes) else value)
    if target is Type.NUMBER:
        if isinstance(value, bytes):
            return float(struct.unpack("<d", value[:8].ljust(8, b"\0"))[0])
        return to_number(value)
    return _to_integer(machine, value, INTEGER_CLASSES[target])


def _to_bytes(value: Castable) -> bytes:
    match value:
        case str():
            return to_utf8(value)
        case BigInt():
            return signed_bytes(value)[::-1]
        case Integer():
            return value.to_bytes(value.width_bytes, "little", signed=True)
        case bool():
            return bytes((value,))
        case float():
            return double_bytes(value)[::-1]
        case bytes():
            return value


def _to_text(machine: Machine, value: Castable) -> str:
    if isinstance(value, bytes):
        return to_units(value.decode(errors="replace"))
    if isinstance(value, BigInt):
        machine.meter.multiply(2 * value.bit_length(), value.bit_length())
    machine.meter.convert(_PRINTED_BYTES)
    return scalar_to_text(value)


def _parse(machine: Machine, text: str, target: Type) -> Primitive:
    machine.meter.convert(_PRINTED_BYTES)
    if target in INTEGER_CLASSES:
        bits = _BITS_PER_DIGIT * len(text)
        machine.meter.multiply(4 * bits, bits)
    try:
        return scalar_from_text(target, text)
    except DataError as error:
        raise machine.invalid_argument(str(error)) from None


def _to_integer(machine: Machine, value: int | float | bytes, target: type[Integer]) -> Integer:
    if isinstance(value, bytes):
        if target is not BigInt:
            return target.wrap(int.from_bytes(value[: target.width_bytes], "little"))
        result = BigInt(int.from_bytes(value, "little", signed=True))
        check_integer_bits(result.bit_length())
        return result
    if isinstance(value, int):
        return target.wrap(value)
    if target is BigInt:
        if not math.isfinite(value):
            raise machine.invalid_argument(f"{scalar_to_text(value)} is not an integer")
        return BigInt(value)
    # The JVM saturates to 32 or 64 bits, and only then narrows.
    half = 1 << (63 if target is Int64 else 31)
    return target.wrap(0 if math.isnan(value) else int(max(-half, min(half - 1, value))))
