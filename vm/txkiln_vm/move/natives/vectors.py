"""The vector operations as natives. Compilers emit instructions for them, but a closure may name one."""

from typing import TYPE_CHECKING

from txkiln_vm.errors import Abort
from txkiln_vm.move.natives.registry import native
from txkiln_vm.move.values.layouts import Kind, Layout, Value

if TYPE_CHECKING:
    from txkiln_vm.move.runtime.functions import Function
    from txkiln_vm.move.runtime.machine import Machine

_INDEX_OUT_OF_BOUNDS, _POP_EMPTY, _NOT_EMPTY = 1, 2, 3


def _check(items: Value, *indices: int) -> None:
    if max(indices) >= len(items):
        raise Abort(_INDEX_OUT_OF_BOUNDS)


def _is_bytes(vector: Layout) -> bool:
    return vector.kind is Kind.BYTES


@native("0x1::vector::empty", "<1>(): vector<T0>", "instr.vec_pack.base")
def empty(_machine: "Machine", function: "Function") -> Value:
    return bytearray() if _is_bytes(function.results[0]) else []


@native("0x1::vector::length", "<1>(&vector<T0>): u64", "instr.vec_len.base")
def length(_machine: "Machine", _function: "Function", items: Value) -> int:
    return len(items)


@native("0x1::vector::borrow", "<1>(&vector<T0>, u64): &T0", "instr.vec_imm_borrow.base")
@native("0x1::vector::borrow_mut", "<1>(&mut vector<T0>, u64): &mut T0", "instr.vec_mut_borrow.base")
def borrow(_machine: "Machine", function: "Function", items: Value, at: int) -> Value:
    _check(items, at)
    return (items, at) if function.results[0].is_pair else items[at]


@native("0x1::vector::push_back", "<1>(&mut vector<T0>, T0)", "instr.vec_push_back.base")
def push_back(machine: "Machine", function: "Function", items: Value, item: Value) -> None:
    machine.meter.allocate(1 if _is_bytes(function.parameters[0].element) else function.type_layouts[0].size)
    items.append(item)


@native("0x1::vector::pop_back", "<1>(&mut vector<T0>): T0", "instr.vec_pop_back.base")
def pop_back(_machine: "Machine", _function: "Function", items: Value) -> Value:
    if not items:
        raise Abort(_POP_EMPTY)
    return items.pop()


@native("0x1::vector::destroy_empty", "<1>(vector<T0>)", "instr.vec_unpack.base")
def destroy_empty(_machine: "Machine", _function: "Function", items: Value) -> None:
    if items:
        raise Abort(_NOT_EMPTY)


@native("0x1::vector::swap", "<1>(&mut vector<T0>, u64, u64)", "instr.vec_swap.base")
def swap(_machine: "Machine", _function: "Function", items: Value, first: int, second: int) -> None:
    _check(items, first, second)
    items[first], items[second] = items[second], items[first]
