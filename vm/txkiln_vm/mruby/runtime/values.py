"""Ruby's values.

nil, true, false, Integer and Float are Python's own, and a Symbol is a `str`. All else is a `Heap`
object. Strings and symbols are bytes, held as Latin-1 text, which Python slices and hashes cheaply.
"""

from __future__ import annotations

import math
from collections.abc import Hashable
from typing import TYPE_CHECKING, Final, TypeAlias, TypeGuard

from txkiln_vm.mruby.runtime.signals import CoreError

if TYPE_CHECKING:
    from fractions import Fraction

    from txkiln_vm.mruby.runtime.backtraces import Site
    from txkiln_vm.mruby.runtime.modules import RModule
    from txkiln_vm.mruby.runtime.procs import RProc

Value: TypeAlias = object
Pair: TypeAlias = tuple[Value, Value]

MISSING: Final = object()  # no value at all: an argument that was left out, or a search that failed
SMALL_BITS = 63


class Big(int):
    """An Integer of over 63 bits. Having its own type keeps it off the paths with a flat price."""

    __slots__ = ()


class Heap:
    """`cls` is None for a plain instance of a core class, so making one needs no world.

    The hot subclasses set these slots themselves: calling `super().__init__` would double their cost.
    """

    __slots__ = ("cls", "frozen", "ivars")

    def __init__(self, cls: RModule | None = None) -> None:
        self.cls = cls
        self.frozen = False
        self.ivars: dict[str, Value] | None = None

    def check_mutable(self) -> None:
        if self.frozen:
            raise CoreError("FrozenError", f"can't modify frozen {class_name(self)}")


class RObject(Heap):
    __slots__ = ()

    def __init__(self, cls: RModule) -> None:
        self.cls = cls
        self.frozen = False
        self.ivars = {}


class RString(Heap):
    __slots__ = ("text",)

    def __init__(self, text: str) -> None:
        self.text = text
        self.cls = self.ivars = None
        self.frozen = False


class RArray(Heap):
    """`items` is changed in place and never replaced, so that a running `each` sees the changes."""

    __slots__ = ("items",)

    def __init__(self, items: list[Value]) -> None:
        self.items: Final = items
        self.cls = self.ivars = None
        self.frozen = False


class RHash(Heap):
    """`entries` maps a key's token to the key and its value. See `hashing`."""

    __slots__ = ("buckets", "default", "default_proc", "entries", "removals")

    def __init__(self) -> None:
        self.entries: dict[Hashable, Pair] = {}
        self.buckets: dict[Hashable, list[tuple[Value, Hashable]]] | None = None
        self.default: Value = None
        self.default_proc: RProc | None = None
        self.removals = 0
        self.cls = self.ivars = None
        self.frozen = False


class RRange(Heap):
    __slots__ = ("begin", "end", "excludes_end", "is_initialized")

    def __init__(self, begin: Value, end: Value, excludes_end: bool) -> None:
        super().__init__()
        self.begin = begin
        self.end = end
        self.excludes_end = excludes_end
        self.is_initialized = True


class RRational(Heap):
    __slots__ = ("approximation", "fraction")

    def __init__(self, cls: RModule, fraction: Fraction) -> None:
        super().__init__(cls)
        self.fraction = fraction
        self.approximation = nearest_float(fraction)  # a long division, paid for once
        self.frozen = True


class RException(Heap):
    __slots__ = ("backtrace", "message", "sites")

    def __init__(self, cls: RModule, message: Value = MISSING) -> None:
        super().__init__(cls)
        self.message = message
        self.sites: list[Site] | None = None  # where it was first raised
        self.backtrace: Value = None  # as `set_backtrace` left it


# The core class of each type whose instances may have no `cls`. Booleans have one class each.
CORE_NAMES: dict[type, str] = {
    type(None): "NilClass",
    int: "Integer",
    Big: "Integer",
    float: "Float",
    str: "Symbol",
    RString: "String",
    RArray: "Array",
    RHash: "Hash",
    RRange: "Range",
}


def nearest_float(number: int | Fraction) -> float:
    try:
        return float(number)
    except OverflowError:
        return math.inf if number > 0 else -math.inf


def truthy(value: Value) -> bool:
    return value is not None and value is not False


def is_integer(value: Value) -> TypeGuard[int]:
    return type(value) is int or type(value) is Big


def is_number(value: Value) -> TypeGuard[int | float]:
    return type(value) is int or type(value) is float or type(value) is Big


def identical(left: Value, right: Value) -> bool:
    """`equal?`. Whether Python shares two equal numbers is an accident that must not show."""
    if isinstance(left, Heap):
        return left is right
    if type(left) is float and type(right) is float:
        return left.hex() == right.hex()
    if is_integer(left) and is_integer(right):
        return left.bit_length() <= SMALL_BITS + 1 and left == right
    return type(left) is type(right) and left == right


def core_name(value: Value) -> str:
    if type(value) is bool:
        return "TrueClass" if value else "FalseClass"
    return CORE_NAMES.get(type(value), "Proc")


def class_name(value: Value) -> str:
    return value.cls.real_class().title() if isinstance(value, Heap) and value.cls else core_name(value)
