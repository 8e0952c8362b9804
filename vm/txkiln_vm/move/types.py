"""Move's types. `str(type)` is the canonical text.

Inside a binary a struct is a `StructUse`, an index into that binary's handles. Everywhere else it
is a `StructTag`, which names it in full.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from enum import IntFlag
from typing import NamedTuple, TypeAlias

from txkiln_vm.addresses import Address


class Ability(IntFlag):
    NONE = 0
    COPY = 1
    DROP = 2
    STORE = 4
    KEY = 8

    def names(self) -> list[str]:
        return [str(ability.name).lower() for ability in self]


class ModuleId(NamedTuple):
    address: Address
    name: str

    def __str__(self) -> str:
        return f"{hex(self.address)}::{self.name}"


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Primitive:
    """Each exists once, so compare them with `is`. Binaries and type tags number them differently."""

    name: str
    token: int
    tag: int
    since_version: int = 1

    def __repr__(self) -> str:
        return self.name

    def __reduce__(self) -> str:
        return self.name.upper()  # copying must keep the identity


@dataclass(frozen=True, slots=True, eq=False, repr=False, kw_only=True)
class Integer(Primitive):
    bits: int
    minimum: int
    maximum: int

    @property
    def signed(self) -> bool:
        return self.minimum < 0


def _integer(name: str, token: int, tag: int, since_version: int = 1) -> Integer:
    bits = int(name[1:])
    minimum = -(1 << bits - 1) if name[0] == "i" else 0
    return Integer(
        name, token, tag, since_version, bits=bits, minimum=minimum, maximum=minimum + (1 << bits) - 1
    )


BOOL = Primitive("bool", 0x01, 0)
ADDRESS = Primitive("address", 0x05, 4)
SIGNER = Primitive("signer", 0x0C, 5)
U8 = _integer("u8", 0x02, 1)
U16 = _integer("u16", 0x0D, 8, 6)
U32 = _integer("u32", 0x0E, 9, 6)
U64 = _integer("u64", 0x03, 2)
U128 = _integer("u128", 0x04, 3)
U256 = _integer("u256", 0x0F, 10, 6)
I8 = _integer("i8", 0x11, 12, 9)
I16 = _integer("i16", 0x12, 13, 9)
I32 = _integer("i32", 0x13, 14, 9)
I64 = _integer("i64", 0x14, 15, 9)
I128 = _integer("i128", 0x15, 16, 9)
I256 = _integer("i256", 0x16, 17, 9)
INTEGERS = (U8, U16, U32, U64, U128, U256, I8, I16, I32, I64, I128, I256)
PRIMITIVES: dict[str, Primitive] = {each.name: each for each in (BOOL, ADDRESS, SIGNER, *INTEGERS)}


@dataclass(frozen=True, slots=True)
class Vector:
    element: "Type"

    def __str__(self) -> str:
        return f"vector<{self.element}>"


@dataclass(frozen=True, slots=True)
class Reference:
    target: "Type"
    mutable: bool = False

    def __str__(self) -> str:
        return f"&mut {self.target}" if self.mutable else f"&{self.target}"


@dataclass(frozen=True, slots=True)
class TypeParameter:
    index: int

    def __str__(self) -> str:
        return f"T{self.index}"


@dataclass(frozen=True, slots=True)
class FunctionType:
    parameters: tuple["Type", ...]
    results: tuple["Type", ...]
    abilities: Ability

    def __str__(self) -> str:
        has = " has " + " + ".join(self.abilities.names()) if self.abilities else ""
        return f"|{join(self.parameters)}|({join(self.results)}){has}"


@dataclass(frozen=True, slots=True)
class StructUse:
    handle: int
    arguments: tuple["Type", ...] = ()


@dataclass(frozen=True, slots=True)
class StructTag:
    module: ModuleId
    name: str
    arguments: tuple["Type", ...] = ()

    def __str__(self) -> str:
        return f"{self.module}::{self.name}" + (f"<{join(self.arguments)}>" if self.arguments else "")


Type: TypeAlias = Primitive | Vector | Reference | TypeParameter | FunctionType | StructUse | StructTag
Signature: TypeAlias = tuple[Type, ...]

BYTES = Vector(U8)
STRING = StructTag(ModuleId(1, "string"), "String")


def join(types: Sequence[Type]) -> str:
    return ", ".join(map(str, types))


def children(type_: Type) -> Signature:
    match type_:
        case Vector(inner) | Reference(inner):
            return (inner,)
        case StructUse(_, arguments) | StructTag(_, _, arguments):
            return arguments
        case FunctionType(parameters, results):
            return parameters + results
    return ()


def walk(type_: Type) -> Iterator[tuple[Type, int]]:
    """Every node in preorder, with its depth from 1. Lazy, so a caller can stop at a limit."""
    pending = [(type_, 1)]
    while pending:
        node, depth = pending.pop()
        yield node, depth
        pending.extend((child, depth + 1) for child in reversed(children(node)))


def map_children(type_: Type, change: Callable[[Type], Type]) -> Type:
    match type_:
        case Vector(element):
            return Vector(change(element))
        case Reference(target, mutable):
            return Reference(change(target), mutable)
        case StructUse(handle, arguments) if arguments:
            return StructUse(handle, tuple(map(change, arguments)))
        case StructTag(module, name, arguments) if arguments:
            return StructTag(module, name, tuple(map(change, arguments)))
        case FunctionType(parameters, results, abilities):
            return FunctionType(tuple(map(change, parameters)), tuple(map(change, results)), abilities)
    return type_


def substitute(type_: Type, arguments: Sequence[Type]) -> Type:
    if not arguments or isinstance(type_, Primitive):
        return type_
    if isinstance(type_, TypeParameter):
        return arguments[type_.index]
    return map_children(type_, lambda child: substitute(child, arguments))
