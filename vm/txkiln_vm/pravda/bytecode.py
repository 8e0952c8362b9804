"""Code as a sequence of instructions. A program file is nothing else: it has no header."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum

from txkiln_vm.errors import Failure, Location
from txkiln_vm.pravda.data.binary import Reader, encode
from txkiln_vm.pravda.data.values import Data, DataError, Type, type_of
from txkiln_vm.pravda.limits import MAX_CODE_BYTES
from txkiln_vm.pravda.opcodes import OPCODES_BY_BYTE, Inline, Opcode


class Meta(IntEnum):
    """The kinds of record that follow `meta`. They inform tools, and execution skips them."""

    LABEL_DEF = 0x00
    LABEL_USE = 0x01
    METHOD = 0x02
    PROGRAM_NAME = 0x03
    SOURCE_MARK = 0x04
    TRANSLATOR_MARK = 0x05
    CUSTOM = 0xFF

    @property
    def record_type(self) -> Type:
        return Type.STRUCT if self in (Meta.METHOD, Meta.SOURCE_MARK) else Type.UTF8


METAS_BY_NAME = {meta.name.lower(): meta for meta in Meta}
_METAS_BY_BYTE = {int(meta): meta for meta in Meta}


@dataclass(slots=True)
class Instruction:
    opcode: Opcode
    operand: Data = None
    meta: Meta | None = None
    offset: int = 0
    end: int = 0

    def encode(self) -> bytes:
        head = bytes((self.opcode.byte,) if self.meta is None else (self.opcode.byte, self.meta))
        return head if self.opcode.inline is Inline.NOTHING else head + encode(self.operand)


def meta_record(meta: Meta, record: Data) -> Instruction:
    if type_of(record) is not meta.record_type:
        raise DataError(f"meta {meta.name.lower()} takes {meta.record_type}, not {type_of(record)}")
    return Instruction(Opcode.META, record, meta)


def check_code_size(code: bytes) -> None:
    if len(code) > MAX_CODE_BYTES:
        raise Failure("CODE_TOO_LARGE", f"the code has {len(code)} bytes, and the limit is {MAX_CODE_BYTES}")


def decode_instructions(code: bytes, module: str = "program") -> Iterator[Instruction]:
    check_code_size(code)
    reader = Reader(code)
    while not reader.at_end:
        offset = reader.position
        opcode = OPCODES_BY_BYTE.get(byte := reader.byte())
        if opcode is None:
            hint = ". If this is assembly text, assemble it first" if code.isascii() else ""
            raise Failure(
                "UNKNOWN_OPCODE", f"{byte:#04x} is not an opcode{hint}", [Location(module, "", offset)]
            )
        try:
            instruction = _read_inline(opcode, reader)
        except DataError as error:
            message = f"the operand of {opcode.mnemonic} is malformed: {error}"
            raise Failure("MALFORMED_CODE", message, [Location(module, "", offset)]) from None
        instruction.offset, instruction.end = offset, reader.position
        yield instruction


def _read_inline(opcode: Opcode, reader: Reader) -> Instruction:
    match opcode.inline:
        case Inline.NOTHING:
            return Instruction(opcode)
        case Inline.PRIMITIVE:
            return Instruction(opcode, reader.primitive())
        case Inline.DATA:
            return Instruction(opcode, reader.data())
        case Inline.META:
            if (byte := reader.byte()) not in _METAS_BY_BYTE:
                raise DataError(f"{byte:#04x} is not a kind of meta record")
            return meta_record(_METAS_BY_BYTE[byte], reader.data())
