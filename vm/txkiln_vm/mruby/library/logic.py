"""nil, true and false."""

from txkiln_vm.mruby.library.objects import frozen_string
from txkiln_vm.mruby.runtime.core import CoreClass
from txkiln_vm.mruby.runtime.procs import Block
from txkiln_vm.mruby.runtime.values import RArray, RHash, RString, Value, truthy
from txkiln_vm.mruby.runtime.world import World

NIL = CoreClass("NilClass", is_instantiable=False)
TRUE = CoreClass("TrueClass", is_instantiable=False)
FALSE = CoreClass("FalseClass", is_instantiable=False)


def both(world: World, receiver: bool | None, block: Block, other: Value) -> bool:
    return bool(receiver) and truthy(other)


def either(world: World, receiver: bool | None, block: Block, other: Value) -> bool:
    return bool(receiver) or truthy(other)


def just_one(world: World, receiver: bool | None, block: Block, other: Value) -> bool:
    return bool(receiver) != truthy(other)


def to_string(world: World, receiver: bool | None, block: Block) -> RString:
    return frozen_string(world, "" if receiver is None else str(receiver).lower())


def inspect(world: World, receiver: bool | None, block: Block) -> RString:
    return frozen_string(world, "nil" if receiver is None else str(receiver).lower())


for _cls in (NIL, TRUE, FALSE):
    for _name, _function in (
        ("&", both),
        ("|", either),
        ("^", just_one),
        ("to_s", to_string),
        ("inspect", inspect),
    ):
        _cls.method(_name)(_function)


@NIL.method("to_a")
def to_array(world: World, receiver: None, block: Block) -> RArray:
    return world.array([])


@NIL.method("to_h")
def to_hash(world: World, receiver: None, block: Block) -> RHash:
    return world.hash()


@NIL.method("to_i")
def to_integer(world: World, receiver: None, block: Block) -> int:
    return 0


@NIL.method("to_f")
def to_float(world: World, receiver: None, block: Block) -> float:
    return 0.0
