"""Equality and order, as the core library applies them to its elements."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from txkiln_vm.mruby import gas
from txkiln_vm.mruby.runtime.signals import CoreError, argument_error
from txkiln_vm.mruby.runtime.values import Heap, RString, Value, class_name, is_number, truthy

if TYPE_CHECKING:
    from txkiln_vm.mruby.runtime.world import World


def equal(world: World, left: Value, right: Value) -> bool:
    """Like `==`, but an object is equal to itself without being asked."""
    if type(left) is int and type(right) is int:
        return left == right
    if type(left) is str or left is None or type(left) is bool:
        return type(left) is type(right) and left == right
    if type(left) is RString and left.cls is None:
        if type(right) is not RString or len(left.text) != len(right.text):
            return False
        return world.scan(left.text) == right.text
    return (left is right and isinstance(left, Heap)) or truthy(world.dispatch(left, "==", (right,)))


def eql(world: World, left: Value, right: Value) -> bool:
    return (left is right and isinstance(left, Heap)) or truthy(world.dispatch(left, "eql?", (right,)))


def matches(world: World, pattern: Value, value: Value) -> bool:
    return truthy(world.dispatch(pattern, "===", (value,)))


def sign(result: Value) -> int | None:
    """Reads the answer of a `<=>`."""
    return (result > 0) - (result < 0) if is_number(result) else None


def compare(world: World, left: Value, right: Value) -> int | None:
    if type(left) is int and type(right) is int:
        return (left > right) - (left < right)
    return sign(world.dispatch(left, "<=>", (right,)))


def incomparable(left: Value, right: Value) -> CoreError:
    return argument_error(f"comparison of {class_name(left)} with {class_name(right)} failed")


def order(world: World, left: Value, right: Value) -> int:
    if (result := compare(world, left, right)) is None:
        raise incomparable(left, right)
    return result


def all_match(
    world: World,
    left: Heap,
    right: Heap,
    lefts: list[Value],
    rights: list[Value],
    same: Callable[[World, Value, Value], bool],
) -> bool:
    """Compares two collections by their elements. As in mruby, distinct cyclic ones differ."""
    if left is right or len(lefts) != len(rights):
        return left is right
    world.charge(gas.STEP * len(lefts))
    with world.visit((same, left, right)) as is_first:
        return is_first and all(same(world, *pair) for pair in zip(lefts, rights, strict=False))
