"""Makes and changes classes: inheritance, singletons, mixins and method tables."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import TYPE_CHECKING

from txkiln_vm.mruby import gas, limits
from txkiln_vm.mruby.format.program import Body
from txkiln_vm.mruby.runtime.core import CORE_CLASSES, MAIN_METHODS, CoreClass
from txkiln_vm.mruby.runtime.modules import UNLIMITED, Method, RModule, Scope, Visibility
from txkiln_vm.mruby.runtime.procs import Block
from txkiln_vm.mruby.runtime.signals import CoreError, argument_error, name_error, type_error
from txkiln_vm.mruby.runtime.values import Heap, RHash, RObject, Value, class_name

if TYPE_CHECKING:
    from txkiln_vm.mruby.runtime.world import World

_ALWAYS_PRIVATE = ("initialize", "initialize_copy", "respond_to_missing?")


def bootstrap(world: World) -> RModule:
    """Build the classes that are one another's class and superclass, and return Object."""
    superclass = None
    for name in ("BasicObject", "Object", "Module", "Class"):
        superclass = world.loaded[name] = RModule(world, True, superclass)
        superclass.allocate = CORE_CLASSES[name].allocate or superclass.allocate
    world.object = world.loaded["Object"]
    for name, cls in list(world.loaded.items()):
        _furnish(world, cls, CORE_CLASSES[name])
    return world.object


def new_main(world: World) -> RObject:
    main = RObject(world.object)
    _attach(world, RModule(world, True, world.object), main).methods = MAIN_METHODS.copy()
    world.object.default_visibility = Visibility.PRIVATE
    return main


def load_core(world: World, description: CoreClass) -> RModule:
    superclass = world.core(description.superclass) if description.superclass else None
    module = world.loaded[description.name] = RModule(world, description.is_class, superclass)
    module.allocate = (description.allocate or module.allocate) if description.is_instantiable else None
    _furnish(world, module, description)
    return module


def _furnish(world: World, module: RModule, description: CoreClass) -> None:
    module.name, module.is_core = description.name, True
    module.methods = description.methods.copy()
    give_metaclass(world, module).methods = description.singleton_methods.copy()
    for name in description.includes:
        mixin = world.core(name)
        module.chain.append(mixin)
        mixin.includers.append(module)
    outer, _, name = description.name.rpartition("::")
    (world.core(outer) if outer else world.object).constants.setdefault(name, module)
    module.constants.update(description.constants)


def give_metaclass(world: World, module: RModule) -> RModule:
    parent = module.superclass.cls if module.superclass else None
    module.cls = RModule(world, True, parent or world.core("Class" if module.is_class else "Module"))
    return _attach(world, module.cls, module)


def _attach(world: World, singleton: RModule, instance: Heap) -> RModule:
    singleton.attached, singleton.allocate, singleton.frozen = instance, None, instance.frozen
    singleton.cls = world.loaded["Class"]
    instance.cls = singleton
    return singleton


def check_ancestor_count(count: int) -> None:
    if count > limits.MAX_ANCESTORS:
        raise limits.exceeded(f"a class cannot have more than {limits.MAX_ANCESTORS} ancestors")


def new_module(world: World, superclass: RModule | None) -> RModule:
    """A class, or a module if it has no superclass. No hook is called."""
    world.charge(gas.NEW_CLASS)
    module = RModule(world, superclass is not None, superclass)
    give_metaclass(world, module)
    if superclass:
        check_ancestor_count(len(world.ancestors(superclass)) + 1)
        superclass.subclasses.append(module)
    return module


def inheritable(world: World, superclass: Value) -> RModule:
    if not isinstance(superclass, RModule) or not superclass.is_class:
        raise type_error(f"superclass must be a Class ({class_name(superclass)} given)")
    if superclass.attached:
        raise type_error("can't make subclass of singleton class")
    if superclass is world.core("Class"):
        raise type_error("can't make subclass of Class")
    return superclass


def plain_object(world: World, cls: RModule) -> Heap:
    return RObject(cls)


def allocate(world: World, cls: RModule) -> Heap:
    if cls.allocate is plain_object:
        world.gas -= gas.NEW_OBJECT
        return RObject(cls)
    if cls.attached:
        raise type_error("can't create instance of singleton class")
    if cls.allocate is None:
        raise type_error(f"allocator undefined for {cls.title()}")
    world.charge(2 * gas.NEW_OBJECT)
    instance = cls.allocate(world, cls)
    if instance.cls is None and not cls.is_core:
        instance.cls = cls
    return instance


def instantiate(
    world: World, cls: RModule, block: Block, *arguments: Value, keywords: RHash | None = None
) -> Heap:
    instance = allocate(world, cls)
    world.dispatch(instance, "initialize", arguments, keywords, block)
    return instance


def own_singleton(value: Value) -> RModule | None:
    return value.cls if isinstance(value, Heap) and value.cls and value.cls.attached is value else None


def singleton_class(world: World, value: Value) -> RModule:
    if value is None or type(value) is bool:
        return world.class_of(value)
    if not isinstance(value, Heap):
        raise type_error("can't define singleton")
    if existing := own_singleton(value):
        return existing
    world.charge(gas.NEW_CLASS)
    subject: Heap | None = value
    for _ in range(limits.MAX_NESTING):
        subject = subject.attached if isinstance(subject, RModule) else None
        if subject is None:
            return _attach(world, RModule(world, True, world.class_of(value)), value)
    raise limits.exceeded(f"singleton classes cannot nest more than {limits.MAX_NESTING} deep")


@contextmanager
def reopened(module: RModule) -> Iterator[None]:
    """A `private` with no arguments lasts to the end of the body that it stands in."""
    before, module.default_visibility = module.default_visibility, Visibility.PUBLIC
    try:
        yield
    finally:
        module.default_visibility = before


def empty_caches(caches: list[Callable[[], None]]) -> None:
    while caches:
        caches.pop()()


def check_open(module: RModule) -> None:
    if module.frozen or (module.attached and module.attached.frozen):
        raise CoreError("FrozenError", f"can't modify frozen {class_name(module)}")


def mix_in(world: World, target: RModule, mixin: Value, before: bool) -> None:
    """`include`, or `prepend` if `before`. Whatever already includes the target gains the mixin too."""
    if not isinstance(mixin, RModule) or mixin.is_class:
        raise type_error(f"wrong argument type {class_name(mixin)} (expected Module)")
    check_open(target)
    if target in mixin.chain:
        raise argument_error(f"cyclic {'prepend' if before else 'include'} detected")
    for host in (target, *target.includers):
        present = host.chain if before or host is not target else world.ancestors(host)
        added = [module for module in mixin.chain if module not in present]
        world.charge(gas.DEFINE + (gas.STEP + len(host.chain)) * len(mixin.chain))
        check_ancestor_count(len(host.chain) + len(added))
        anchor = target.chain[0] if before and target.chain[0] in host.chain else target
        position = host.chain.index(anchor) + (not before)
        host.chain[position:position] = added
        for module in added:
            module.includers.append(host)
    forget_ancestors(world)


def forget_ancestors(world: World) -> None:
    while world.lineages:
        world.lineages.pop().lineage = None
    empty_caches(world.method_caches)
    empty_caches(world.constant_caches)


def put_method(world: World, module: RModule, name: str, method: Method | None) -> None:
    check_open(module)
    world.charge(gas.DEFINE)
    module.methods[name] = method
    empty_caches(world.method_caches)


def hook(world: World, subject: Value, name: str, argument: Value) -> None:
    """Call a hook such as `inherited`, if the program has written one."""
    method = world.method_of(subject, name)
    if method and not method.is_builtin:
        world.invoke(method, subject, (argument,))


def announce(world: World, module: RModule, event: str, name: str) -> None:
    prefix = "singleton_method_" if module.attached else "method_"
    hook(world, module.attached or module, prefix + event, name)


def add_method(world: World, module: RModule, name: str, method: Method) -> str:
    if name in _ALWAYS_PRIVATE and method.visibility is not Visibility.PRIVATE:
        method = replace(method, visibility=Visibility.PRIVATE)
    put_method(world, module, name, method)
    announce(world, module, "added", name)
    return name


def method_from_body(name: str, body: Body) -> Method:
    parameters = body.parameters
    minimum = parameters.required + parameters.trailing
    maximum = UNLIMITED if parameters.rest else parameters.positional
    return Method(name, None, minimum, maximum, parameters.takes_keywords, body=body)


def define_method(world: World, scope: Scope, module: RModule, name: str, body: Body) -> str:
    method = method_from_body(name, body)
    method.scope = Scope.inside(world, module, scope, name)
    if scope.method_name is None and module is scope.owner and not module.attached:
        method.visibility = module.default_visibility
    return add_method(world, module, name, method)


def existing_method(world: World, module: RModule, name: str, quote: str = "") -> Method:
    method = module.found[name] or (None if module.is_class else world.object.found[name])
    if method is None:
        raise name_error(f"undefined method '{name}' for class {quote}{module.title()}{quote}", name)
    return method


def alias_method(world: World, module: RModule, new_name: str, old_name: str) -> None:
    add_method(world, module, new_name, existing_method(world, module, old_name))


def undefine_method(world: World, module: RModule, name: str) -> None:
    existing_method(world, module, name, "'")
    put_method(world, module, name, None)
    announce(world, module, "undefined", name)
