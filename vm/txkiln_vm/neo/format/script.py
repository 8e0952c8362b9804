"""Decodes a script, and proves that it is whole and that every jump lands on an instruction."""

from dataclasses import dataclass
from typing import TypeAlias

from txkiln_vm.errors import Failure
from txkiln_vm.neo.format.binary import decode_integer
from txkiln_vm.neo.format.opcodes import BY_CODE, GENERAL_FORMS, Form, Op
from txkiln_vm.neo.limits import MAX_ITEM_BYTES
from txkiln_vm.neo.values.items import ItemType

Operand: TypeAlias = int | bytes | tuple[int, int] | None

_TYPE_CODES = frozenset(ItemType)


@dataclass(slots=True)
class Decoded:
    """Targets are absolute. A handler that a TRY lacks has the TRY's own offset."""

    op: Op
    operand: Operand
    offset: int
    end: int

    def targets(self) -> tuple[int, ...]:
        if self.op.form is Form.HANDLERS and isinstance(self.operand, tuple):
            return self.operand
        return (self.operand,) if self.op.form is Form.TARGET and isinstance(self.operand, int) else ()


def decode_at(script: bytes, offset: int) -> Decoded:
    op = BY_CODE.get(script[offset])
    if op is None:
        raise _invalid(f"byte {script[offset]:#04x} at offset {offset} is not an opcode")
    if op.form is Form.NONE:
        return Decoded(op, GENERAL_FORMS[op][1], offset, offset + 1)
    start, end = offset + 1, offset + 1 + op.width
    if op.form is Form.DATA:
        start, end = end, end + int.from_bytes(script[start:end], "little")
    if end > len(script):
        raise _invalid(f"the script is truncated: it ends inside {op.name} at offset {offset}")
    if end - start > MAX_ITEM_BYTES:
        raise _invalid(f"{op.name} at offset {offset} holds more than {MAX_ITEM_BYTES} bytes")
    return Decoded(op, _operand(op.form, script[start:end], offset), offset, end)


def decode(script: bytes) -> list[Decoded]:
    instructions = []
    offset = 0
    while offset < len(script):
        instructions.append(decode_at(script, offset))
        offset = instructions[-1].end
    return instructions


def verify(script: bytes) -> list[Decoded]:
    instructions = decode(script)
    starts = {instruction.offset for instruction in instructions}
    for instruction in instructions:
        op, offset = instruction.op, instruction.offset
        for target in instruction.targets():
            if target not in starts:
                where = "inside an instruction" if 0 <= target < len(script) else "outside the script"
                raise _invalid(f"{op.name} at offset {offset} leads to offset {target}, {where}")
        if op.form is Form.TYPE:
            if instruction.operand not in _TYPE_CODES:
                raise _invalid(f"{op.name} at offset {offset} names no type: {instruction.operand!r}")
            if instruction.operand == ItemType.Any and op is not Op.NEWARRAY_T:
                raise _invalid(f"{op.name} at offset {offset} cannot take the type Any")
    return instructions


def _operand(form: Form, data: bytes, offset: int) -> Operand:
    match form:
        case Form.DATA:
            return data
        case Form.INTEGER:
            return decode_integer(data)
        case Form.TARGET:
            return offset + decode_integer(data)
        case Form.HANDLERS:
            half = len(data) // 2
            return offset + decode_integer(data[:half]), offset + decode_integer(data[half:])
        case Form.COUNTS:
            return data[0], data[1]
        case _:
            return int.from_bytes(data, "little")


def _invalid(message: str) -> Failure:
    return Failure("INVALID_SCRIPT", message)
