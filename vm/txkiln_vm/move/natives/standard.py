"""The natives of Move's standard library."""

import hashlib
from typing import TYPE_CHECKING

from txkiln_vm.errors import Abort
from txkiln_vm.move.natives.registry import native
from txkiln_vm.move.values.layouts import Kind, Layout, Value
from txkiln_vm.move.values.standard import make_option

if TYPE_CHECKING:
    from txkiln_vm.move.runtime.functions import Function
    from txkiln_vm.move.runtime.machine import Machine

_INDEX_OUT_OF_BOUNDS = 1


def _per(machine: "Machine", key: str, count: int) -> None:
    machine.charge(machine.prices["move_stdlib." + key] * count)


@native(
    "0x1::signer::borrow_address",
    "(&signer): &address",
    "move_stdlib.signer.borrow_address.base",
    inline="{}[0]",
)
def borrow_address(_machine: "Machine", _function: "Function", signer: Value) -> Value:
    return signer[0]


@native("0x1::bcs::to_bytes", "<1>(&T0): vector<u8>")
def to_bytes(machine: "Machine", function: "Function", value: Value) -> bytearray:
    data = machine.meter.encode(function.type_layouts[0], value)
    _per(machine, "bcs.to_bytes.per_byte_serialized", len(data))
    return bytearray(data)


@native("0x1::bcs::serialized_size", "<1>(&T0): u64", "move_stdlib.bcs.serialized_size.base")
def serialized_size(machine: "Machine", function: "Function", value: Value) -> int:
    size = len(machine.meter.encode(function.type_layouts[0], value))
    _per(machine, "bcs.serialized_size.per_byte_serialized", size)
    return size


@native(
    "0x1::bcs::constant_serialized_size",
    "<1>(): 0x1::option::Option<u64>",
    "move_stdlib.bcs.constant_serialized_size.base",
)
def constant_serialized_size(machine: "Machine", function: "Function") -> Value:
    layout, option = function.type_layouts[0], function.results[0]
    _per(machine, "bcs.constant_serialized_size.per_type_node", layout.nodes)
    size = _constant_size(layout)
    return make_option(option) if size is None else make_option(option, size)


def _constant_size(layout: Layout) -> int | None:
    if layout.kind is Kind.INTEGER:
        return layout.integer.bits // 8
    if layout.kind is not Kind.STRUCT:
        return {Kind.BOOL: 1, Kind.ADDRESS: 32}.get(layout.kind)
    sizes = list(map(_constant_size, layout.shapes[0].fields))
    return None if None in sizes else sum(filter(None, sizes))


@native("0x1::hash::sha2_256", "(vector<u8>): vector<u8>", "move_stdlib.hash.sha2_256.base")
@native("0x1::hash::sha3_256", "(vector<u8>): vector<u8>", "move_stdlib.hash.sha3_256.base")
def digest(machine: "Machine", function: "Function", data: bytearray) -> bytearray:
    _per(machine, f"hash.{function.name}.per_byte", len(data))
    result = (hashlib.sha256 if function.name == "sha2_256" else hashlib.sha3_256)(data).digest()
    machine.meter.drop(function.parameters[0], data)
    return bytearray(result)


@native("0x1::string::internal_check_utf8", "(&vector<u8>): bool", "move_stdlib.string.check_utf8.base")
def check_utf8(machine: "Machine", _function: "Function", data: bytearray) -> bool:
    _per(machine, "string.check_utf8.per_byte", len(data))
    try:
        data.decode()
    except UnicodeDecodeError:
        return False
    return True


@native(
    "0x1::string::internal_is_char_boundary",
    "(&vector<u8>, u64): bool",
    "move_stdlib.string.is_char_boundary.base",
)
def is_char_boundary(_machine: "Machine", _function: "Function", data: bytearray, at: int) -> bool:
    return at == len(data) or (at < len(data) and data[at] & 0xC0 != 0x80)


@native(
    "0x1::string::internal_sub_string",
    "(&vector<u8>, u64, u64): vector<u8>",
    "move_stdlib.string.sub_string.base",
)
def sub_string(machine: "Machine", _function: "Function", data: bytearray, start: int, end: int) -> bytearray:
    if not start <= end <= len(data):
        raise Abort(_INDEX_OUT_OF_BOUNDS)
    _per(machine, "string.sub_string.per_byte", end - start)
    return data[start:end]


@native(
    "0x1::string::internal_index_of", "(&vector<u8>, &vector<u8>): u64", "move_stdlib.string.index_of.base"
)
def index_of(machine: "Machine", _function: "Function", data: bytearray, pattern: bytearray) -> int:
    _per(machine, "string.index_of.per_byte_pattern", len(pattern))
    # CPython's search is quadratic for short inputs, so the pattern's length raises the price of a byte.
    _per(machine, "string.index_of.per_byte_searched", len(data) * (1 + min(len(pattern), 128) // 4))
    found = data.find(pattern)
    return len(data) if found < 0 else found


@native("0x1::mem::swap", "<1>(&mut T0, &mut T0)", "move_stdlib.mem.swap.base")
def swap(machine: "Machine", function: "Function", left: Value, right: Value) -> None:
    if function.type_layouts[0].is_container:
        machine.charge(2 * (len(left) + len(right)) * machine.prices["value.overwrite.per_element"])
        left[:], right[:] = right[:], left[:]
    else:
        left[0][left[1]], right[0][right[1]] = right[0][right[1]], left[0][left[1]]


@native("0x1::cmp::compare", "<1>(&T0, &T0): 0x1::cmp::Ordering", "move_stdlib.cmp.compare.base")
def compare(machine: "Machine", function: "Function", left: Value, right: Value) -> list[int]:
    layout = function.type_layouts[0]
    size = 2 * layout.size + layout.growth(left) + layout.growth(right)
    _per(machine, "cmp.compare.per_abs_val_unit", size)
    return [_order(layout, left, right)]


def _order(layout: Layout, left: Value, right: Value) -> int:
    """Less, Equal or Greater. Python's own `<` would compare a nested value once for each level."""
    if layout.kind is Kind.FUNCTION:
        if left.function.order != right.function.order or left.mask != right.mask:
            return 0 if (left.function.order, left.mask) < (right.function.order, right.mask) else 2
        return next(
            (each for each in map(_order, left.layouts, left.captured, right.captured) if each != 1), 1
        )
    if not layout.has_closures and (layout.is_flat or not layout.is_container):
        return 1 if left == right else 0 if left < right else 2
    if layout.kind is Kind.VECTOR:
        fields = [layout.element] * min(len(left), len(right))
    elif layout.kind is Kind.STRUCT:
        fields = list(layout.shapes[0].fields)
    elif left[0] != right[0]:
        return 0 if left[0] < right[0] else 2
    else:
        fields, left, right = list(layout.shapes[left[0]].fields), left[1:], right[1:]
    for order in map(_order, fields, left, right):
        if order != 1:
            return order
    return 1 + (len(left) > len(right)) - (len(left) < len(right))


@native(
    "0x1::vector::move_range",
    "<1>(&mut vector<T0>, u64, u64, &mut vector<T0>, u64)",
    "move_stdlib.vector.move_range.base",
)
def move_range(
    machine: "Machine", _function: "Function", source: Value, start: int, count: int, target: Value, at: int
) -> None:
    if start + count > len(source) or at > len(target):
        raise Abort(_INDEX_OUT_OF_BOUNDS)
    _per(machine, "vector.move_range.per_index_moved", len(source) - start + len(target) - at)
    machine.charge(2 * count * machine.prices["value.overwrite.per_element"])
    target[at:at] = source[start : start + count]
    del source[start : start + count]
