"""Reads the rows of each table."""

from collections.abc import Callable

from txkiln_vm.move.bcs import DecodeError, Reader
from txkiln_vm.move.format import binary, tables
from txkiln_vm.move.format.opcodes import HAS_COUNT, HAS_MASK, LOADS, Instruction, Opcode, Operand
from txkiln_vm.move.format.tables import Table, Token
from txkiln_vm.move.type_tags import read_identifier
from txkiln_vm.move.types import (
    PRIMITIVES,
    Ability,
    FunctionType,
    Reference,
    Signature,
    StructUse,
    Type,
    TypeParameter,
    Vector,
)

MAX_INDEX = 65535
MAX_COUNT = 255  # of locals, fields, type parameters and types in a signature
MAX_VARIANTS = 127
MAX_TOKEN_DEPTH = 256
_PRIMITIVES = {primitive.token: primitive for primitive in PRIMITIVES.values()}
_OPCODES = {opcode.value: opcode for opcode in Opcode}
_BARE = {opcode: Instruction(opcode) for opcode in Opcode if opcode.operand is Operand.NONE}


class RowReader(Reader):
    __slots__ = ("version",)

    def __init__(self, data: bytes, start: int, end: int, version: int) -> None:
        super().__init__(data, start, end)
        self.version = version

    def row_reader(self, table: Table) -> Callable[[], object]:
        readers: dict[Table, Callable[[], object]] = {
            Table.MODULE_HANDLES: self._module_handle,
            Table.FRIENDS: self._module_handle,
            Table.STRUCT_HANDLES: self._struct_handle,
            Table.FUNCTION_HANDLES: self._function_handle,
            Table.SIGNATURES: lambda: self._types(self.uleb(MAX_COUNT), 0),
            Table.IDENTIFIERS: self._identifier,
            Table.ADDRESSES: self.address,
            Table.CONSTANTS: lambda: binary.Constant(self._type(), self.sized(MAX_INDEX)),
            Table.METADATA: lambda: binary.Metadata(self.sized(1023), self.sized(MAX_INDEX)),
            Table.STRUCTS: self._struct,
            Table.FUNCTIONS: self._function,
            Table.FIELD_HANDLES: lambda: binary.FieldHandle(self.index(), self.uleb(MAX_COUNT)),
            Table.VARIANT_HANDLES: lambda: binary.VariantHandle(self.index(), self.uleb(MAX_VARIANTS)),
            Table.VARIANT_FIELD_HANDLES: self._variant_field_handle,
        }
        return readers.get(table, lambda: binary.Instance(self.index(), self.index()))

    def index(self) -> int:
        return self.uleb(MAX_INDEX)

    def require_version(self, version: int, feature: str) -> None:
        if self.version < version:
            raise DecodeError(
                f"{feature} needs bytecode version {version}, but this is version {self.version}"
            )

    def script_main(self) -> binary.ScriptMain:
        type_parameters, parameters = self._constraints(), self.index()
        specifiers = self._access_specifiers() if self.version >= 8 else None
        return binary.ScriptMain(type_parameters, parameters, specifiers, self._code())

    def _choice(self, what: str, *allowed: int) -> int:
        value = self.byte()
        if value not in allowed:
            raise DecodeError(f"byte {self.position - 1} is {value}, which is not {what}")
        return value

    def _identifier(self) -> str:
        name = read_identifier(self)
        if "$" in name:
            self.require_version(9, "`$` in an identifier")
        return name

    def _abilities(self) -> Ability:
        return Ability(self.uleb(15))

    def _constraints(self) -> tuple[Ability, ...]:
        return tuple(self.sequence(self._abilities, MAX_COUNT))

    def _module_handle(self) -> binary.ModuleHandle:
        return binary.ModuleHandle(self.index(), self.index())

    def _struct_handle(self) -> binary.StructHandle:
        module, name, abilities = self.index(), self.index(), self._abilities()
        parameters = self.sequence(
            lambda: binary.StructParameter(self._abilities(), self.boolean()), MAX_COUNT
        )
        return binary.StructHandle(module, name, abilities, tuple(parameters))

    def _function_handle(self) -> binary.FunctionHandle:
        return binary.FunctionHandle(
            module=self.index(),
            name=self.index(),
            parameters=self.index(),
            results=self.index(),
            type_parameters=self._constraints(),
            access_specifiers=self._access_specifiers() if self.version >= 7 else None,
            attributes=tuple(self.sequence(self._attribute, 16)) if self.version >= 8 else (),
        )

    def _attribute(self) -> binary.Attribute:
        number = self.byte()
        if number in tuple(binary.Attribute):
            return binary.Attribute(number)
        if self.version >= 10:
            raise DecodeError(
                f"function attribute {number} is not supported: it may belong to public structs (AIP-142). "
                "Keep structs private to their module, or compile for bytecode version 9",
                "FEATURE_NOT_ENABLED",
            )
        raise DecodeError(f"{number} is not a function attribute")

    def _is_some(self) -> bool:
        return self._choice("an option's tag", tables.NONE, tables.SOME) == tables.SOME

    def _access_specifiers(self) -> tuple[binary.AccessSpecifier, ...] | None:
        return tuple(self.sequence(self._access_specifier, 64)) if self._is_some() else None

    def _access_specifier(self) -> binary.AccessSpecifier:
        kind, negated = self._choice("a kind of access", 1, 2, 3), self._choice("a flag", 1, 2)
        tag = self._choice("a resource specifier", 1, 2, 3, 4, 5)
        resource = (tag, *(self.index() for _ in range({1: 0, 5: 2}.get(tag, 1))))
        address = [self._choice("an address specifier", 1, 2, 3)]
        if address == [2]:
            address.append(self.index())
        elif address == [3]:
            address.append(self.uleb(MAX_COUNT))
            address += (tables.SOME, self.index()) if self._is_some() else (tables.NONE,)
        return binary.AccessSpecifier(kind, negated, resource, tuple(address))

    def _types(self, count: int, depth: int) -> Signature:
        return tuple([self._type(depth + 1) for _ in range(count)])

    def _type(self, depth: int = 1) -> Type:
        if depth > MAX_TOKEN_DEPTH:
            raise DecodeError(f"a type nests more than {MAX_TOKEN_DEPTH} deep")
        token = self.byte()
        if primitive := _PRIMITIVES.get(token):
            self.require_version(primitive.since_version, primitive.name)
            return primitive
        match token:
            case Token.REFERENCE | Token.MUTABLE_REFERENCE:
                return Reference(self._type(depth + 1), token == Token.MUTABLE_REFERENCE)
            case Token.STRUCT:
                return StructUse(self.index())
            case Token.VECTOR:
                return Vector(self._type(depth + 1))
            case Token.TYPE_PARAMETER:
                return TypeParameter(self.index())
            case Token.GENERIC_STRUCT:
                handle, count = self.index(), self.uleb(MAX_COUNT)
                if count == 0:
                    raise DecodeError("a generic struct type has no type arguments")
                return StructUse(handle, self._types(count, depth))
            case Token.FUNCTION:
                self.require_version(8, "a function type")
                abilities, parameters, results = self._abilities(), self.uleb(MAX_COUNT), self.uleb(MAX_COUNT)
                return FunctionType(self._types(parameters, depth), self._types(results, depth), abilities)
        raise DecodeError(
            f"byte {self.position - 1} is {token}, which is not a type", "UNKNOWN_SERIALIZED_TYPE"
        )

    def _fields(self) -> tuple[binary.Field, ...]:
        return tuple(self.sequence(lambda: binary.Field(self.index(), self._type()), MAX_COUNT))

    def _struct(self) -> binary.StructDefinition:
        handle = self.index()
        kind = self._choice("a kind of struct", tables.NATIVE_STRUCT, tables.PLAIN_STRUCT, tables.ENUM)
        if kind != tables.ENUM:
            return binary.StructDefinition(handle, self._fields() if kind == tables.PLAIN_STRUCT else None)
        self.require_version(7, "an enum")
        variants = self.sequence(lambda: binary.Variant(self.index(), self._fields()), MAX_VARIANTS)
        return binary.StructDefinition(handle, variants=tuple(variants))

    def _variant_field_handle(self) -> binary.VariantFieldHandle:
        struct, field = self.index(), self.uleb(MAX_COUNT)
        variants = self.sequence(lambda: self.uleb(MAX_VARIANTS), MAX_VARIANTS)
        return binary.VariantFieldHandle(struct, field, tuple(variants))

    def _function(self) -> binary.FunctionDefinition:
        handle = self.index()
        visibility = binary.Visibility(self._choice("a visibility", *binary.Visibility))
        flags = self.byte()
        if flags & ~(tables.NATIVE_FLAG | tables.ENTRY_FLAG):
            raise DecodeError(f"a function has unknown flags {flags:#x}", "INVALID_FLAG_BITS")
        acquires = tuple(self.sequence(self.index, MAX_COUNT))
        code = None if flags & tables.NATIVE_FLAG else self._code()
        return binary.FunctionDefinition(handle, visibility, bool(flags & tables.ENTRY_FLAG), acquires, code)

    def _code(self) -> binary.Code:
        return binary.Code(self.index(), tuple(self.sequence(self._instruction, MAX_INDEX)))

    def _instruction(self) -> Instruction:
        byte = self.byte()
        opcode = _OPCODES.get(byte)
        if opcode is None:
            raise DecodeError(f"byte {self.position - 1} is {byte:#x}, which is no opcode", "UNKNOWN_OPCODE")
        if opcode.since_version > self.version:
            self.require_version(opcode.since_version, opcode.name)
        if opcode in _BARE:
            return _BARE[opcode]
        if kind := LOADS.get(opcode):
            return Instruction(opcode, self.integer(kind.bits // 8, kind.signed))
        operand = self.uleb(MAX_COUNT if opcode.operand is Operand.LOCAL else MAX_INDEX)
        if opcode in HAS_COUNT:
            return Instruction(opcode, operand, self.integer(8))
        return Instruction(opcode, operand, self.uleb(2**64 - 1) if opcode in HAS_MASK else 0)
