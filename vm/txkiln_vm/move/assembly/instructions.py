"""Turns the lines of a function's body into instructions."""

from difflib import get_close_matches
from typing import NamedTuple

from txkiln_vm.move.assembly.builder import Builder
from txkiln_vm.move.assembly.constants import read_constant, read_integer
from txkiln_vm.move.assembly.lines import AssemblyError, Line
from txkiln_vm.move.assembly.mnemonics import GENERIC, MNEMONICS, OPCODES
from txkiln_vm.move.assembly.syntax import Declaration, Function, Struct
from txkiln_vm.move.assembly.type_parser import TypeParser
from txkiln_vm.move.format.binary import (
    Code,
    Constant,
    FieldHandle,
    Instance,
    VariantFieldHandle,
    VariantHandle,
)
from txkiln_vm.move.format.opcodes import HAS_COUNT, HAS_MASK, LOADS, Instruction, Opcode, Operand
from txkiln_vm.move.format.rows import MAX_VARIANTS
from txkiln_vm.move.types import U64, Signature


class _Target(NamedTuple):
    operand: int
    type_arguments: Signature = ()


def assemble_code(function: Function, builder: Builder) -> Code:
    declared = function.locals[len(function.header.parameters) :]
    for local in declared:
        with local.line:
            builder.type(local.type)  # so that a bad type is reported on its own line
    locals_ = builder.signature(tuple(local.type for local in declared))
    local_indices = {local.name: index for index, local in enumerate(function.locals)}
    instructions = []
    for line in function.instructions:
        with line:
            instructions.append(_InstructionParser(line, function, local_indices, builder).instruction())
            line.finish()
    return Code(locals_, tuple(instructions))


class _InstructionParser:
    def __init__(self, line: Line, function: Function, locals_: dict[str, int], builder: Builder) -> None:
        self._line = line
        self._types = TypeParser(line, function.scope)
        self._labels = function.labels
        self._locals = locals_
        self._builder = builder

    def instruction(self) -> Instruction:
        opcode = self._opcode()
        operand, type_arguments = self._target(opcode)
        extra = 0
        if opcode in HAS_COUNT or opcode in HAS_MASK:
            self._line.accept(",")
            extra = self._line.integer("a count" if opcode in HAS_COUNT else "a mask", 0, U64.maximum)
        if type_arguments:
            opcode, instance = GENERIC[opcode], Instance(operand, self._builder.signature(type_arguments))
            operand = self._builder.index(getattr(self._builder.binary, opcode.operand.value), instance)
        return Instruction(opcode, operand, extra)

    def _opcode(self) -> Opcode:
        name = self._line.name("an instruction").lower()
        if name not in OPCODES:
            close = get_close_matches(name, set(MNEMONICS.values()), 1)
            raise AssemblyError(
                f"{name} is no instruction" + (f": did you mean {close[0]}?" if close else "")
            )
        self._builder.require_version(OPCODES[name].since_version, name)
        return OPCODES[name]

    def _target(self, opcode: Opcode) -> _Target:
        match opcode.operand:
            case Operand.NONE:
                return _Target(0)
            case Operand.INTEGER:
                return _Target(read_integer(self._line, LOADS[opcode]))
            case Operand.OFFSET:
                return _Target(self._named(self._labels, "label"))
            case Operand.LOCAL:
                return _Target(self._named(self._locals, "local"))
            case Operand.CONSTANT:
                return _Target(self._constant())
            case Operand.SIGNATURE:
                return _Target(self._builder.signature(self._required_types()))
            case Operand.FUNCTION:
                handle = self._builder.function_handle(self._types.member("a function's name"))
                return _Target(handle, self._types.type_arguments())
        return self._struct_part(opcode.operand)

    def _named(self, known: dict[str, int], kind: str) -> int:
        name = self._line.name(f"a {kind}")
        if name not in known:
            raise AssemblyError(f"this function has no {kind} {name}")
        return known[name]

    def _required_types(self) -> Signature:
        if self._line.peek() != "<":
            raise self._line.unexpected("a type in angle brackets")
        return self._types.type_arguments()

    def _constant(self) -> int:
        self._line.expect("<")
        type_ = self._types.type()
        self._line.expect(">")
        self._line.accept(",")
        constant = Constant(self._builder.type(type_), read_constant(self._line, type_))
        return self._builder.index(self._builder.binary.constants, constant)

    def _struct_part(self, kind: Operand) -> _Target:
        """A struct, or one of its fields, variants or fields of variants."""
        builder, binary = self._builder, self._builder.binary
        member = self._types.member("a struct's name")
        if member.module != builder.unit.scope.module:
            raise AssemblyError(f"only the module that declares {member.name} can use this instruction on it")
        index, struct = builder.struct_definition(member.name), builder.unit.structs[member.name]
        type_arguments = self._types.type_arguments()
        if kind is not Operand.STRUCT:
            self._line.expect(",")
        if kind is Operand.FIELD:
            field = self._field(struct.fields or [], member.name)
            index = builder.index(binary.field_handles, FieldHandle(index, field))
        elif kind is Operand.VARIANT:
            index = builder.index(binary.variant_handles, VariantHandle(index, self._variant(struct)[0]))
        elif kind is Operand.VARIANT_FIELD:
            index = builder.index(binary.variant_field_handles, self._variant_fields(index, struct))
        return _Target(index, type_arguments)

    def _field(self, fields: list[Declaration], owner: str) -> int:
        name, names = self._line.name("a field's name"), [field.name for field in fields]
        if name not in names:
            raise AssemblyError(f"{owner} has no field {name}")
        return names.index(name)

    def _variant(self, struct: Struct) -> tuple[int, list[Declaration]]:
        name, variants = self._line.name("a variant's name"), struct.variants or {}
        if name not in variants:
            raise AssemblyError(f"{struct.member.name} has no variant {name}")
        return list(variants).index(name), variants[name]

    def _variant_fields(self, index: int, struct: Struct) -> VariantFieldHandle:
        def variant_field() -> tuple[int, int]:
            owner = f"{struct.member.name}::{self._line.peek()}"
            variant, fields = self._variant(struct)
            self._line.expect("::")
            return variant, self._field(fields, owner)

        variants, fields = zip(*self._line.separated(variant_field, "variants", MAX_VARIANTS), strict=True)
        if len(set(fields)) > 1:
            raise AssemblyError("these fields must have the same position in each of their variants")
        return VariantFieldHandle(index, fields[0], variants)
