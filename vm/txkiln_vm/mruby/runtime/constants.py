"""Constants, and the variables of instances and of classes."""

from __future__ import annotations

from typing import TYPE_CHECKING

from txkiln_vm.mruby import gas, limits
from txkiln_vm.mruby.runtime import classes
from txkiln_vm.mruby.runtime.core import CORE_CLASSES, CORE_CONSTANTS
from txkiln_vm.mruby.runtime.modules import RModule, Scope
from txkiln_vm.mruby.runtime.signals import argument_error, name_error
from txkiln_vm.mruby.runtime.values import MISSING, Heap, Value

if TYPE_CHECKING:
    from txkiln_vm.mruby.runtime.world import World


class ConstantMissing(Exception):
    """Passes through a scope's cache, so that the answer of `const_missing` is not kept."""


def full_name(world: World, module: RModule, name: str) -> str:
    return name if module is world.object else f"{module.title()}::{name}"


def own_constant(world: World, module: RModule, name: str) -> Value:
    if name not in module.constants and module.is_core:
        path = full_name(world, module, name)
        if path in CORE_CLASSES and path not in world.loaded:
            world.core(path)
        elif path in CORE_CONSTANTS:
            module.constants[name] = CORE_CONSTANTS[path](world)
    return module.constants.get(name, MISSING)


def inherited_constant(world: World, module: RModule, name: str, reaches_top: bool = True) -> Value:
    if (value := own_constant(world, module, name)) is not MISSING:
        return value
    ancestors = world.ancestors(module)
    world.charge(gas.STEP * len(ancestors))
    for ancestor in ancestors:
        if ancestor is world.object and ancestor is not module and not reaches_top:
            break
        if (value := own_constant(world, ancestor, name)) is not MISSING:
            return value
    return MISSING


def lexical_module(scope: Scope) -> RModule:
    """Inside a singleton class, code means the class variables of the class around it."""
    while scope.module.attached and scope.parent:
        scope = scope.parent
    return scope.module


def lexical_constant(world: World, scope: Scope, name: str) -> Value:
    """In mruby the top level counts as an enclosing scope, and so comes before the superclasses."""
    world.charge(gas.LOOKUP)
    outer: Scope | None = scope
    while outer:
        world.charge(gas.STEP)
        if (value := own_constant(world, outer.module, name)) is not MISSING:
            return value
        outer = outer.parent
    for module in (scope.module, constant_holder(scope), world.object):
        if (value := inherited_constant(world, module, name)) is not MISSING:
            return value
    raise ConstantMissing


def constant_holder(scope: Scope) -> RModule:
    module = scope.module
    while isinstance(module.attached, RModule):
        module = module.attached
    return module


def scoped_constant(world: World, module: RModule, name: str) -> Value:
    value = inherited_constant(world, module, name, reaches_top=False)
    return world.send(module, "const_missing", name) if value is MISSING else value


def _give_names(world: World, module: RModule, name: str, value: Value) -> None:
    """A module's first name that leads from the top level is for good, and passes to those inside it."""
    waiting = [(module, name, value)]
    while waiting:
        holder, name, value = waiting.pop()
        if isinstance(value, RModule) and not value.attached and value.name[:1] in ("", "#"):
            path = full_name(world, holder, name)[: limits.MAX_SYMBOL_BYTES]
            world.charge(gas.DEFINE * (1 + len(value.constants)))
            if not path.startswith("#"):
                waiting += [(value, *entry) for entry in value.constants.items()]
            if not value.name or not path.startswith("#"):
                value.name = path


def set_constant(world: World, module: RModule, name: str, value: Value) -> None:
    classes.check_open(module)
    world.charge(gas.DEFINE)
    own_constant(world, module, name)  # so that a core class of this name does not come back later
    module.constants[name] = value
    classes.empty_caches(world.constant_caches)
    _give_names(world, module, name, value)
    classes.hook(world, module, "const_added", name)


def get_instance_variable(receiver: Value, name: str) -> Value:
    return receiver.ivars.get(name) if isinstance(receiver, Heap) and receiver.ivars else None


def set_instance_variable(receiver: Value, name: str, value: Value) -> None:
    if not isinstance(receiver, Heap):
        raise argument_error("cannot set instance variable")
    receiver.check_mutable()
    if receiver.ivars is None:
        receiver.ivars = {}
    receiver.ivars[name] = value


def class_variable_owner(world: World, module: RModule, name: str) -> RModule | None:
    """The farthest ancestor that has it."""
    ancestors = world.ancestors(module)
    world.charge(len(ancestors))
    return next((ancestor for ancestor in reversed(ancestors) if name in ancestor.class_variables), None)


def get_class_variable(world: World, module: RModule, name: str) -> Value:
    if owner := class_variable_owner(world, module, name):
        return owner.class_variables[name]
    raise name_error(f"uninitialized class variable {name} in {module.title()}", name)


def set_class_variable(world: World, module: RModule, name: str, value: Value) -> None:
    owner = class_variable_owner(world, module, name) or module
    classes.check_open(owner)
    owner.class_variables[name] = value
