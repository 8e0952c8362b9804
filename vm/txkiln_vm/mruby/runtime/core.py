"""Describes the core classes. Each world builds its own from these, when it first needs one."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, TypeVar

from txkiln_vm.mruby.runtime.modules import UNLIMITED, Allocator, Function, Method, Visibility
from txkiln_vm.mruby.runtime.values import Value

if TYPE_CHECKING:
    from txkiln_vm.mruby.runtime.world import World

Builtin = TypeVar("Builtin", bound=Function)

CORE_CLASSES: dict[str, CoreClass] = {}
CORE_CONSTANTS: dict[str, Callable[[World], Value]] = {}  # each is made when first named
MAIN_METHODS: dict[str, Method | None] = {}  # of the top level's `self`
HOST_MODULE = "Chain"


def builtin(name: str, function: Function, visibility: Visibility = Visibility.PUBLIC) -> Method:
    """The Python signature, after world, receiver and block, is the Ruby signature."""
    code = function.__code__
    count = code.co_argcount - 3
    minimum = count - len(function.__defaults__ or ())
    maximum = UNLIMITED if code.co_flags & inspect.CO_VARARGS else count
    return Method(name, function, minimum, maximum, code.co_kwonlyargcount > 0, visibility, is_builtin=True)


@dataclass(eq=False)
class CoreClass:
    name: str
    superclass: str | None = "Object"
    includes: tuple[str, ...] = ()
    is_class: bool = True
    allocate: Allocator | None = None  # None inherits one, unless `is_instantiable` is false
    is_instantiable: bool = True
    constants: dict[str, int | float] = field(default_factory=dict)
    methods: dict[str, Method | None] = field(default_factory=dict)
    singleton_methods: dict[str, Method | None] = field(default_factory=dict)

    def __post_init__(self) -> None:
        CORE_CLASSES[self.name] = self
        if not self.is_instantiable:
            self.singleton_methods["new"] = None

    @classmethod
    def module(cls, name: str, **constants: int | float) -> CoreClass:
        return cls(name, None, is_class=False, constants=constants)

    def method(self, *names: str) -> Callable[[Builtin], Builtin]:
        return _registrar(self.methods, names, Visibility.PUBLIC)

    def private(self, *names: str) -> Callable[[Builtin], Builtin]:
        return _registrar(self.methods, names, Visibility.PRIVATE)

    def singleton(self, *names: str) -> Callable[[Builtin], Builtin]:
        return _registrar(self.singleton_methods, names, Visibility.PUBLIC)

    def function(self, *names: str) -> Callable[[Builtin], Builtin]:
        """A module function: called on the module, or privately where it is included."""
        return lambda function: self.singleton(*names)(self.private(*names)(function))

    def iterator(self, *names: str) -> Callable[[Builtin], Builtin]:
        """A method that needs a block, and returns an Enumerator if it has none."""

        def register(function: Builtin) -> Builtin:
            def iterate(world: World, receiver: Value, block: Value, *arguments: Value) -> Value:
                if block is None:
                    return world.send(receiver, "to_enum", names[0], *arguments)
                return function(world, receiver, block, *arguments)

            method = builtin(names[0], function)
            method.function = iterate
            self.methods.update(dict.fromkeys(names, method))
            return function

        return register


def main_method(*names: str) -> Callable[[Builtin], Builtin]:
    return _registrar(MAIN_METHODS, names, Visibility.PUBLIC)


def _registrar(
    table: dict[str, Method | None], names: tuple[str, ...], visibility: Visibility
) -> Callable[[Builtin], Builtin]:
    def register(function: Builtin) -> Builtin:
        table.update(dict.fromkeys(names, builtin(names[0], function, visibility)))
        return function

    return register
