"""A module or script as its file has it: tables whose rows point into each other by index.

Nothing here checks an index. The methods that follow one are for verified binaries.
"""

import hashlib
from dataclasses import dataclass, field
from enum import IntEnum
from functools import cached_property
from typing import NamedTuple

from txkiln_vm.addresses import Address
from txkiln_vm.move.format.opcodes import Instruction
from txkiln_vm.move.types import Ability, ModuleId, Signature, StructTag, StructUse, Type, map_children

MAGIC = b"\xa1\x1c\xeb\x0b"
OLDEST_VERSION, NEWEST_VERSION = 5, 10


class Visibility(IntEnum):
    PRIVATE = 0
    PUBLIC = 1
    FRIEND = 3


class Attribute(IntEnum):
    PERSISTENT = 1
    MODULE_LOCK = 2


class ModuleHandle(NamedTuple):
    address: int
    name: int


class StructParameter(NamedTuple):
    constraints: Ability
    is_phantom: bool


class StructHandle(NamedTuple):
    module: int
    name: int
    abilities: Ability
    type_parameters: tuple[StructParameter, ...] = ()


class AccessSpecifier(NamedTuple):
    """A `reads` or `writes` clause. It is read so that the verifier can refuse it by name."""

    kind: int
    negated: int
    resource: tuple[int, ...]  # a tag, then its indices
    address: tuple[int, ...]


class FunctionHandle(NamedTuple):
    module: int
    name: int
    parameters: int
    results: int
    type_parameters: tuple[Ability, ...] = ()
    access_specifiers: tuple[AccessSpecifier, ...] | None = None
    attributes: tuple[Attribute, ...] = ()


class Instance(NamedTuple):
    """A generic function, struct, field or variant, with the signature that holds its type arguments."""

    generic: int
    type_arguments: int


class Constant(NamedTuple):
    type: Type
    data: bytes


class Metadata(NamedTuple):
    key: bytes
    value: bytes


class Field(NamedTuple):
    name: int
    type: Type


class Variant(NamedTuple):
    name: int
    fields: tuple[Field, ...]


class StructDefinition(NamedTuple):
    """A struct has fields, an enum has variants, and a native struct has neither."""

    handle: int
    fields: tuple[Field, ...] | None = None
    variants: tuple[Variant, ...] | None = None


class FieldHandle(NamedTuple):
    struct: int
    field: int


class VariantHandle(NamedTuple):
    struct: int
    variant: int


class VariantFieldHandle(NamedTuple):
    struct: int
    field: int
    variants: tuple[int, ...]


class Code(NamedTuple):
    locals: int  # a signature, which leaves out the parameters
    instructions: tuple[Instruction, ...]


class FunctionDefinition(NamedTuple):
    handle: int
    visibility: Visibility
    is_entry: bool
    acquires: tuple[int, ...]
    code: Code | None  # None if native


class ScriptMain(NamedTuple):
    type_parameters: tuple[Ability, ...]
    parameters: int
    access_specifiers: tuple[AccessSpecifier, ...] | None
    code: Code


@dataclass(eq=False)
class Binary:
    """A script has `main`, and no definitions. A module has `self_handle`.

    The cached properties are for a binary that will not change again.
    """

    version: int = NEWEST_VERSION
    self_handle: int = 0
    main: ScriptMain | None = None
    module_handles: list[ModuleHandle] = field(default_factory=list)
    struct_handles: list[StructHandle] = field(default_factory=list)
    function_handles: list[FunctionHandle] = field(default_factory=list)
    function_instances: list[Instance] = field(default_factory=list)
    signatures: list[Signature] = field(default_factory=list)
    identifiers: list[str] = field(default_factory=list)
    addresses: list[Address] = field(default_factory=list)
    constants: list[Constant] = field(default_factory=list)
    metadata: list[Metadata] = field(default_factory=list)
    structs: list[StructDefinition] = field(default_factory=list)
    struct_instances: list[Instance] = field(default_factory=list)
    functions: list[FunctionDefinition] = field(default_factory=list)
    field_handles: list[FieldHandle] = field(default_factory=list)
    field_instances: list[Instance] = field(default_factory=list)
    friends: list[ModuleHandle] = field(default_factory=list)
    variant_field_handles: list[VariantFieldHandle] = field(default_factory=list)
    variant_field_instances: list[Instance] = field(default_factory=list)
    variant_handles: list[VariantHandle] = field(default_factory=list)
    variant_instances: list[Instance] = field(default_factory=list)

    def module_id(self, handle: ModuleHandle) -> ModuleId:
        return ModuleId(self.addresses[handle.address], self.identifiers[handle.name])

    @property
    def id(self) -> ModuleId:
        return self.module_id(self.module_handles[self.self_handle])

    @property
    def label(self) -> str:
        """How locations name this binary."""
        return "script" if self.main else str(self.id)

    def dependencies(self) -> list[ModuleId]:
        return [
            self.module_id(handle)
            for index, handle in enumerate(self.module_handles)
            if self.main or index != self.self_handle
        ]

    def function_name(self, definition: FunctionDefinition) -> str:
        return self.identifiers[self.function_handles[definition.handle].name]

    def struct_name(self, definition: StructDefinition) -> str:
        return self.identifiers[self.struct_handles[definition.handle].name]

    @cached_property
    def functions_by_name(self) -> dict[str, FunctionDefinition]:
        return {self.function_name(function): function for function in self.functions}

    @cached_property
    def structs_by_name(self) -> dict[str, StructDefinition]:
        return {self.struct_name(struct): struct for struct in self.structs}

    @cached_property
    def friend_ids(self) -> frozenset[ModuleId]:
        return frozenset(map(self.module_id, self.friends))

    def resolve(self, type_: Type) -> Type:
        """The same type with every struct named in full, so that it means the same in any module."""
        if not isinstance(type_, StructUse):
            return map_children(type_, self.resolve)
        handle = self.struct_handles[type_.handle]
        module = self.module_id(self.module_handles[handle.module])
        return StructTag(module, self.identifiers[handle.name], tuple(map(self.resolve, type_.arguments)))

    def resolve_signature(self, index: int) -> Signature:
        return tuple(map(self.resolve, self.signatures[index]))

    def signature_digest(self, index: int) -> bytes:
        """Equal for equal signatures of any two binaries. A long one may be compared with hundreds."""
        if index not in self._signature_digests:
            digest = hashlib.blake2b()
            for type_ in self.signatures[index]:
                digest.update(f"{self.resolve(type_)};".encode())
            self._signature_digests[index] = digest.digest()
        return self._signature_digests[index]

    @cached_property
    def _signature_digests(self) -> dict[int, bytes]:
        return {}
