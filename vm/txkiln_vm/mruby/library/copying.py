"""`dup` and `clone`."""

from dataclasses import replace

from txkiln_vm.mruby import gas
from txkiln_vm.mruby.runtime import classes
from txkiln_vm.mruby.runtime.modules import RModule
from txkiln_vm.mruby.runtime.procs import RProc
from txkiln_vm.mruby.runtime.signals import type_error
from txkiln_vm.mruby.runtime.values import Heap, RException, Value
from txkiln_vm.mruby.runtime.world import World


def copy_of(world: World, original: Value, is_clone: bool) -> Value:
    """A clone also keeps singleton methods, and stays frozen. `initialize_copy` fills in a core class."""
    if not isinstance(original, Heap):
        return original
    if (copy := _blank(world, original, is_clone)) is None:
        return original
    if original.ivars:
        world.charge(gas.STEP * len(original.ivars))
        copy.ivars = original.ivars.copy()
    singleton = classes.own_singleton(original)
    if singleton and (is_clone or isinstance(original, RModule)):
        _copy_definitions(world, singleton, classes.singleton_class(world, copy))
    if initializer := world.method_of(copy, "initialize_copy"):
        world.invoke(initializer, copy, (original,))
    copy.frozen = is_clone and original.frozen
    return copy


def _blank(world: World, original: Heap, is_clone: bool) -> Heap | None:
    """None for a value that never changes, and so can stand for its copy."""
    if isinstance(original, RModule):
        if original.attached:
            raise type_error(f"can't {'clone' if is_clone else 'dup'} singleton class")
        if original.is_class and not original.superclass:
            raise type_error("can't copy the root class")
        module = classes.new_module(world, original.superclass)
        module.allocate = original.allocate
        _copy_definitions(world, original, module)
        return module
    cls = world.class_of(original).real_class()
    if isinstance(original, RProc):
        return original.copy(original.is_lambda, original.cls and cls)
    if isinstance(original, RException):
        world.charge(gas.NEW_OBJECT)
        return RException(cls, original.message)
    return classes.allocate(world, cls) if cls.allocate else None


def _copy_definitions(world: World, source: RModule, target: RModule) -> None:
    sizes = len(source.methods) + len(source.constants) + len(source.class_variables) + len(source.chain)
    world.charge(gas.DEFINE * sizes)
    for name, method in source.methods.items():
        if method and method.scope:  # so that `super` starts from the copy
            method = replace(method, function=None, scope=method.scope.moved(target, method.name))
        target.methods[name] = method
    target.constants = source.constants.copy()
    target.class_variables = source.class_variables.copy()
    target.chain = [target if module is source else module for module in source.chain]
    for module in source.chain:
        if module is not source:
            module.includers.append(target)
    classes.forget_ancestors(world)
