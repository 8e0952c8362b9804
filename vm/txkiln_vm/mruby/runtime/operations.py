"""What translated code calls when an instruction is too long, or too rare, to write in line."""

from collections.abc import Sequence

from txkiln_vm.mruby import gas
from txkiln_vm.mruby.format.program import Body
from txkiln_vm.mruby.runtime import classes, constants, hashing
from txkiln_vm.mruby.runtime.comparing import compare, equal
from txkiln_vm.mruby.runtime.conversions import display, inspect, splat, to_items, to_table, to_text
from txkiln_vm.mruby.runtime.core import HOST_MODULE
from txkiln_vm.mruby.runtime.modules import RModule, Scope
from txkiln_vm.mruby.runtime.procs import Block, RProc
from txkiln_vm.mruby.runtime.signals import CoreError, argument_error, type_error
from txkiln_vm.mruby.runtime.values import (
    MISSING,
    Heap,
    RArray,
    RHash,
    RRange,
    RString,
    Value,
    class_name,
    is_number,
)
from txkiln_vm.mruby.runtime.world import World


def operate(world: World, key: str, left: Value, right: Value) -> Value:
    """An operator whose operands were not two small integers."""
    world.gas -= gas.SEND
    return (getattr(left, "cls", None) or world.plain[type(left)]).calls[key](world, left, None, right)


def are_equal(world: World, left: Value, right: Value) -> Value:
    if type(left) is str or (type(left) is RString and left.cls is None):
        world.gas -= gas.STEP
        return equal(world, left, right)
    if left is right and (left is None or isinstance(left, Heap | bool)):
        return True
    return operate(world, "1.==", left, right)


def get_index(world: World, receiver: Value, index: Value) -> Value:
    if type(receiver) is RArray:
        if type(index) is int and receiver.cls is None:
            items = receiver.items
            return items[index] if -len(items) <= index < len(items) else None
    elif type(receiver) is RHash and receiver.cls is None:
        return hashing.get(world, receiver, index)
    return operate(world, "1.[]", receiver, index)


def set_index(world: World, receiver: Value, index: Value, value: Value) -> Value:
    if type(receiver) is RArray:
        if (
            type(index) is int
            and receiver.cls is None
            and 0 <= index < len(receiver.items)
            and not receiver.frozen
        ):
            receiver.items[index] = value
            return value
    elif type(receiver) is RHash and receiver.cls is None:
        hashing.store(world, receiver, index, value)
        return value
    return world.dispatch(receiver, "[]=", (index, value), on_self=False)


def call_super(
    world: World,
    scope: Scope,
    receiver: Value,
    arguments: Sequence[Value],
    keywords: RHash | None,
    block: Block,
) -> Value:
    if (name := scope.method_name) is None:
        raise CoreError("NoMethodError", "super called outside of method")
    if not world.is_a(receiver, scope.owner):
        raise type_error("self has wrong type to call super in this context")
    _, method = world.look_up(world.class_of(receiver), name, scope.owner)
    if method is None:
        return world.call_missing(receiver, name, arguments, keywords, block, "no superclass method")
    return world.invoke(method, receiver, arguments, keywords, block)


def as_proc(value: Value) -> RProc:
    if isinstance(value, RProc):
        return value
    raise type_error(f"wrong type {class_name(value)} (expected Proc)")


def given_block(value: Value) -> Value:
    if value is None:
        raise CoreError("LocalJumpError", "unexpected yield")
    return value


def rest_arguments(world: World, value: Value) -> list[Value]:
    items = value.items if type(value) is RArray else []
    world.charge(len(items))
    return items


def has_keyword(keywords: Value, name: str) -> bool:
    return name in to_table(keywords).entries  # a symbol is its own token


def take_keyword(keywords: Value, name: str) -> Value:
    if entry := to_table(keywords).entries.pop(name, None):
        return entry[1]
    raise argument_error(f"missing keyword: {name}")


def end_keywords(world: World, keywords: Value) -> None:
    if to_table(keywords).entries:
        unknown, _ = hashing.pairs(world, to_table(keywords))[0]
        raise argument_error(f"unknown keyword: {display(world, unknown)}")


def _as_module(world: World, value: Value) -> RModule:
    if isinstance(value, RModule):
        return value
    raise type_error(f"{inspect(world, value)} is not a class/module")


def missing_constant(world: World, scope: Scope, name: str) -> Value:
    return world.send(constants.constant_holder(scope), "const_missing", name)


def get_scoped_constant(world: World, module: Value, name: str) -> Value:
    if not isinstance(module, RModule):
        raise type_error("constant look-up for non class/module")
    return constants.scoped_constant(world, module, name)


def set_scoped_constant(world: World, module: Value, name: str, value: Value) -> None:
    constants.set_constant(world, _as_module(world, module), name, value)


def concatenate(world: World, target: Value, value: Value) -> RArray:
    items = splat(world, value)
    world.reserve_items(len(items), len(target.items) if type(target) is RArray else 0)
    return push_items(RArray([]) if target is None else target, items)


def push_items(target: Value, items: list[Value]) -> RArray:
    if type(target) is not RArray:
        raise type_error(f"{class_name(target)} cannot be converted to Array")
    target.check_mutable()
    target.items.extend(items)
    return target


def element(value: Value, index: int) -> Value:
    items = value.items if type(value) is RArray else [value]
    return items[index] if index < len(items) else None


def set_element(world: World, array: Value, index: int, value: Value) -> None:
    to_items(array)
    set_index(world, array, index, value)


def split_rest(world: World, value: Value, leading: int, trailing: int) -> list[Value]:
    """For `a, *rest, z = value`: the rest, then what follows it."""
    items = (value.items if type(value) is RArray else [value])[leading:]
    cut = max(len(items) - trailing, 0)
    return [world.array(items[:cut]), *items[cut:], *[None] * (trailing - len(items))]


def append_text(world: World, target: Value, value: Value) -> None:
    more = value.text if type(value) is RString else display(world, value)
    if type(target) is not RString or target.frozen:
        raise type_error(f"cannot interpolate into {'a frozen String' if to_text(target) else 'it'}")
    world.append(target, more)


def add_pairs(world: World, target: Value, flat: Sequence[Value]) -> RHash:
    table = to_table(target)
    for index in range(0, len(flat), 2):
        hashing.store(world, table, flat[index], flat[index + 1])
    return table


def merge_pairs(world: World, target: Value, source: Value) -> None:
    table = to_table(target)
    for key, value in hashing.pairs(world, to_table(source)):
        hashing.store(world, table, key, value)


def new_range(world: World, begin: Value, end: Value, excludes_end: bool) -> RRange:
    is_open = begin is None or end is None
    if not (is_open or (is_number(begin) and is_number(end))) and compare(world, begin, end) is None:
        raise argument_error("bad value for range")
    return RRange(begin, end, excludes_end)


def target_class(world: World, scope: Scope) -> RModule:
    return classes.singleton_class(world, scope.singleton_of[0]) if scope.singleton_of else scope.owner


def open_class(world: World, scope: Scope, outer: Value, superclass: Value, name: str) -> RModule:
    container = scope.module if outer is None else _as_module(world, outer)
    if superclass is not None and not (isinstance(superclass, RModule) and superclass.is_class):
        raise type_error(f"superclass must be a Class ({inspect(world, superclass)} given)")
    existing = constants.own_constant(world, container, name)
    if existing is MISSING or existing is world.loaded.get(HOST_MODULE, MISSING):  # the name is not reserved
        cls = classes.new_module(world, classes.inheritable(world, superclass or world.object))
        constants.set_constant(world, container, name, cls)
        classes.hook(world, cls.superclass, "inherited", cls)
        return cls
    if not isinstance(existing, RModule) or not existing.is_class:
        raise type_error(f"{inspect(world, existing)} is not a class")
    if superclass is not None and existing.superclass is not superclass:
        raise type_error(f"superclass mismatch for class {existing.title()}")
    return existing


def open_module(world: World, scope: Scope, outer: Value, name: str) -> RModule:
    container = scope.module if outer is None else _as_module(world, outer)
    existing = constants.own_constant(world, container, name)
    if existing is MISSING:
        module = classes.new_module(world, None)
        constants.set_constant(world, container, name, module)
        return module
    if not isinstance(existing, RModule) or existing.is_class:
        raise type_error(f"{inspect(world, existing)} is not a module")
    return existing


def run_class_body(world: World, scope: Scope, target: Value, body: Body) -> Value:
    module = _as_module(world, target)
    world.charge(gas.DEFINE)
    with classes.reopened(module):
        return world.link(body).make(Scope.inside(world, module, scope))(world, module, None)


class MethodBody(Heap):
    """What METHOD leaves in a register for DEF."""

    __slots__ = ("body",)

    def __init__(self, world: World, body: Body) -> None:
        super().__init__(world.object)
        self.body = body


def define_from_register(world: World, scope: Scope, target: Value, name: str, value: Value) -> str:
    if not isinstance(value, MethodBody):
        raise type_error(f"wrong type {class_name(value)} (expected a method body)")
    return classes.define_method(world, scope, _as_module(world, target), name, value.body)
