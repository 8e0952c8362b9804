"""Comparable."""

import operator
from collections.abc import Callable

from txkiln_vm.mruby.runtime.comparing import order
from txkiln_vm.mruby.runtime.core import CoreClass
from txkiln_vm.mruby.runtime.procs import Block
from txkiln_vm.mruby.runtime.signals import argument_error
from txkiln_vm.mruby.runtime.values import RRange, Value, identical
from txkiln_vm.mruby.runtime.world import World

COMPARABLE = CoreClass.module("Comparable")

RELATIONS: dict[str, Callable[[float, float], bool]] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


def _define_relation(name: str, holds: Callable[[float, float], bool]) -> None:
    @COMPARABLE.method(name)
    def test(world: World, receiver: Value, block: Block, other: Value) -> bool:
        return holds(order(world, receiver, other), 0)


for _name, _holds in RELATIONS.items():
    _define_relation(_name, _holds)


@COMPARABLE.method("==")
def equals(world: World, receiver: Value, block: Block, other: Value) -> bool:
    return identical(world.send(receiver, "<=>", other), 0)


@COMPARABLE.method("between?")
def is_between(world: World, receiver: Value, block: Block, low: Value, high: Value) -> bool:
    return order(world, receiver, low) >= 0 and order(world, receiver, high) <= 0


@COMPARABLE.method("clamp")
def clamp(world: World, receiver: Value, block: Block, low: Value, high: Value = None) -> Value:
    if high is None and type(low) is RRange:
        span = low
        if span.excludes_end and span.end is not None:
            raise argument_error("cannot clamp with an exclusive range")
        low, high = span.begin, span.end
    if low is not None and high is not None and order(world, low, high) > 0:
        raise argument_error("min argument must be smaller than max argument")
    if low is not None and order(world, receiver, low) < 0:
        return low
    return high if high is not None and order(world, receiver, high) > 0 else receiver
