"""Kernel's functions: raising, looping, catching and converting."""

import math

from txkiln_vm.mruby import gas
from txkiln_vm.mruby.library.exceptions import build_exception
from txkiln_vm.mruby.library.number_text import parse_float, parse_integer
from txkiln_vm.mruby.library.objects import KERNEL
from txkiln_vm.mruby.runtime import classes
from txkiln_vm.mruby.runtime.constants import get_instance_variable
from txkiln_vm.mruby.runtime.conversions import (
    cannot_convert,
    display,
    finite,
    inspect,
    splat,
    to_float,
    to_index,
    to_table,
)
from txkiln_vm.mruby.runtime.core import CoreClass
from txkiln_vm.mruby.runtime.procs import Block, RProc
from txkiln_vm.mruby.runtime.signals import CoreError, Escape, Raise, argument_error, type_error
from txkiln_vm.mruby.runtime.unwinding import exception_of
from txkiln_vm.mruby.runtime.values import MISSING, RArray, RString, Value, identical, is_integer
from txkiln_vm.mruby.runtime.world import World

GARBAGE_COLLECTOR = CoreClass.module("GC")


@KERNEL.private("fail")
@KERNEL.function("raise")
def raise_exception(
    world: World, receiver: Value, block: Block, what: Value = MISSING, message: Value = MISSING
) -> Value:
    world.charge(gas.UNWIND)
    raise Raise(build_exception(world, what, message))


@KERNEL.private("loop")
def loop(world: World, receiver: Value, block: Block) -> Value:
    if block is None:
        return world.send(receiver, "to_enum", "loop")
    run = block.zero
    try:
        while True:
            run()
    except (Raise, CoreError) as signal:
        return stop_result(world, signal)


def stop_result(world: World, signal: Raise | CoreError) -> Value:
    """The `result` of a StopIteration. Any other exception goes on its way."""
    exception = exception_of(world, signal)
    if not world.is_a(exception, world.core("StopIteration")):
        raise Raise(exception) from None
    return get_instance_variable(exception, "@result")


def block_as_proc(block: Block) -> RProc:
    if block is None:
        raise argument_error("tried to create Proc object without a block")
    return block


@KERNEL.private("proc")
def proc(world: World, receiver: Value, block: Block) -> RProc:
    return block_as_proc(block)


@KERNEL.private("lambda")
def make_lambda(world: World, receiver: Value, block: Block) -> RProc:
    code = block_as_proc(block)
    return code if code.is_lambda else code.copy(True)


@KERNEL.private("catch")
def catch(world: World, receiver: Value, block: Block, tag: Value = MISSING) -> Value:
    world.charge(gas.UNWIND)
    if block is None:
        raise argument_error("no block given")
    target = object()
    world.catches[target] = classes.allocate(world, world.object) if tag is MISSING else tag
    try:
        return block.one(world.catches[target])
    except Escape as signal:
        if signal.target is not target:
            raise
        return signal.value
    finally:
        del world.catches[target]


@KERNEL.private("throw")
def throw(world: World, receiver: Value, block: Block, tag: Value, value: Value = None) -> Value:
    world.charge(gas.UNWIND + 2 * gas.STEP * len(world.catches))
    for target, awaited in reversed(world.catches.items()):
        if identical(awaited, tag):
            raise Escape(target, value)
    raise CoreError("UncaughtThrowError", f"uncaught throw {inspect(world, tag)}", tag=tag, value=value)


@KERNEL.private("Integer")
def convert_to_integer(world: World, receiver: Value, block: Block, value: Value, base: Value = 0) -> Value:
    if type(value) is RString:
        if (number := parse_integer(world, value.text, to_index(base), is_strict=True)) is None:
            raise argument_error(f"invalid string for number({inspect(world, value)})")
        return number
    if value is None:
        raise type_error("can't convert nil into Integer")
    if to_index(base):
        raise argument_error("base specified for non string value")
    if is_integer(value):
        return value
    if type(value) is float:
        return world.integer(math.trunc(finite(value)))
    if world.is_a(value, world.core("Rational")):
        return world.send(value, "to_i")
    raise cannot_convert(value, "Integer")


@KERNEL.private("Float")
def convert_to_float(world: World, receiver: Value, block: Block, value: Value) -> float:
    if type(value) is not RString:
        return to_float(value)
    if (number := parse_float(world, value.text, is_strict=True)) is None:
        raise argument_error(f"invalid string for float({inspect(world, value)})")
    return number


@KERNEL.private("String")
def convert_to_string(world: World, receiver: Value, block: Block, value: Value) -> RString:
    return value if type(value) is RString else world.string(display(world, value))


@KERNEL.private("Array")
def convert_to_array(world: World, receiver: Value, block: Block, value: Value) -> RArray:
    return value if type(value) is RArray else world.array(splat(world, value).copy())


@KERNEL.private("Hash")
def convert_to_hash(world: World, receiver: Value, block: Block, value: Value) -> Value:
    return world.hash() if value is None or (type(value) is RArray and not value.items) else to_table(value)


@KERNEL.private("global_variables")
def global_variables(world: World, receiver: Value, block: Block) -> RArray:
    return world.array(list(world.globals))


@GARBAGE_COLLECTOR.singleton("start")
def collect_garbage(world: World, receiver: Value, block: Block) -> None:
    """Memory is paid for when it is taken, so a collection changes nothing that a program can see."""


@KERNEL.private("`")
def run_command(world: World, receiver: Value, block: Block, command: Value) -> None:
    raise CoreError("NotImplementedError", "backquotes not implemented")


@KERNEL.method("__ENCODING__")
def encoding(world: World, receiver: Value, block: Block) -> RString:
    return world.string("ASCII-8BIT")
