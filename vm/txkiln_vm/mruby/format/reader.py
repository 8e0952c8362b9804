"""Reads a RITE 0400 file. What it returns is well formed, but not yet verified."""

import struct

from txkiln_vm.errors import Failure, excerpt
from txkiln_vm.mruby import limits
from txkiln_vm.mruby.format.opcodes import BY_NUMBER, WIDENED, Opcode, Role
from txkiln_vm.mruby.format.program import Body, Handler, Instruction, Literal, Program

_NO_NAME = 0xFFFF
_PACKED_LINES = 2
_LINE_ENTRY_BYTES = {0: 2, 1: 6, _PACKED_LINES: 1}
_OLDER_FORMATS = {"0300": "mruby 3.1 to 3.4", "0200": "mruby 3.0"}


def _malformed(message: str) -> Failure:
    return Failure("MALFORMED_BYTECODE", message)


class _Cursor:
    def __init__(self, data: bytes, what: str) -> None:
        self._data = data
        self._what = what
        self.position = 0

    @property
    def at_end(self) -> bool:
        return self.position == len(self._data)

    def take(self, count: int) -> bytes:
        start, self.position = self.position, self.position + count
        if count < 0 or self.position > len(self._data):
            raise _malformed(f"{self._what} is cut short")
        return self._data[start : self.position]

    def number(self, size: int, signed: bool = False) -> int:
        return int.from_bytes(self.take(size), signed=signed)

    def text(self, count: int) -> str:
        return self.take(count).decode("latin-1")

    def packed_number(self) -> int:
        number = 0
        for shift in range(0, 35, 7):
            byte = self.number(1)
            number |= (byte & 0x7F) << shift
            if byte < 0x80:
                break
        return number


def read_program(code: bytes) -> Program:
    sections = _read_sections(code)
    if b"IREP" not in sections:
        raise _malformed("the file has no IREP section")
    bodies = _read_bodies(_Cursor(sections[b"IREP"], "the IREP section"))
    if b"LVAR" in sections:
        _read_local_names(_Cursor(sections[b"LVAR"], "the LVAR section"), bodies)
    if b"DBG\0" in sections:
        _read_lines(_Cursor(sections[b"DBG\0"], "the DBG section"), bodies)
    return Program(bodies)


def _read_sections(code: bytes) -> dict[bytes, bytes]:
    if not code.startswith(b"RITE"):
        raise _malformed("this is not mruby bytecode, which begins with RITE. Compile the source with mrbc")
    if len(code) > limits.MAX_CODE_BYTES:
        raise limits.exceeded(f"the file has {len(code)} bytes, and the most is {limits.MAX_CODE_BYTES}")
    cursor = _Cursor(code, "the file")
    version = cursor.text(8)[4:]
    if version != "0400":
        found = f"RITE {version}" if version.isalnum() else f"RITE {excerpt(version)}"
        writer = f", from {_OLDER_FORMATS[version]}" if version in _OLDER_FORMATS else ""
        raise Failure(
            "UNSUPPORTED_VERSION", f"this is {found}{writer}. Compile with mruby 4.0's mrbc, for RITE 0400"
        )
    if (size := cursor.number(4)) != len(code):
        raise _malformed(f"the header promises {size} bytes, and the file has {len(code)}")
    cursor.take(8)  # the compiler's name and version
    sections: dict[bytes, bytes] = {}
    while b"END\0" not in sections:
        name = cursor.take(4)
        if name in sections:
            raise _malformed(f"the section {excerpt(name.decode('latin-1'))} appears twice")
        sections[name] = cursor.take(cursor.number(4) - 8)
    if not cursor.at_end:
        raise _malformed("bytes follow the END section")
    return sections


def _read_bodies(cursor: _Cursor) -> list[Body]:
    cursor.take(4)  # the version of the VM, which the header has already settled
    bodies: list[Body] = []
    unfinished: list[tuple[Body, int]] = []  # the ancestors of the next record, with their child counts
    while True:
        body, child_count = _read_body(cursor, unfinished[-1][0] if unfinished else None)
        bodies.append(body)
        if body.parent:
            body.parent.children.append(body)
        unfinished.append((body, child_count))
        if len(unfinished) > limits.MAX_NESTING:
            raise limits.exceeded(f"classes, methods and blocks nest more than {limits.MAX_NESTING} deep")
        while len(unfinished[-1][0].children) == unfinished[-1][1]:
            unfinished.pop()
            if not unfinished:
                return bodies


def _read_body(cursor: _Cursor, parent: Body | None) -> tuple[Body, int]:
    _, local_count, register_count, child_count, handler_count, code_bytes = struct.unpack(
        ">IHHHHI", cursor.take(16)
    )
    instructions = _decode(_Cursor(cursor.take(code_bytes), "the last instruction"))
    handlers = [_read_handler(cursor) for _ in range(handler_count)]
    pool = [_read_literal(cursor) for _ in range(cursor.number(2))]
    symbols = [_read_symbol(cursor) for _ in range(cursor.number(2))]
    register_count += 1  # mrbc uses one more than it declares, and mruby's stack has the slack
    return Body(local_count, register_count, instructions, handlers, pool, symbols, parent), child_count


def _read_opcode(cursor: _Cursor) -> Opcode:
    number = cursor.number(1)
    if number >= len(BY_NUMBER):
        raise _malformed(f"{number} is not an opcode, at offset {cursor.position - 1}")
    return BY_NUMBER[number]


def _decode(cursor: _Cursor) -> list[Instruction]:
    instructions = []
    while not cursor.at_end:
        offset = cursor.position
        opcode = _read_opcode(cursor)
        widened = WIDENED.get(opcode, ())
        if widened and (opcode := _read_opcode(cursor)) in WIDENED:
            raise _malformed(f"one EXT prefix follows another, at offset {offset}")
        operands = [
            cursor.number(2 if size == 1 and index in widened else size)
            for index, size in enumerate(opcode.sizes)
        ]
        if Role.JUMP in opcode.roles:
            operands[-1] = cursor.position + (operands[-1] ^ 0x8000) - 0x8000
        instructions.append(Instruction(opcode, offset, cursor.position, *operands))
    return instructions


def _read_handler(cursor: _Cursor) -> Handler:
    kind, begin, end, target = struct.unpack(">BIII", cursor.take(13))
    if kind > 1:
        raise _malformed(f"{kind} is not a kind of handler")
    return Handler(kind == 1, begin, end, target)


def _read_literal(cursor: _Cursor) -> Literal:
    match tag := cursor.number(1):
        case 0:
            return cursor.text(cursor.number(2) + 1)[:-1]
        case 1:
            return cursor.number(4, signed=True)
        case 3:
            return cursor.number(8, signed=True)
        case 5:
            return float(struct.unpack("<d", cursor.take(8))[0])
        case 7:
            return _read_big_integer(cursor)
    raise _malformed(f"{tag} is not a kind of literal")


def _read_big_integer(cursor: _Cursor) -> int:
    length, base = cursor.number(1), cursor.number(1, signed=True)
    digits = cursor.text(length)
    try:
        return int(digits, abs(base) or -1) * (-1 if base < 0 else 1)
    except ValueError:
        raise _malformed(f"{excerpt(digits)} is not an integer in base {abs(base)}") from None


def _read_symbol(cursor: _Cursor) -> str:
    length = cursor.number(2)
    return "" if length == _NO_NAME else _read_name(cursor, length + 1)[:-1]


def _read_name(cursor: _Cursor, length: int) -> str:
    if length > limits.MAX_SYMBOL_BYTES:
        raise limits.exceeded(f"a name has {length} bytes, and the most is {limits.MAX_SYMBOL_BYTES}")
    return cursor.text(length)


def _read_local_names(cursor: _Cursor, bodies: list[Body]) -> None:
    names = [_read_name(cursor, cursor.number(2)) for _ in range(cursor.number(4))]
    for body in bodies:
        for _ in range(body.local_count - 1):
            index = cursor.number(2)
            if index != _NO_NAME and index >= len(names):
                raise _malformed(f"the LVAR section has no name {index}")
            body.local_names.append("" if index == _NO_NAME else names[index])


def _read_lines(cursor: _Cursor, bodies: list[Body]) -> None:
    file_names = [cursor.text(cursor.number(2))[-limits.MAX_SYMBOL_BYTES :] for _ in range(cursor.number(2))]
    for body in bodies:
        cursor.take(4)  # the size of the record
        for _ in range(cursor.number(2)):
            _, file, count, encoding = struct.unpack(">IHIB", cursor.take(11))
            body.file_name = "".join(file_names[file : file + 1])
            if encoding not in _LINE_ENTRY_BYTES:
                raise _malformed(f"{encoding} is not a kind of line table")
            table = _Cursor(cursor.take(count * _LINE_ENTRY_BYTES[encoding]), "a line table")
            offset = line = 0
            while encoding == _PACKED_LINES and not table.at_end:  # mrbc 4.0 writes no other kind
                offset += table.packed_number()
                line = (line + table.packed_number()) % 2**32
                body.lines.append((offset, line))
        body.lines.sort(key=lambda entry: entry[0])
