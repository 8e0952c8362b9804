"""The methods that `attr_reader` and `attr_writer` define."""

from __future__ import annotations

from typing import TYPE_CHECKING

from txkiln_vm.mruby import gas
from txkiln_vm.mruby.runtime.constants import get_instance_variable, set_instance_variable
from txkiln_vm.mruby.runtime.modules import Method
from txkiln_vm.mruby.runtime.procs import Block
from txkiln_vm.mruby.runtime.values import Value

if TYPE_CHECKING:
    from txkiln_vm.mruby.runtime.world import World


def reader(name: str) -> Method:
    variable = "@" + name

    def read(world: World, receiver: Value, block: Block) -> Value:
        return get_instance_variable(receiver, variable)

    return Method(name, read)


def writer(name: str) -> Method:
    variable = "@" + name

    def write(world: World, receiver: Value, block: Block, value: Value) -> Value:
        world.gas -= gas.STEP
        set_instance_variable(receiver, variable, value)
        return value

    return Method(name + "=", write, 1, 1)
