"""What built-in methods accept as an index, a number, a string or a name, and how values become text."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from txkiln_vm.mruby import gas, limits
from txkiln_vm.mruby.runtime.modules import RModule, address
from txkiln_vm.mruby.runtime.procs import Block, RProc
from txkiln_vm.mruby.runtime.signals import CoreError, argument_error, type_error
from txkiln_vm.mruby.runtime.values import (
    SMALL_BITS,
    Heap,
    RArray,
    RHash,
    RRange,
    RRational,
    RString,
    Value,
    class_name,
    is_integer,
    is_number,
    nearest_float,
)

if TYPE_CHECKING:
    from txkiln_vm.mruby.runtime.world import World


def kind_name(value: Value) -> str:
    return "nil" if value is None else str(value).lower() if type(value) is bool else class_name(value)


def cannot_convert(value: Value, target: str) -> CoreError:
    return type_error(f"{kind_name(value)} cannot be converted to {target}")


def finite(number: float) -> float:
    if math.isfinite(number):
        return number
    raise CoreError(
        "FloatDomainError", "NaN" if math.isnan(number) else "Infinity" if number > 0 else "-Infinity"
    )


def to_index(value: Value) -> int:
    """An integer that fits in 64 bits."""
    if type(value) is int:
        return value
    if type(value) is RRational:
        value = to_float(value)
    if not is_number(value):
        raise cannot_convert(value, "Integer")
    number = int(finite(value)) if isinstance(value, float) else int(value)
    if number.bit_length() > SMALL_BITS:
        raise CoreError("RangeError", "integer out of range")
    return number


def to_count(value: Value, complaint: str) -> int:
    if (count := to_index(value)) < 0:
        raise argument_error(complaint)
    return count


def to_float(value: Value) -> float:
    if type(value) is float:
        return value
    if is_integer(value):
        return nearest_float(value)
    if type(value) is RRational:
        return value.approximation
    raise type_error("can't convert nil into Float") if value is None else cannot_convert(value, "Float")


def to_text(value: Value) -> str:
    if type(value) is RString:
        return value.text
    raise cannot_convert(value, "String")


def to_items(value: Value) -> list[Value]:
    if type(value) is RArray:
        return value.items
    raise cannot_convert(value, "Array")


def to_table(value: Value) -> RHash:
    if type(value) is RHash:
        return value
    raise cannot_convert(value, "Hash")


def to_module(world: World, value: Value) -> RModule:
    if isinstance(value, RModule):
        return value
    raise type_error(f"{inspect(world, value)} is not class/module")


def to_symbol(world: World, value: Value) -> str:
    if type(value) is str:
        return value
    if type(value) is not RString:
        raise type_error(f"{inspect(world, value)} is not a symbol nor a string")
    if len(value.text) > limits.MAX_SYMBOL_BYTES:
        raise argument_error("symbol length too long")
    world.reserve(len(value.text))
    return value.text


def to_block(world: World, value: Value) -> Block:
    if value is None or isinstance(value, RProc):
        return value
    converted = world.send(value, "to_proc") if world.method_of(value, "to_proc") else None
    if not isinstance(converted, RProc):
        raise type_error(f"can't convert {class_name(value)} into Proc")
    return converted


def splat(world: World, value: Value) -> list[Value]:
    """The elements that `*value` stands for. The list may be the array's own."""
    if type(value) is RArray:
        return value.items
    converted = world.send(value, "to_a") if world.method_of(value, "to_a") else None
    return [value] if converted is None else to_items(converted)


def range_bounds(span: RRange, length: int, clip: bool = True) -> tuple[int, int] | None:
    """The start and the count that a range selects from so many elements, or None if it starts outside."""
    start = 0 if span.begin is None else to_index(span.begin)
    end = -1 if span.end is None else to_index(span.end)
    start += length if start < 0 else 0
    if start < 0 or (clip and start > length):
        return None
    end += (length if end < 0 else 0) + (span.end is None or not span.excludes_end)
    return start, max((min(end, length) if clip else end) - start, 0)


def slice_bounds(start: int, count: int, length: int) -> tuple[int, int] | None:
    start += length if start < 0 else 0
    return (start, min(count, length - start)) if 0 <= start <= length and count >= 0 else None


def default_text(world: World, value: Value) -> str:
    """`#<Name:0x...>`, with a serial number where mruby has an address."""
    number = f":{address(world.identity(value))}" if isinstance(value, Heap) else ""
    return f"#<{class_name(value)}{number}>"


def display(world: World, value: Value) -> str:
    """The text that interpolation and `puts` use."""
    if type(value) is RString:
        return value.text
    if type(value) is int or type(value) is str:
        world.gas -= gas.STEP
        return str(value)
    if not world.method_of(value, "to_s"):
        raise type_error(f"can't convert {class_name(value)} into String")
    return _text_of(world, value, "to_s")


def inspect(world: World, value: Value) -> str:
    return _text_of(world, value, "inspect")


def _text_of(world: World, value: Value, method: str) -> str:
    result = world.dispatch(value, method, ())
    return result.text if type(result) is RString else default_text(world, value)


def joined(world: World, separator: str, texts: list[str]) -> str:
    """The texts may be many references to one long string, so their total is paid for first."""
    world.charge(len(texts))
    world.reserve(sum(map(len, texts)) + len(separator) * len(texts))
    return separator.join(texts)
