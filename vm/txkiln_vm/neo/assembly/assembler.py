"""Assembles text: an instruction to a line, with `label:` before it and `; a comment` after it."""

import json
import re
from collections.abc import Sequence
from dataclasses import dataclass

from txkiln_vm.errors import Failure, excerpt
from txkiln_vm.neo.format import call_flags
from txkiln_vm.neo.format.builder import emit, emit_push, syscall_number
from txkiln_vm.neo.format.nef import MethodToken, Nef
from txkiln_vm.neo.format.opcodes import Form, Op
from txkiln_vm.neo.limits import HASH_BYTES, MAX_INTEGER, MIN_INTEGER
from txkiln_vm.neo.syscalls import SYSCALLS
from txkiln_vm.neo.values.items import ItemType

_WORD = re.compile(r'"(?:[^"\\]++|\\.)*+"|;.*|[^\s;]+')
_OPERAND_COUNTS = {Form.NONE: 0, Form.HANDLERS: 2, Form.COUNTS: 2}
_NO_HANDLER = "-"


@dataclass(frozen=True, slots=True)
class _Jump:
    line_number: int
    offset: int
    op: Op
    labels: Sequence[str]


class _Assembly:
    def __init__(self) -> None:
        self.script = bytearray()
        self.tokens: list[MethodToken] = []
        self.labels: dict[str, int] = {}
        self.jumps: list[_Jump] = []

    def add_line(self, line_number: int, line: str) -> None:
        words = [word for word in _WORD.findall(line) if not word.startswith(";")]
        while words and words[0].endswith(":"):
            if (label := words.pop(0)[:-1]) in self.labels:
                raise ValueError(f"the label {excerpt(label)} is defined twice")
            self.labels[label] = len(self.script)
        if not words:
            return
        name, operands = words[0].upper(), words[1:]
        if name == ".TOKEN":
            self.tokens.append(_token(_counted(operands, 5, ".token")))
        elif name == "PUSH":
            self.script += emit_push(_constant(*_counted(operands, 1, name)))
        elif name in Op.__members__:
            op = Op[name]
            _counted(operands, _OPERAND_COUNTS.get(op.form, 1), name)
            if op.form in (Form.TARGET, Form.HANDLERS):
                self.jumps.append(_Jump(line_number, len(self.script), op, operands))
            self.script += emit(op) + _operand(op, operands)
        else:
            raise ValueError(f"{excerpt(words[0])} is not an instruction")

    def resolve(self, jump: _Jump) -> None:
        width = jump.op.width // len(jump.labels)
        for index, label in enumerate(jump.labels):
            if label not in self.labels and (label != _NO_HANDLER or jump.op.form is Form.TARGET):
                raise ValueError(f"there is no label {excerpt(label)}")
            distance = self.labels.get(label, jump.offset) - jump.offset
            if width == 1 and not -128 <= distance < 128:
                raise ValueError(f"{excerpt(label)} is {distance} bytes away: use {jump.op.name}_L")
            start = jump.offset + 1 + index * width
            self.script[start : start + width] = _number(distance, width, signed=True)


def assemble(source: str) -> tuple[Nef, dict[str, int]]:
    """Also gives the labels' offsets, which a manifest needs."""
    assembly, line_number = _Assembly(), 0
    try:
        for line_number, line in enumerate(source.split("\n"), 1):
            assembly.add_line(line_number, line)
        for jump in assembly.jumps:
            line_number = jump.line_number
            assembly.resolve(jump)
    except ValueError as error:
        raise Failure("INVALID_ASSEMBLY", f"line {line_number}: {error}") from None
    return Nef(bytes(assembly.script), tuple(assembly.tokens), "txkiln asm"), assembly.labels


def _counted(operands: list[str], count: int, name: str) -> list[str]:
    if len(operands) != count:
        raise ValueError(f"{name} takes {count} operands, not {len(operands)}")
    return operands


def _operand(op: Op, words: Sequence[str]) -> bytes:
    match op.form:
        case Form.DATA:
            data = _data(words[0])
            return _number(len(data), op.width) + data
        case Form.TYPE if words[0] in ItemType.__members__:
            return bytes([ItemType[words[0]]])
        case Form.SYSCALL if not words[0][0].isdigit():
            if (number := syscall_number(words[0])) not in SYSCALLS:
                raise ValueError(f"there is no syscall {excerpt(words[0])}")
            return _number(number, op.width)
        case Form.NONE | Form.TARGET | Form.HANDLERS:
            return bytes(op.width)
    return b"".join(
        _number(_integer(word), op.width // len(words), op.form is Form.INTEGER) for word in words
    )


def _constant(word: str) -> int | bytes:
    """For PUSH, which picks the shortest instruction."""
    if word.startswith(('"', "0x")):
        return _data(word)
    if not MIN_INTEGER <= (value := _integer(word)) <= MAX_INTEGER:
        raise ValueError(f"{excerpt(word)} does not fit in 256 bits")
    return value


def _token(words: Sequence[str]) -> MethodToken:
    script_hash = _number(_integer(words[0]), HASH_BYTES)
    count, returns, flags = (_integer(word) for word in words[2:])
    if not (0 <= count < 1 << 16 and returns in (0, 1) and 0 <= flags <= call_flags.ALL):
        raise ValueError("a token ends with its parameter count, 0 or 1 for its result, and flags up to 15")
    return MethodToken(script_hash, _data(words[1]).decode(), count, bool(returns), flags)


def _data(word: str) -> bytes:
    if word.startswith('"'):
        return str(json.loads(word)).encode()
    if not re.fullmatch(r"0x(?:[0-9a-fA-F]{2})*", word):
        raise ValueError(f"{excerpt(word)} is neither a string in quotes nor 0x and pairs of hex digits")
    return bytes.fromhex(word[2:])


def _integer(word: str) -> int:
    try:
        return int(word, 0)
    except ValueError:
        raise ValueError(f"{excerpt(word)} is not an integer") from None


def _number(value: int, width: int, signed: bool = False) -> bytes:
    try:
        return value.to_bytes(width, "little", signed=signed)
    except OverflowError:
        raise ValueError(f"the operand does not fit in {width} bytes") from None
