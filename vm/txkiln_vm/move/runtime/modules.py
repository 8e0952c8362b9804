"""A published module or a script, indexed by name. Its parts are verified before their first use."""

import functools
from dataclasses import dataclass
from typing import TYPE_CHECKING

from txkiln_vm.move.format.binary import Attribute, Binary, Code, StructDefinition, Visibility
from txkiln_vm.move.format.metadata import Annotations, read_annotations
from txkiln_vm.move.limits import LAST_RESERVED_ADDRESS
from txkiln_vm.move.types import Ability, ModuleId, Signature
from txkiln_vm.move.verifier.verify import verify_body, verify_tables

if TYPE_CHECKING:
    from txkiln_vm.move.runtime.functions import Function

SCRIPT_ID = ModuleId(-1, "script")


@dataclass(frozen=True, slots=True)
class Declaration:
    """A function as its module declares it. Its types may name its type parameters."""

    name: str
    index: int
    type_parameters: tuple[Ability, ...]
    parameters: Signature
    results: Signature
    code: Code | None  # None if native
    visibility: Visibility = Visibility.PRIVATE
    is_entry: bool = True
    is_persistent: bool = False  # closures of it may be stored
    locks: bool = False  # while it runs, no module may be re-entered


class Module:
    def __init__(self, code: bytes, binary: Binary, is_verified: bool = False) -> None:
        if not is_verified:
            verify_tables(binary)
        self.code = code
        self.binary = binary
        self.id = SCRIPT_ID if binary.main else binary.id
        self.label = binary.label
        self.dependencies = binary.dependencies()
        self.is_reserved = 0 <= self.id.address <= LAST_RESERVED_ADDRESS
        self.is_linked = False
        self.structs: dict[str, StructDefinition] = {
            binary.struct_name(each): each for each in binary.structs
        }
        self.instances: dict[tuple[str, Signature], Function] = {}
        self.short_lengths: dict[str, int] = {}
        self.activations = 0  # how often the running call stack has entered it
        self._indices = {binary.function_name(each): at for at, each in enumerate(binary.functions)}
        self._declarations: dict[str, Declaration] = {}
        self._unverified = set() if is_verified else set(self._indices.values())
        if main := binary.main:
            parameters = binary.resolve_signature(main.parameters)
            self._declarations["main"] = Declaration(
                "main", 0, main.type_parameters, parameters, (), main.code
            )

    @functools.cached_property
    def annotations(self) -> Annotations:
        return read_annotations(self.binary)

    @property
    def function_names(self) -> list[str]:
        return list(self._indices)

    def declaration(self, name: str) -> Declaration | None:
        if name not in self._declarations and name in self._indices:
            self._declarations[name] = self._declare(name, self._indices[name])
        return self._declarations.get(name)

    def verify(self, declaration: Declaration) -> None:
        if declaration.index in self._unverified:
            verify_body(self.binary, declaration.index)
            self._unverified.remove(declaration.index)

    def imported_function(self, handle_index: int) -> tuple[ModuleId, str]:
        handle = self.binary.function_handles[handle_index]
        owner = self.binary.module_id(self.binary.module_handles[handle.module])
        return owner, self.binary.identifiers[handle.name]

    def _declare(self, name: str, index: int) -> Declaration:
        definition = self.binary.functions[index]
        handle = self.binary.function_handles[definition.handle]
        return Declaration(
            name,
            index,
            handle.type_parameters,
            self.binary.resolve_signature(handle.parameters),
            self.binary.resolve_signature(handle.results),
            definition.code,
            definition.visibility,
            definition.is_entry,
            is_persistent=definition.visibility is Visibility.PUBLIC
            or Attribute.PERSISTENT in handle.attributes,
            locks=Attribute.MODULE_LOCK in handle.attributes,
        )
