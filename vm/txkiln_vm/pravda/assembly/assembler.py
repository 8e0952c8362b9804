"""Assembly text to bytecode. As the original does, it keeps each label and each use in a meta record."""

import difflib
import re
from dataclasses import dataclass

from txkiln_vm.errors import Failure, excerpt
from txkiln_vm.pravda.bytecode import METAS_BY_NAME, Instruction, Meta, check_code_size, meta_record
from txkiln_vm.pravda.data.literals import Parser, unexpected
from txkiln_vm.pravda.data.values import DataError, Offset
from txkiln_vm.pravda.limits import MAX_ASSEMBLY_CHARACTERS, MAX_CODE_BYTES
from txkiln_vm.pravda.opcodes import JUMPS, OPCODES_BY_MNEMONIC, STATIC_FORMS, Inline, Opcode

LABEL_NAME = re.compile(r"[A-Za-z0-9_.$<>`+-]{1,1024}")


@dataclass(frozen=True, slots=True)
class _Mention:
    """A definition or a use of a label."""

    name: str
    code_offset: int
    text_position: int


def assemble(source: str) -> bytes:
    if len(source) > MAX_ASSEMBLY_CHARACTERS:
        raise Failure("ASSEMBLY_ERROR", f"the source is longer than {MAX_ASSEMBLY_CHARACTERS} characters")
    return _Assembler(source.removeprefix("\ufeff")).assemble()


class _Assembler:
    def __init__(self, source: str) -> None:
        self._source = source
        self._parser = Parser(source)
        self._code = bytearray()
        self._labels: dict[str, int] = {}
        self._definitions: list[_Mention] = []
        self._uses: list[_Mention] = []

    def assemble(self) -> bytes:
        try:
            while self._parser.token and len(self._code) <= MAX_CODE_BYTES:
                self._statement(self._parser.take())
        except DataError as error:
            raise self._failure(self._parser.taken_position, str(error)) from None
        check_code_size(bytes(self._code))
        for use in self._uses:
            if use.name not in self._labels:
                raise self._failure(use.text_position, f"the label @{use.name} is not defined")
            push = Instruction(Opcode.PUSH, Offset(self._labels[use.name])).encode()
            self._code[use.code_offset : use.code_offset + len(push)] = push
        self._check_repeated_labels()
        return bytes(self._code)

    def _check_repeated_labels(self) -> None:
        """The C# compiler writes some routines twice, label and all. Any other repetition is a mistake."""
        blocks: dict[str, bytearray] = {}
        starts = [definition.code_offset for definition in self._definitions]
        for definition, end in zip(self._definitions, [*starts[1:], len(self._code)], strict=False):
            block = self._code[definition.code_offset : end]
            if blocks.setdefault(definition.name, block) != block:
                raise self._failure(
                    definition.text_position, f"the label @{definition.name} is defined twice"
                )

    def _statement(self, word: str) -> None:
        if word.startswith("@"):
            self._define_label(_label_name(word))
        elif word == "raw":
            if not isinstance(data := self._parser.primitive(), bytes):
                raise DataError("raw takes bytes, such as x110100")
            self._code += data
        elif opcode := OPCODES_BY_MNEMONIC.get(word):
            self._instruction(opcode)
        else:
            close = difflib.get_close_matches(word[:40].lower(), OPCODES_BY_MNEMONIC, 1)
            hint = f": did you mean {close[0]}?" if close else ""
            raise DataError(f"{unexpected(word, 'an instruction or a label')}{hint}")

    def _instruction(self, opcode: Opcode) -> None:
        parser = self._parser
        if opcode is Opcode.PUSH and parser.token.startswith("@"):
            self._push_label()
            return
        if opcode in JUMPS and parser.token.startswith("@") and not parser.colon_follows:
            self._push_label()
        if opcode in STATIC_FORMS and parser.at_primitive:
            opcode = STATIC_FORMS[opcode]
        match opcode.inline:
            case Inline.NOTHING:
                self._emit(Instruction(opcode))
            case Inline.PRIMITIVE:
                self._emit(Instruction(opcode, parser.primitive()))
            case Inline.DATA:
                self._emit(Instruction(opcode, parser.data()))
            case Inline.META:
                if (kind := parser.take()) not in METAS_BY_NAME:
                    raise unexpected(kind, "one of " + ", ".join(METAS_BY_NAME))
                self._emit(meta_record(METAS_BY_NAME[kind], parser.data()))

    def _define_label(self, name: str) -> None:
        self._definitions.append(_Mention(name, len(self._code), self._parser.taken_position))
        if not self._parser.accept(":"):
            raise DataError(f"expected ':' after the label @{name}")
        self._emit(meta_record(Meta.LABEL_DEF, name))
        self._labels[name] = len(self._code)

    def _push_label(self) -> None:
        """An offset has a fixed size, so it can be filled in once every label is known."""
        name = _label_name(self._parser.take())
        self._emit(meta_record(Meta.LABEL_USE, name))
        self._uses.append(_Mention(name, len(self._code), self._parser.taken_position))
        self._emit(Instruction(Opcode.PUSH, Offset(0)))

    def _emit(self, instruction: Instruction) -> None:
        self._code += instruction.encode()

    def _failure(self, position: int, message: str) -> Failure:
        line = self._source.count("\n", 0, position) + 1
        column = position - self._source.rfind("\n", 0, position)
        return Failure("ASSEMBLY_ERROR", f"line {line}, column {column}: {message}")


def _label_name(word: str) -> str:
    if not LABEL_NAME.fullmatch(word, 1):
        raise DataError(f"{excerpt(word)} is not a label: use letters, digits, '_' and '.' after the @")
    return word[1:]
