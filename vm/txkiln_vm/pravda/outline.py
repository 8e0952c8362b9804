"""What a program's meta records say of it: its name, methods, labels and source lines."""

from bisect import bisect_right
from collections.abc import Iterable
from dataclasses import dataclass

from txkiln_vm.errors import Location
from txkiln_vm.pravda.bytecode import Instruction, Meta
from txkiln_vm.pravda.data.text import from_units
from txkiln_vm.pravda.data.values import TYPES_BY_TAG, Int32, Integer, Offset, Primitive, Struct, Type
from txkiln_vm.pravda.opcodes import Opcode

_MAX_NAME_LENGTH = 256


@dataclass(frozen=True, slots=True)
class Method:
    """A type that the record leaves out, or that is no tag, is None."""

    name: str
    parameters: tuple[Type | None, ...]
    returns: Type | None


class Outline:
    """A function reaches from a method record, or a label that is called or passed around, to the next."""

    def __init__(self, instructions: Iterable[Instruction]) -> None:
        self.name = ""
        self.methods: dict[str, Method] = {}
        self.strings: set[str] = set()  # every string literal: a dispatcher can know no other name
        self._labels: dict[int, str] = {}
        self._functions: dict[int, str] = {}
        self._lines: dict[int, int] = {}
        entries = set()
        pushed: object = None
        for instruction in instructions:
            if isinstance(pushed, Offset) and instruction.opcode not in (Opcode.JUMP, Opcode.JUMPI):
                entries.add(pushed.position)
            pushed = instruction.operand
            if instruction.meta is not None:
                self._read_record(instruction)
            elif isinstance(instruction.operand, str):
                self.strings.add(instruction.operand)
        for offset in entries & self._labels.keys():
            self._functions.setdefault(offset, self._labels[offset])
        self._function_starts = sorted(self._functions)
        self._line_starts = sorted(self._lines)

    def _read_record(self, instruction: Instruction) -> None:
        match instruction.meta, instruction.operand:
            case Meta.PROGRAM_NAME, str(name):
                self.name = printable_name(name)
            case Meta.LABEL_DEF, str(name):
                self._labels[instruction.end] = printable_name(name)
            case Meta.METHOD, Struct() as record if isinstance(title := record.get("name"), str):
                method = Method(printable_name(title), _parameters(record), _type(record.get("returnTpe")))
                self.methods.setdefault(method.name, method)
                self._functions[instruction.offset] = method.name
            case Meta.SOURCE_MARK, Struct() as record if isinstance(line := record.get("sl"), Int32):
                self._lines[instruction.offset] = int(line)

    def label_at(self, offset: int) -> str:
        return self._labels.get(offset, "")

    def function_at(self, offset: int) -> str:
        index = bisect_right(self._function_starts, offset)
        return self._functions[self._function_starts[index - 1]] if index else ""

    def locate(self, module: str, offset: int) -> Location:
        """The line is that of the last source mark before the offset, within the same function."""
        function, line = self.function_at(offset), None
        index = bisect_right(self._line_starts, offset)
        if index and self.function_at(mark := self._line_starts[index - 1]) == function:
            line = self._lines[mark]
        return Location(module, function, offset, line)


def _parameters(record: Struct) -> tuple[Type | None, ...]:
    """The compiler numbers them with int32 keys. Assembly written by hand may use any integer."""
    types = {int(key): tag for key, tag in record if isinstance(key, Integer) and Int32.holds(key)}
    return tuple(_type(types.get(index)) for index in range(len(types)))


def _type(tag: Primitive) -> Type | None:
    return TYPES_BY_TAG.get(tag) if isinstance(tag, Integer) else None


def printable_name(name: str) -> str:
    """These names reach receipts and terminals."""
    return "".join(letter if letter.isprintable() else "?" for letter in from_units(name[:_MAX_NAME_LENGTH]))
