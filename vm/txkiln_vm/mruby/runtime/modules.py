"""Classes and modules, their methods, and the lexical scopes in which code names them."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum
from typing import TYPE_CHECKING, Generic, TypeAlias, TypeVar

from txkiln_vm.mruby.format.program import Body
from txkiln_vm.mruby.runtime.signals import CoreError, arity_error
from txkiln_vm.mruby.runtime.values import Heap, Value, class_name

if TYPE_CHECKING:
    from txkiln_vm.mruby.runtime.world import World

# Every method, built in or translated, is called as function(world, receiver, block, *arguments).
Function: TypeAlias = Callable[..., Value]
Allocator: TypeAlias = "Callable[[World, RModule], Heap]"
UNLIMITED = 1 << 62

Cached = TypeVar("Cached")


class Visibility(Enum):
    PUBLIC = "public"
    PROTECTED = "protected"
    PRIVATE = "private"


@dataclass(slots=True, eq=False)
class Method:
    """A built-in method is shared by all worlds, and is never changed."""

    name: str  # as first defined: an alias keeps it
    function: Function | None  # None until `body` is first called, and so translated
    minimum: int = 0
    maximum: int = 0
    takes_keywords: bool = False  # as a `keywords` argument; if not, they become one more positional
    visibility: Visibility = Visibility.PUBLIC
    body: Body | None = None
    scope: Scope | None = None
    is_builtin: bool = False
    source: Body | None = None  # the block behind one that `define_method` made

    def wrong_count(self, given: int) -> CoreError:
        if self.body or self.minimum == self.maximum:
            return arity_error(given, self.minimum)
        return arity_error(
            given, f"{self.minimum}" + ("+" if self.maximum == UNLIMITED else f"..{self.maximum}")
        )


class Cache(dict[str, Cached], Generic[Cached]):
    """Fills itself on a miss. It signs into `filled`, through which a change of definitions empties it."""

    __slots__ = ("_compute", "_filled")

    def __init__(self, compute: Callable[[str], Cached], filled: list[Callable[[], None]]) -> None:
        self._compute = compute
        self._filled = filled

    def __missing__(self, key: str) -> Cached:
        value = self._compute(key)
        if not self:
            self._filled.append(self.clear)
        self[key] = value
        return value


class RModule(Heap):
    """A class, a module or a singleton class."""

    __slots__ = (
        "allocate",
        "attached",
        "calls",
        "chain",
        "class_variables",
        "constants",
        "default_visibility",
        "found",
        "includers",
        "is_class",
        "is_core",
        "lineage",
        "methods",
        "name",
        "serial",
        "subclasses",
        "superclass",
    )

    def __init__(self, world: World, is_class: bool, superclass: RModule | None = None) -> None:
        super().__init__()
        self.is_class = is_class
        self.is_core = False
        self.superclass = superclass
        self.name = ""
        self.serial = world.next_serial()
        self.attached: Heap | None = None  # the one instance of a singleton class
        self.allocate: Allocator | None = superclass.allocate if superclass else None
        self.methods: dict[str, Method | None] = {}  # None hides an inherited method
        self.constants: dict[str, Value] = {}
        self.class_variables: dict[str, Value] = {}
        self.default_visibility = Visibility.PUBLIC
        self.chain = [self]  # with what it prepends and includes, in the order of lookup
        self.includers: list[RModule] = []
        self.subclasses: list[RModule] = []
        self.lineage: dict[RModule, None] | None = None  # caches `World.ancestors`
        self.found = Cache(lambda name: world.look_up(self, name)[1], world.method_caches)
        self.calls = Cache(lambda key: world.bind_call(self, key), world.method_caches)

    def real_class(self) -> RModule:
        cls = self
        while cls.attached and cls.superclass:
            cls = cls.superclass
        return cls

    def title(self) -> str:
        """Its name, or the form that Ruby prints for a module that has none."""
        if self.name:
            return self.name
        subject: Heap = self
        levels = 0
        while isinstance(subject, RModule) and subject.attached:
            subject, levels = subject.attached, levels + 1
        if isinstance(subject, RModule):
            text = subject.name or f"#<{'Class' if subject.is_class else 'Module'}:{address(subject.serial)}>"
        else:
            text = f"#<{class_name(subject)}:{address(self.serial)}>"
        return "#<Class:" * levels + text + ">" * levels


def address(serial: int) -> str:
    """Stands where mruby prints a pointer."""
    return f"0x{serial * 8:012x}"


@dataclass(slots=True, eq=False)
class Scope:
    """What surrounds running code: the modules it is written in, and the method it belongs to."""

    module: RModule
    parent: Scope | None
    constants: Cache[Value]
    owner: RModule  # holds the running method, and gets what `def` defines
    method_name: str | None
    singleton_of: tuple[Value] | None = None  # in `instance_eval`, whose singleton gets that instead

    @classmethod
    def inside(
        cls, world: World, module: RModule, parent: Scope | None, method_name: str | None = None
    ) -> Scope:
        constants = Cache(lambda name: world.resolve(scope, name), world.constant_caches)
        scope: Scope = cls(module, parent, constants, module, method_name)
        return scope

    def moved(
        self, owner: RModule, method_name: str | None, singleton_of: tuple[Value] | None = None
    ) -> Scope:
        """For a block that runs as a method or a class body. It still sees its own constants."""
        return Scope(self.module, self.parent, self.constants, owner, method_name, singleton_of)
