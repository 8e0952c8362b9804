"""A `Binary` to bytes, laid out as the compiler does it."""

from collections.abc import Iterable

from txkiln_vm.addresses import address_bytes
from txkiln_vm.move.bcs import sequence, sized, uleb
from txkiln_vm.move.format import binary, tables
from txkiln_vm.move.format.opcodes import HAS_COUNT, HAS_MASK, LOADS, Instruction, Operand
from txkiln_vm.move.format.tables import Table, Token
from txkiln_vm.move.types import FunctionType, Primitive, Reference, StructUse, Type, TypeParameter, Vector


def write_binary(unit: binary.Binary) -> bytes:
    directory: list[bytes] = []
    contents = bytearray()
    for table in Table:
        if rows := b"".join(_row(row, unit.version) for row in getattr(unit, table.name.lower())):
            directory.append(_numbers(table, len(contents), len(rows)))
            contents += rows
    if main := unit.main:
        trailer = _list(main.type_parameters) + uleb(main.parameters)
        trailer += _access_specifiers(main.access_specifiers) if unit.version >= 8 else b""
        trailer += _code(main.code)
    else:
        trailer = uleb(unit.self_handle)
    word = unit.version | (tables.VERSION_MASK if unit.version >= 7 else 0)
    return binary.MAGIC + word.to_bytes(4, "little") + sequence(directory) + contents + trailer


def _numbers(*numbers: int) -> bytes:
    return b"".join(map(uleb, numbers))


def _list(numbers: Iterable[int]) -> bytes:
    return sequence(map(uleb, numbers))


def _row(row: object, version: int) -> bytes:
    match row:
        case binary.ModuleHandle() | binary.Instance() | binary.FieldHandle() | binary.VariantHandle():
            return _numbers(*row)
        case binary.VariantFieldHandle(struct, field, variants):
            return _numbers(struct, field) + _list(variants)
        case binary.StructHandle(module, name, abilities, parameters):
            return _numbers(module, name, abilities) + sequence(_numbers(*each) for each in parameters)
        case binary.FunctionHandle():
            return _function_handle(row, version)
        case binary.Constant(type_, data):
            return _type(type_) + sized(data)
        case binary.Metadata(key, value):
            return sized(key) + sized(value)
        case binary.StructDefinition():
            return _struct(row)
        case binary.FunctionDefinition(handle, visibility, is_entry, acquires, code):
            flags = tables.ENTRY_FLAG * is_entry | tables.NATIVE_FLAG * (code is None)
            return _numbers(handle, visibility, flags) + _list(acquires) + (_code(code) if code else b"")
        case str():
            return sized(row)
        case int():
            return address_bytes(row)
        case tuple():
            return sequence(map(_type, row))
    raise TypeError(f"{row!r} belongs in no table")


def _function_handle(handle: binary.FunctionHandle, version: int) -> bytes:
    encoded = _numbers(handle.module, handle.name, handle.parameters, handle.results)
    encoded += _list(handle.type_parameters)
    if version >= 7:
        encoded += _access_specifiers(handle.access_specifiers)
    return encoded + _list(handle.attributes) if version >= 8 else encoded


def _access_specifiers(specifiers: tuple[binary.AccessSpecifier, ...] | None) -> bytes:
    if specifiers is None:
        return uleb(tables.NONE)
    rows = (_numbers(each.kind, each.negated, *each.resource, *each.address) for each in specifiers)
    return uleb(tables.SOME) + sequence(rows)


def _struct(struct: binary.StructDefinition) -> bytes:
    if struct.variants is not None:
        variants = (uleb(variant.name) + _fields(variant.fields) for variant in struct.variants)
        return _numbers(struct.handle, tables.ENUM) + sequence(variants)
    if struct.fields is not None:
        return _numbers(struct.handle, tables.PLAIN_STRUCT) + _fields(struct.fields)
    return _numbers(struct.handle, tables.NATIVE_STRUCT)


def _fields(fields: tuple[binary.Field, ...]) -> bytes:
    return sequence(uleb(field.name) + _type(field.type) for field in fields)


def _type(type_: Type) -> bytes:
    match type_:
        case Primitive():
            return uleb(type_.token)
        case Vector(element):
            return uleb(Token.VECTOR) + _type(element)
        case Reference(target, mutable):
            return uleb(Token.MUTABLE_REFERENCE if mutable else Token.REFERENCE) + _type(target)
        case TypeParameter(index):
            return _numbers(Token.TYPE_PARAMETER, index)
        case StructUse(handle, ()):
            return _numbers(Token.STRUCT, handle)
        case StructUse(handle, arguments):
            return _numbers(Token.GENERIC_STRUCT, handle) + sequence(map(_type, arguments))
        case FunctionType(parameters, results, abilities):
            head = _numbers(Token.FUNCTION, abilities, len(parameters), len(results))
            return head + b"".join(map(_type, parameters + results))
    raise TypeError(f"{type_} must be a struct handle to stand in a binary")


def _code(code: binary.Code) -> bytes:
    return uleb(code.locals) + sequence(map(_instruction, code.instructions))


def _instruction(instruction: Instruction) -> bytes:
    opcode, operand, extra = instruction
    if opcode.operand is Operand.NONE:
        return uleb(opcode)
    if kind := LOADS.get(opcode):
        return uleb(opcode) + operand.to_bytes(kind.bits // 8, "little", signed=kind.signed)
    if opcode in HAS_COUNT:
        return _numbers(opcode, operand) + extra.to_bytes(8, "little")
    return _numbers(opcode, operand, extra) if opcode in HAS_MASK else _numbers(opcode, operand)
