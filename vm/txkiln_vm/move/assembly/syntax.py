"""A module or script as it is declared. Types name their structs in full, and code is still text."""

from dataclasses import dataclass, field
from typing import NamedTuple

from txkiln_vm.addresses import Address
from txkiln_vm.move.assembly.lines import Line
from txkiln_vm.move.format.binary import Attribute, Metadata, StructParameter, Visibility
from txkiln_vm.move.types import Ability, ModuleId, Signature, Type


class Member(NamedTuple):
    """The full name of a struct or a function."""

    module: ModuleId
    name: str

    def __str__(self) -> str:
        return f"{self.module}::{self.name}"


class StructHeader(NamedTuple):
    abilities: Ability
    type_parameters: tuple[StructParameter, ...]


class FunctionHeader(NamedTuple):
    type_parameters: tuple[Ability, ...]
    parameters: Signature
    results: Signature
    attributes: tuple[Attribute, ...]


@dataclass(slots=True)
class Interface:
    """All that a module has to know of others in order to use them."""

    structs: dict[Member, StructHeader] = field(default_factory=dict)
    functions: dict[Member, FunctionHeader] = field(default_factory=dict)


@dataclass(slots=True)
class Scope:
    """What short names stand for."""

    module: ModuleId | None = None  # None in a script
    addresses: dict[str, Address] = field(default_factory=dict)
    modules: dict[str, ModuleId] = field(default_factory=dict)
    type_parameters: tuple[str, ...] = ()


class Declaration(NamedTuple):
    """A field, a parameter or a local."""

    line: Line
    name: str
    type: Type


@dataclass(slots=True)
class Struct:
    """A struct has fields, an enum has variants, and a native struct has neither."""

    line: Line
    member: Member
    header: StructHeader
    fields: list[Declaration] | None = None
    variants: dict[str, list[Declaration]] | None = None


@dataclass(slots=True)
class Function:
    line: Line
    member: Member
    header: FunctionHeader
    scope: Scope
    visibility: Visibility
    is_entry: bool
    acquires: tuple[str, ...]
    locals: list[Declaration]  # the parameters come first
    labels: dict[str, int] = field(default_factory=dict)
    instructions: list[Line] = field(default_factory=list)  # empty if native


@dataclass(slots=True)
class Unit:
    line: Line
    scope: Scope
    version: int | None = None
    friends: list[ModuleId] = field(default_factory=list)
    metadata: list[Metadata] = field(default_factory=list)
    external_modules: list[ModuleId] = field(default_factory=list)
    external: Interface = field(default_factory=Interface)
    structs: dict[str, Struct] = field(default_factory=dict)
    functions: dict[str, Function] = field(default_factory=dict)
