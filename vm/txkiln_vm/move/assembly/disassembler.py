"""A `Binary` to text that assembles back with no dependency at hand. The binary need not be verified."""

from collections.abc import Iterable, Iterator

from txkiln_vm.engine import ListingLine
from txkiln_vm.move.assembly.code_listing import InstructionPrinter, label, local_name
from txkiln_vm.move.assembly.constants import constant_comment
from txkiln_vm.move.assembly.lines import byte_string_text
from txkiln_vm.move.assembly.naming import Naming, abilities_text, listed, results_text, type_parameters_text
from txkiln_vm.move.format import binary as rows
from txkiln_vm.move.format.binary import Binary, StructParameter, Visibility
from txkiln_vm.move.format.opcodes import BRANCHES, Opcode
from txkiln_vm.move.types import Ability

MAX_LISTING_CHARACTERS = 16 << 20
_COMMENT_COLUMN = 56
_BLANK = ListingLine("")


def disassemble(binary: Binary) -> list[ListingLine]:
    lines: list[ListingLine] = []
    length = 0
    for line in _Disassembler(binary).lines():
        length += len(line.text) + 1
        if length > MAX_LISTING_CHARACTERS:
            return [*lines, ListingLine(f"? // the listing stops at {MAX_LISTING_CHARACTERS} characters")]
        if line.text or lines[-1].text:
            lines.append(line)
    return lines if lines[-1].text else lines[:-1]


def _guarded(what: str, lines: Iterable[str | ListingLine]) -> Iterator[ListingLine]:
    """The lines up to a bad index, then a notice that no assembler accepts."""
    try:
        for line in lines:
            yield ListingLine(line) if isinstance(line, str) else line
    except IndexError:
        yield ListingLine(f"? // {what} has an index that is out of range")


class _Disassembler:
    def __init__(self, binary: Binary) -> None:
        self._binary = binary
        self._naming = Naming(binary)
        self._printer = InstructionPrinter(binary, self._naming)

    def lines(self) -> Iterator[ListingLine]:
        binary = self._binary
        yield from _guarded("the header", self._header())
        yield _BLANK
        yield from _guarded("an import", self._imports())
        yield _BLANK
        for index, struct in enumerate(binary.structs):
            yield from _guarded(f"struct {index}", self._struct(struct))
            yield _BLANK
        for index, function in enumerate(binary.functions):
            yield from _guarded(f"function {index}", self._function(function))
            yield _BLANK
        if binary.main:
            yield from _guarded("the script", self._main(binary.main))
            yield _BLANK
        for key, value in binary.metadata:
            yield ListingLine(f"metadata {byte_string_text(key)} = {byte_string_text(value)}")

    def _header(self) -> Iterator[str]:
        binary = self._binary
        yield "script" if binary.main else f"module {binary.id}"
        yield f"version {binary.version}"
        yield from (f"use {module}" for module in self._naming.aliased)
        yield from (f"friend {binary.module_id(friend)}" for friend in binary.friends)

    def _imports(self) -> Iterator[str]:
        binary, is_own = self._binary, self._naming.is_own
        used = {each.module for each in binary.struct_handles} | {
            each.module for each in binary.function_handles
        }
        for index, module in enumerate(binary.module_handles):
            if index not in used and not is_own(index):
                yield f"extern module {binary.module_id(module)}"
        for struct in binary.struct_handles:
            if not is_own(struct.module):
                yield f"extern struct {self._struct_header(struct)}"
        for function in binary.function_handles:
            if not is_own(function.module):
                yield f"extern {self._function_header(function, '')}"

    def _struct_header(self, handle: rows.StructHandle) -> str:
        name = self._naming.member(handle.module, handle.name)
        return name + type_parameters_text(handle.type_parameters) + abilities_text(" has ", handle.abilities)

    def _struct(self, struct: rows.StructDefinition) -> Iterator[str]:
        kind = (
            "struct" if struct.fields is not None else "native struct" if struct.variants is None else "enum"
        )
        yield f"{kind} {self._struct_header(self._binary.struct_handles[struct.handle])}"
        yield from self._fields(struct.fields or (), "  ")
        for variant in struct.variants or ():
            yield f"  {self._binary.identifiers[variant.name]}"
            yield from self._fields(variant.fields, "    ")

    def _fields(self, fields: Iterable[rows.Field], indent: str) -> Iterator[str]:
        for name, type_ in fields:
            yield f"{indent}{self._binary.identifiers[name]}: {self._naming.type(type_)}"

    def _parameters(self, constraints: Iterable[Ability], signature: int) -> str:
        types = self._naming.signature(signature)
        generics = type_parameters_text(StructParameter(each, False) for each in constraints)
        return f"{generics}({listed(f'{local_name(index)}: {text}' for index, text in enumerate(types))})"

    def _function_header(self, handle: rows.FunctionHandle, modifiers: str) -> str:
        attributes = ", ".join(attribute.name.lower() for attribute in handle.attributes)
        text = f"#[{attributes}] " if attributes else ""
        text += f"{modifiers}fun {self._naming.member(handle.module, handle.name)}"
        text += self._parameters(handle.type_parameters, handle.parameters)
        results = results_text(self._naming.signature(handle.results))
        return f"{text}: {results}" if results else text

    def _function(self, function: rows.FunctionDefinition) -> Iterator[str | ListingLine]:
        binary = self._binary
        handle, name = binary.function_handles[function.handle], binary.function_name(function)
        modifiers = "entry " * function.is_entry
        modifiers += (
            "" if function.visibility is Visibility.PRIVATE else f"{function.visibility.name.lower()} "
        )
        header = self._function_header(handle, modifiers + "native " * (function.code is None))
        acquired = ", ".join(binary.struct_name(binary.structs[index]) for index in function.acquires)
        yield ListingLine(f"{header} acquires {acquired}" if acquired else header, name)
        if handle.access_specifiers is not None:
            yield "    ? // it has `reads` or `writes` clauses, which no network enables"
        if function.code:
            yield from self._code(name, handle.parameters, function.code)

    def _main(self, main: rows.ScriptMain) -> Iterator[ListingLine]:
        yield ListingLine(
            f"entry public fun main{self._parameters(main.type_parameters, main.parameters)}", "main"
        )
        yield from self._code("main", main.parameters, main.code)

    def _code(self, function: str, parameters: int, code: rows.Code) -> Iterator[ListingLine]:
        binary = self._binary
        for index, text in enumerate(self._naming.signature(code.locals), len(binary.signatures[parameters])):
            yield ListingLine(f"    local {local_name(index)}: {text}", function)
        targets = {operand for opcode, operand, _ in code.instructions if opcode in BRANCHES}
        for offset, instruction in enumerate(code.instructions):
            if offset in targets:
                yield ListingLine(f"{label(offset)}:", function)
            comment = f"// @{offset}"
            if instruction.opcode is Opcode.LD_CONST and instruction.operand < len(binary.constants):
                comment = f"{comment} {constant_comment(binary.constants[instruction.operand])}".rstrip()
            text = f"    {self._printer.text(instruction)} ".ljust(_COMMENT_COLUMN)
            yield ListingLine(text + comment, function, offset)
