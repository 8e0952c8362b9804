"""Fills the tables of a `Binary`, giving each distinct row one index."""

from collections.abc import Hashable
from typing import TypeVar

from txkiln_vm.move.assembly.dependencies import Dependencies
from txkiln_vm.move.assembly.lines import AssemblyError
from txkiln_vm.move.assembly.syntax import FunctionHeader, Member, StructHeader, Unit
from txkiln_vm.move.assembly.type_parser import SCRIPT
from txkiln_vm.move.format.binary import Binary, FunctionHandle, ModuleHandle, StructHandle
from txkiln_vm.move.format.rows import MAX_INDEX
from txkiln_vm.move.types import (
    FunctionType,
    ModuleId,
    Primitive,
    Signature,
    StructTag,
    StructUse,
    Type,
    map_children,
)

DEFAULT_VERSION = 8  # as in Aptos's assembler
Row = TypeVar("Row", bound=Hashable)


class Builder:
    """With no version given, the binary's rises from the default to what its contents need."""

    def __init__(self, unit: Unit, dependencies: Dependencies, version: int | None) -> None:
        self.unit = unit
        self.binary = Binary(version or DEFAULT_VERSION)
        self._dependencies = dependencies
        self._version_is_fixed = version is not None
        self._indices: dict[tuple[int, Hashable], int] = {}
        self._function_handles: dict[Member, int] = {}
        self._struct_definitions = {name: index for index, name in enumerate(unit.structs)}

    def require_version(self, version: int, feature: str) -> None:
        if version > self.binary.version:
            if self._version_is_fixed:
                raise AssemblyError(f"{feature} needs bytecode version {version}, not {self.binary.version}")
            self.binary.version = version

    def index(self, table: list[Row], row: Row) -> int:
        index = self._indices.setdefault((id(table), row), len(table))
        if index == len(table):
            if index >= MAX_INDEX:
                raise AssemblyError(f"the format has room for only {MAX_INDEX} rows in a table")
            table.append(row)
        return index

    def identifier(self, name: str) -> int:
        if "$" in name:
            self.require_version(9, "`$` in a name")
        return self.index(self.binary.identifiers, name)

    def module_row(self, module: ModuleId) -> ModuleHandle:
        return ModuleHandle(self.index(self.binary.addresses, module.address), self.identifier(module.name))

    def module_handle(self, module: ModuleId) -> int:
        return self.index(self.binary.module_handles, self.module_row(module))

    def signature(self, types: Signature) -> int:
        return self.index(self.binary.signatures, tuple(map(self.type, types)))

    def type(self, type_: Type) -> Type:
        """The same type with a handle in place of each struct's name."""
        if isinstance(type_, StructTag):
            handle = self.struct_handle(Member(type_.module, type_.name))
            return StructUse(handle, tuple(map(self.type, type_.arguments)))
        if isinstance(type_, Primitive):
            self.require_version(type_.since_version, type_.name)
        elif isinstance(type_, FunctionType):
            self.require_version(8, "a function type")
        return map_children(type_, self.type)

    def struct_definition(self, name: str) -> int:
        if name not in self._struct_definitions:
            raise AssemblyError(f"no struct {name} is declared here")
        return self._struct_definitions[name]

    def struct_handle(self, member: Member) -> int:
        header = self._struct_header(member)
        handle = StructHandle(self.module_handle(member.module), self.identifier(member.name), *header)
        return self.index(self.binary.struct_handles, handle)

    def function_handle(self, member: Member) -> int:
        if member not in self._function_handles:
            header = self._function_header(member)
            handle = FunctionHandle(
                self.module_handle(member.module),
                self.identifier(member.name),
                self.signature(header.parameters),
                self.signature(header.results),
                header.type_parameters,
                attributes=header.attributes if self.binary.version >= 8 else (),
            )
            self._function_handles[member] = self.index(self.binary.function_handles, handle)
        return self._function_handles[member]

    def _struct_header(self, member: Member) -> StructHeader:
        if member.module not in (self.unit.scope.module, SCRIPT):
            return self._dependencies.struct(member)
        if member.name not in self.unit.structs:
            raise AssemblyError(f"no type {member.name} is declared here")
        return self.unit.structs[member.name].header

    def _function_header(self, member: Member) -> FunctionHeader:
        if member.module == SCRIPT:
            raise AssemblyError(f"a script calls only modules: write ADDRESS::MODULE::{member.name}")
        if member.module != self.unit.scope.module:
            return self._dependencies.function(member)
        if member.name not in self.unit.functions:
            raise AssemblyError(f"no function {member.name} is declared here")
        return self.unit.functions[member.name].header
