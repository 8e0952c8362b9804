"""`puts` and its kin. Both standard streams lead to the receipt's logs."""

from collections.abc import Sequence

from txkiln_vm.mruby import gas
from txkiln_vm.mruby.library.formatting import format_text
from txkiln_vm.mruby.library.objects import KERNEL
from txkiln_vm.mruby.runtime.conversions import display, inspect, to_index, to_text
from txkiln_vm.mruby.runtime.core import CORE_CONSTANTS, CoreClass
from txkiln_vm.mruby.runtime.procs import Block
from txkiln_vm.mruby.runtime.values import RArray, RObject, RString, Value
from txkiln_vm.mruby.runtime.world import World

IO = CoreClass("IO", is_instantiable=False)

CORE_CONSTANTS.update(dict.fromkeys(("STDOUT", "STDERR"), lambda world: RObject(world.core("IO"))))


@IO.method("puts")
def puts(world: World, receiver: Value, block: Block, *values: Value) -> None:
    _put_lines(world, values)


def _put_lines(world: World, values: Sequence[Value]) -> None:
    if not values:
        world.context.write(world, "\n")
    for value in values:
        if type(value) is RArray:
            world.descend(gas.STEP)
            try:
                _put_lines(world, value.items)
            finally:
                world.depth -= 1
        else:
            text = display(world, value)
            world.context.write(world, text if text.endswith("\n") else text + "\n")


@IO.method("write")
def write(world: World, receiver: Value, block: Block, *values: Value) -> int:
    return sum(world.context.write(world, display(world, value)) for value in values)


@IO.method("print")
def print_values(world: World, receiver: Value, block: Block, *values: Value) -> None:
    write(world, receiver, None, *values)


@IO.method("printf")
def print_formatted(world: World, receiver: Value, block: Block, template: Value, *values: Value) -> None:
    world.context.write(world, format_text(world, to_text(template), values))


@IO.method("<<")
def append(world: World, receiver: Value, block: Block, value: Value) -> Value:
    write(world, receiver, None, value)
    return receiver


@IO.method("putc")
def put_character(world: World, receiver: Value, block: Block, value: Value) -> Value:
    world.context.write(world, value.text[:1] if type(value) is RString else chr(to_index(value) & 255))
    return value


@IO.method("flush")
def flush(world: World, receiver: Value, block: Block) -> Value:
    return receiver


@IO.method("sync", "sync=")
def is_unbuffered(world: World, receiver: Value, block: Block, wanted: Value = None) -> bool:
    return True


def _forward_to_stdout(name: str) -> None:
    """A program may point `$stdout` at an object of its own, to capture what it prints."""

    @KERNEL.private(name)
    def forward(world: World, receiver: Value, block: Block, *values: Value) -> None:
        world.dispatch(world.globals["$stdout"], name, values)


for _name in ("puts", "print", "printf", "putc"):
    _forward_to_stdout(_name)


@KERNEL.private("p")
def print_inspected(world: World, receiver: Value, block: Block, *values: Value) -> Value:
    for value in values:
        world.context.write(world, inspect(world, value) + "\n")
    return world.array(list(values)) if len(values) > 1 else values[0] if values else None


@KERNEL.function("format", "sprintf")
def format_values(world: World, receiver: Value, block: Block, template: Value, *values: Value) -> RString:
    return world.string(format_text(world, to_text(template), values))
