"""The text of one instruction."""

from txkiln_vm.move.assembly.constants import constant_text
from txkiln_vm.move.assembly.mnemonics import MNEMONICS
from txkiln_vm.move.assembly.naming import Naming, angled
from txkiln_vm.move.format.binary import Binary, Instance
from txkiln_vm.move.format.opcodes import HAS_COUNT, HAS_MASK, PLAIN, Instruction, Operand


def label(offset: int) -> str:
    return f"at{offset}"


def local_name(index: int) -> str:
    return f"l{index}"


class InstructionPrinter:
    def __init__(self, binary: Binary, naming: Naming) -> None:
        self._binary = binary
        self._naming = naming
        self._texts: dict[Instruction, str] = {}

    def text(self, instruction: Instruction) -> str:
        if instruction not in self._texts:
            opcode, operand, extra = instruction
            try:
                operands = self._operands(instruction)
            except IndexError:
                operands = f" ?{operand}"
            number = f", {extra}" if opcode in HAS_COUNT or opcode in HAS_MASK else ""
            self._texts[instruction] = MNEMONICS[opcode] + operands + number
        return self._texts[instruction]

    def _operands(self, instruction: Instruction) -> str:
        binary, naming = self._binary, self._naming
        opcode, index, _ = instruction
        arguments = ""
        if opcode is not PLAIN[opcode]:
            instance: Instance = getattr(binary, opcode.operand.value)[index]
            index, arguments = instance.generic, angled(naming.signature(instance.type_arguments)) or "<>"
        match PLAIN[opcode].operand:
            case Operand.NONE:
                return ""
            case Operand.INTEGER:
                return f" {index}"
            case Operand.OFFSET:
                return f" {label(index)}"
            case Operand.LOCAL:
                return f" {local_name(index)}"
            case Operand.CONSTANT:
                constant = binary.constants[index]
                return f"<{naming.type(constant.type)}> {constant_text(constant)}"
            case Operand.SIGNATURE:
                return " " + (angled(naming.signature(index)) or "<>")
            case Operand.FUNCTION:
                handle = binary.function_handles[index]
                return f" {naming.member(handle.module, handle.name)}{arguments}"
        struct, parts = self._struct_parts(PLAIN[opcode].operand, index)
        return ", ".join([f" {binary.struct_name(binary.structs[struct])}{arguments}", *parts])

    def _struct_parts(self, kind: Operand, index: int) -> tuple[int, list[str]]:
        """The struct that an operand belongs to, and the names of what it selects there."""
        binary, names = self._binary, self._binary.identifiers
        if kind is Operand.FIELD:
            struct, field = binary.field_handles[index]
            return struct, [names[(binary.structs[struct].fields or ())[field].name]]
        if kind is Operand.VARIANT:
            struct, variant = binary.variant_handles[index]
            return struct, [names[(binary.structs[struct].variants or ())[variant].name]]
        if kind is Operand.VARIANT_FIELD:
            struct, field, listed = binary.variant_field_handles[index]
            variants = [(binary.structs[struct].variants or ())[variant] for variant in listed]
            return struct, [f"{names[each.name]}::{names[each.fields[field].name]}" for each in variants]
        return index, []
