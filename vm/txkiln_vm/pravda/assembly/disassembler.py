"""Bytecode to assembly text that assembles to the same bytes."""

from collections.abc import Iterator, Mapping, Sequence

from txkiln_vm.engine import ListingLine
from txkiln_vm.pravda.assembly.assembler import LABEL_NAME
from txkiln_vm.pravda.bytecode import Instruction, Meta, decode_instructions
from txkiln_vm.pravda.data.literals import format_literal
from txkiln_vm.pravda.data.values import Offset
from txkiln_vm.pravda.opcodes import JUMPS, STATIC_FORMS, Inline, Opcode
from txkiln_vm.pravda.outline import Outline

_INDENT = "    "
_SHORT_MNEMONICS = {static: opcode.mnemonic for opcode, static in STATIC_FORMS.items()}


def format_instruction(instruction: Instruction) -> str:
    words = [_SHORT_MNEMONICS.get(instruction.opcode, instruction.opcode.mnemonic)]
    if instruction.meta is not None:
        words.append(instruction.meta.name.lower())
    if instruction.opcode.inline is not Inline.NOTHING:
        words.append(format_literal(instruction.operand))
    return " ".join(words)


def disassemble(code: bytes) -> Iterator[ListingLine]:
    """`jump @label` is three instructions, and has the offset of the last: the one that can fail."""
    instructions = list(decode_instructions(code))
    outline = Outline(instructions)
    labels: dict[str, Offset] = {}
    for instruction in instructions:
        if name := _label(code, instruction, Meta.LABEL_DEF):
            labels.setdefault(name, Offset(instruction.end))
    index = 0
    while index < len(instructions):
        text, count = _statement(code, instructions[index : index + 3], labels)
        index += count
        offset = instructions[index - 1].offset
        yield ListingLine(text, outline.function_at(offset), offset)


def _statement(code: bytes, ahead: Sequence[Instruction], labels: Mapping[str, Offset]) -> tuple[str, int]:
    """The text of the next statement, and how many instructions it stands for."""
    first = ahead[0]
    if labels.get(name := _label(code, first, Meta.LABEL_DEF)) == Offset(first.end):
        return f"@{name}:", 1
    name = _label(code, first, Meta.LABEL_USE)
    if (
        name in labels
        and len(ahead) > 1
        and (ahead[1].opcode, ahead[1].operand) == (Opcode.PUSH, labels[name])
    ):
        if len(ahead) > 2 and ahead[2].opcode in JUMPS:
            return f"{_INDENT}{ahead[2].opcode.mnemonic} @{name}", 3
        return f"{_INDENT}push @{name}", 2
    if not _is_canonical(code, first):
        return (
            f"{_INDENT}raw {format_literal(code[first.offset : first.end])} // {format_instruction(first)}",
            1,
        )
    return _INDENT + format_instruction(first), 1


def _label(code: bytes, instruction: Instruction, meta: Meta) -> str:
    """The name in a label record, if the assembler would write that very record for it."""
    name = instruction.operand
    if instruction.meta is meta and isinstance(name, str) and LABEL_NAME.fullmatch(name):
        return name if _is_canonical(code, instruction) else ""
    return ""


def _is_canonical(code: bytes, instruction: Instruction) -> bool:
    return instruction.encode() == code[instruction.offset : instruction.end]
