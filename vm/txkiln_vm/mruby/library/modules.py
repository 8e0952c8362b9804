"""Module and Class: making them, mixing them, and defining methods in them."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from txkiln_vm.mruby import gas
from txkiln_vm.mruby.library.objects import KERNEL, ignore_event, refuse_source, variable_name
from txkiln_vm.mruby.runtime import attributes, classes
from txkiln_vm.mruby.runtime.conversions import to_module, to_symbol
from txkiln_vm.mruby.runtime.core import CoreClass, main_method
from txkiln_vm.mruby.runtime.modules import UNLIMITED, Method, RModule, Visibility
from txkiln_vm.mruby.runtime.procs import Block, Closure, RProc, required
from txkiln_vm.mruby.runtime.signals import name_error, type_error
from txkiln_vm.mruby.runtime.values import MISSING, RArray, RHash, RString, Value, class_name
from txkiln_vm.mruby.runtime.world import World


def _allocate_module(world: World, cls: RModule) -> RModule:
    if cls is world.core("Class"):
        raise type_error("allocator undefined for Class")
    module = classes.new_module(world, None)
    classes.singleton_class(world, module).superclass = cls
    return module


MODULE = CoreClass("Module", allocate=_allocate_module)
CLASS = CoreClass("Class", "Module")

CLASS.method("new")(classes.instantiate)
CLASS.private("inherited")(ignore_event)
CLASS.methods["module_function"] = None
MODULE.private("included", "extended", "prepended", "const_added")(ignore_event)
MODULE.private("method_added", "method_removed", "method_undefined")(ignore_event)


@CLASS.singleton("new")
def new_class(world: World, receiver: Value, block: Block, superclass: Value = MISSING) -> RModule:
    parent = world.object if superclass is MISSING else classes.inheritable(world, superclass)
    cls = classes.new_module(world, parent)
    classes.hook(world, parent, "inherited", cls)
    initialize(world, cls, block)
    return cls


@MODULE.private("initialize")
def initialize(world: World, module: RModule, block: Block) -> None:
    if block:
        module_exec(world, module, block, module)


@CLASS.method("allocate")
def allocate(world: World, cls: RModule, block: Block) -> Value:
    return classes.allocate(world, cls)


@CLASS.method("superclass")
def superclass_of(world: World, cls: RModule, block: Block) -> RModule | None:
    return cls.superclass


@CLASS.method("subclasses")
def subclasses(world: World, cls: RModule, block: Block) -> RArray:
    return world.array(list(reversed(cls.subclasses)))


@CLASS.method("attached_object")
def attached_object(world: World, cls: RModule, block: Block) -> Value:
    if cls.attached is None:
        raise type_error("not a singleton class")
    return cls.attached


@MODULE.method("singleton_class?")
def is_singleton(world: World, module: RModule, block: Block) -> bool:
    return module.attached is not None


@MODULE.method("name")
def name_of(world: World, module: RModule, block: Block) -> RString | None:
    return world.string(module.name) if module.name else None


@MODULE.method("to_s", "inspect")
def title_of(world: World, module: RModule, block: Block) -> RString:
    return world.string(module.title())


@MODULE.method("===")
def has_instance(world: World, module: RModule, block: Block, value: Value) -> bool:
    return world.is_a(value, module)


@MODULE.method("<=>")
def compare(world: World, module: RModule, block: Block, other: Value) -> int | None:
    if not isinstance(other, RModule):
        return None
    is_below, is_above = other in world.ancestors(module), module in world.ancestors(other)
    return is_above - is_below if is_above or is_below else None


def _define_comparison(name: str, accepted: tuple[int, ...]) -> None:
    @MODULE.method(name)
    def test(world: World, module: RModule, block: Block, other: Value) -> bool | None:
        if not isinstance(other, RModule):
            raise type_error("compared with non class/module")
        order = compare(world, module, None, other)
        return None if order is None else order in accepted


for _name, _accepted in {"<": (-1,), "<=": (-1, 0), ">": (1,), ">=": (0, 1)}.items():
    _define_comparison(_name, _accepted)


@MODULE.method("ancestors")
def ancestors(world: World, module: RModule, block: Block) -> RArray:
    return world.array(list(world.ancestors(module)))


@MODULE.method("included_modules")
def included_modules(world: World, module: RModule, block: Block) -> RArray:
    world.charge(len(world.ancestors(module)))
    return world.array(
        [other for other in world.ancestors(module) if not other.is_class and other is not module]
    )


@MODULE.method("include?")
def includes(world: World, module: RModule, block: Block, other: Value) -> bool:
    mixin = to_module(world, other)
    if mixin.is_class:
        raise type_error("wrong argument type Class (expected Module)")
    return mixin is not module and mixin in world.ancestors(module)


def _mix(world: World, subject: Value, target: RModule, mixins: Sequence[Value], event: str) -> Value:
    for mixin in reversed(mixins):
        classes.mix_in(world, target, mixin, before=event == "prepended")
        classes.hook(world, mixin, event, subject)
    return subject


@MODULE.method("include")
def include(world: World, module: RModule, block: Block, *mixins: Value) -> Value:
    return _mix(world, module, module, mixins, "included")


@MODULE.method("prepend")
def prepend(world: World, module: RModule, block: Block, *mixins: Value) -> Value:
    return _mix(world, module, module, mixins, "prepended")


@KERNEL.method("extend")
def extend(world: World, receiver: Value, block: Block, first: Value, *mixins: Value) -> Value:
    return _mix(world, receiver, classes.singleton_class(world, receiver), (first, *mixins), "extended")


@MODULE.method("module_exec", "class_exec")
def module_exec(
    world: World, module: RModule, block: Block, *arguments: Value, keywords: RHash | None = None
) -> Value:
    code = required(block)
    if isinstance(code, Closure):
        code = code.rebound(module, code.scope.moved(module, None), code.is_lambda)
    world.charge(gas.DEFINE)
    with classes.reopened(module):
        return code.call(arguments, keywords)


@MODULE.method("module_eval", "class_eval")
def module_eval(world: World, module: RModule, block: Block, *source: Value) -> Value:
    refuse_source(source)
    return module_exec(world, module, block, module)


@MODULE.method("define_method")
def define_method(world: World, module: RModule, block: Block, name: Value, body: Value = MISSING) -> str:
    symbol = to_symbol(world, name)
    code = required(block) if body is MISSING else body
    if not isinstance(code, RProc):
        raise type_error(f"wrong argument type {class_name(code)} (expected Proc)")
    world.charge(gas.NEW_PROC)
    return classes.add_method(world, module, symbol, _method_from_proc(module, symbol, code))


def _method_from_proc(module: RModule, name: str, code: RProc) -> Method:
    scope = code.scope.moved(module, name) if isinstance(code, Closure) else None

    def run(
        world: World, receiver: Value, block: Block, *arguments: Value, keywords: RHash | None = None
    ) -> Value:
        bound = code.rebound(receiver, scope, True) if isinstance(code, Closure) and scope else code
        return bound.call(arguments, keywords, block)

    source = code.code.body if isinstance(code, Closure) else None
    return Method(name, run, 0, UNLIMITED, takes_keywords=True, source=source)


@KERNEL.method("define_singleton_method")
def define_singleton_method(
    world: World, receiver: Value, block: Block, name: Value, body: Value = MISSING
) -> str:
    return define_method(world, classes.singleton_class(world, receiver), block, name, body)


def _define_attributes(names: tuple[str, ...], *makers: Callable[[str], Method]) -> None:
    @MODULE.method(*names)
    def define(world: World, module: RModule, block: Block, *attributes: Value) -> None:
        for attribute in attributes:
            name = variable_name(world, "@" + to_symbol(world, attribute))[1:]
            for make in makers:
                method = make(name)
                classes.put_method(world, module, method.name, method)


_define_attributes(("attr_reader", "attr"), attributes.reader)
_define_attributes(("attr_writer",), attributes.writer)
_define_attributes(("attr_accessor",), attributes.reader, attributes.writer)


@MODULE.method("alias_method")
def alias_method(world: World, module: RModule, block: Block, new_name: Value, old_name: Value) -> RModule:
    classes.alias_method(world, module, to_symbol(world, new_name), to_symbol(world, old_name))
    return module


@MODULE.method("undef_method")
def undefine_methods(world: World, module: RModule, block: Block, *names: Value) -> None:
    for name in names:
        classes.undefine_method(world, module, to_symbol(world, name))


@MODULE.method("remove_method")
def remove_methods(world: World, module: RModule, block: Block, *names: Value) -> RModule:
    for name in names:
        symbol = to_symbol(world, name)
        classes.check_open(module)
        if symbol not in module.methods:
            raise name_error(f"method '{symbol}' not defined in {module.title()}", symbol)
        classes.put_method(world, module, symbol, None)
        world.remove(module.methods, symbol)
        classes.announce(world, module, "removed", symbol)
    return module


def _symbol(value: Value) -> str:
    if type(value) is not str:
        raise type_error(f"wrong argument type {class_name(value)} (expected Symbol)")
    return value


def _define_visibility(visibility: Visibility) -> None:
    @MODULE.private(visibility.value)
    def change(world: World, module: RModule, block: Block, *names: Value) -> RModule:
        if not names:
            module.default_visibility = visibility
        for name in map(_symbol, names):
            world.charge(2 * gas.DEFINE)
            method = classes.existing_method(world, module, name)
            classes.put_method(world, module, name, replace(method, visibility=visibility))
        return module

    @main_method(visibility.value)
    def change_at_top(world: World, receiver: Value, block: Block, *names: Value) -> RModule:
        return change(world, world.object, None, *names)


for _visibility in Visibility:
    _define_visibility(_visibility)


@MODULE.private("module_function")
def module_function(world: World, module: RModule, block: Block, *names: Value) -> RModule:
    """With no names it does nothing, as in mruby."""
    if module.is_class:
        raise type_error("wrong argument type Class (expected Module)")
    for name in map(_symbol, names):
        world.charge(2 * gas.DEFINE)
        method = replace(classes.existing_method(world, module, name), visibility=Visibility.PUBLIC)
        classes.put_method(world, classes.singleton_class(world, module), name, method)
    return module


@main_method("include")
def include_at_top(world: World, receiver: Value, block: Block, *mixins: Value) -> Value:
    return include(world, world.object, None, *mixins)


@main_method("define_method")
def define_at_top(world: World, receiver: Value, block: Block, name: Value, body: Value = MISSING) -> str:
    return define_method(world, world.object, block, name, body)
