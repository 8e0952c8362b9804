"""Asking modules and objects what they hold: methods, constants and class variables."""

import re
from collections.abc import Callable, Iterable

from txkiln_vm.mruby import gas
from txkiln_vm.mruby.library.modules import MODULE
from txkiln_vm.mruby.library.objects import KERNEL
from txkiln_vm.mruby.runtime import classes, constants
from txkiln_vm.mruby.runtime.conversions import to_module, to_symbol
from txkiln_vm.mruby.runtime.core import CORE_CLASSES
from txkiln_vm.mruby.runtime.modules import Method, RModule, Visibility
from txkiln_vm.mruby.runtime.procs import Block
from txkiln_vm.mruby.runtime.signals import name_error
from txkiln_vm.mruby.runtime.values import MISSING, RArray, RString, Value, truthy
from txkiln_vm.mruby.runtime.world import World

_CONSTANT_NAME = re.compile(r"[A-Z][\w\x80-\xff]*", re.ASCII)
_CLASS_VARIABLE_NAME = re.compile(r"@@[A-Za-z_\x80-\xff][\w\x80-\xff]*", re.ASCII)
_VISIBLE = (Visibility.PUBLIC, Visibility.PROTECTED)


def visible_methods(world: World, modules: Iterable[RModule]) -> dict[str, Method]:
    """What lookup through these modules would find under each name."""
    found: dict[str, Method | None] = {}
    for module in modules:
        world.charge(gas.STEP * (1 + 2 * len(module.methods)))
        for name, method in module.methods.items():
            found.setdefault(name, method)
    return {name: method for name, method in found.items() if method}


def _names(world: World, modules: Iterable[RModule], wanted: tuple[Visibility, ...]) -> RArray:
    methods = visible_methods(world, modules)
    return world.array([name for name, method in methods.items() if method.visibility in wanted])


def _define_lists(prefix: str, wanted: tuple[Visibility, ...]) -> None:
    @MODULE.method(f"{prefix}instance_methods")
    def of_module(world: World, module: RModule, block: Block, inherited: Value = True) -> RArray:
        return _names(world, world.ancestors(module) if truthy(inherited) else [module], wanted)

    @KERNEL.method(f"{prefix}methods")
    def of_object(world: World, receiver: Value, block: Block, inherited: Value = True) -> RArray:
        cls = world.class_of(receiver)
        return _names(world, world.ancestors(cls) if truthy(inherited) else [cls], wanted)


_define_lists("", _VISIBLE)
for _visibility in Visibility:
    _define_lists(_visibility.value + "_", (_visibility,))


@MODULE.method("undefined_instance_methods")
def undefined_methods(world: World, module: RModule, block: Block) -> RArray:
    world.charge(len(module.methods))
    return world.array([name for name, method in module.methods.items() if method is None])


@KERNEL.method("singleton_methods")
def singleton_methods(world: World, receiver: Value, block: Block, inherited: Value = True) -> RArray:
    modules: list[RModule] = []
    if singleton := classes.own_singleton(receiver):
        for module in world.ancestors(singleton) if truthy(inherited) else [singleton]:
            if module.is_class and not module.attached:
                break
            modules.append(module)
    return _names(world, modules, tuple(Visibility))


@MODULE.method("method_defined?")
def has_method(world: World, module: RModule, block: Block, name: Value) -> bool:
    return module.found[to_symbol(world, name)] is not None


def _checked_name(pattern: re.Pattern[str], complaint: str) -> Callable[[World, Value], str]:
    def check(world: World, value: Value) -> str:
        if not pattern.fullmatch(name := world.scan(to_symbol(world, value))):
            raise name_error(complaint.format(name), name)
        return name

    return check


constant_name = _checked_name(_CONSTANT_NAME, "wrong constant name {}")
_class_variable_name = _checked_name(_CLASS_VARIABLE_NAME, "'{}' is not allowed as a class variable name")


@MODULE.method("constants")
def list_constants(world: World, module: RModule, block: Block, inherited: Value = True) -> RArray:
    names: dict[str, None] = {}
    for holder in world.ancestors(module) if truthy(inherited) else [module]:
        if holder is world.object:
            if holder is not module:
                break
            names.update((name, None) for name in CORE_CLASSES if "::" not in name)
        world.charge(gas.STEP * (1 + len(holder.constants)))
        names.update(dict.fromkeys(holder.constants))
    return world.array(list(names))


@MODULE.method("const_defined?")
def has_constant(world: World, module: RModule, block: Block, name: Value, inherited: Value = True) -> bool:
    find = constants.inherited_constant if truthy(inherited) else constants.own_constant
    return find(world, module, constant_name(world, name)) is not MISSING


@MODULE.method("const_get")
def get_constant(world: World, module: RModule, block: Block, path: Value) -> Value:
    text = to_symbol(world, path)
    value: Value = module
    for name in text.split("::") if type(path) is RString else [text]:
        world.charge(gas.LOOKUP)
        value = constants.scoped_constant(world, to_module(world, value), constant_name(world, name))
    return value


@MODULE.method("const_set")
def set_constant(world: World, module: RModule, block: Block, name: Value, value: Value) -> Value:
    constants.set_constant(world, module, constant_name(world, name), value)
    return value


@MODULE.private("remove_const")
def remove_constant(world: World, module: RModule, block: Block, name: Value) -> Value:
    symbol = constant_name(world, name)
    classes.check_open(module)
    if constants.own_constant(world, module, symbol) is MISSING:
        raise name_error(f"constant {symbol} not defined", symbol)
    classes.empty_caches(world.constant_caches)
    return world.remove(module.constants, symbol)


@MODULE.method("const_missing")
def missing_constant(world: World, module: RModule, block: Block, name: Value) -> Value:
    symbol = to_symbol(world, name)
    holder = module.real_class()
    raise name_error(f"uninitialized constant {constants.full_name(world, holder, symbol)}", symbol)


@MODULE.method("class_variables")
def class_variables(world: World, module: RModule, block: Block, inherited: Value = True) -> RArray:
    holders = world.ancestors(module) if truthy(inherited) else [module]
    world.charge(sum(gas.STEP * (1 + len(holder.class_variables)) for holder in holders))
    return world.array(list({name: None for holder in holders for name in holder.class_variables}))


@MODULE.method("class_variable_defined?")
def has_class_variable(world: World, module: RModule, block: Block, name: Value) -> bool:
    return constants.class_variable_owner(world, module, _class_variable_name(world, name)) is not None


@MODULE.method("class_variable_get")
def get_class_variable(world: World, module: RModule, block: Block, name: Value) -> Value:
    return constants.get_class_variable(world, module, _class_variable_name(world, name))


@MODULE.method("class_variable_set")
def set_class_variable(world: World, module: RModule, block: Block, name: Value, value: Value) -> Value:
    world.charge(gas.HASH_ENTRY)
    constants.set_class_variable(world, module, _class_variable_name(world, name), value)
    return value


@MODULE.method("remove_class_variable")
def remove_class_variable(world: World, module: RModule, block: Block, name: Value) -> Value:
    symbol = _class_variable_name(world, name)
    classes.check_open(module)
    if symbol not in module.class_variables:
        raise name_error(f"class variable {symbol} not defined for {module.title()}", symbol)
    return world.remove(module.class_variables, symbol)
