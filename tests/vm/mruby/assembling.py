"""Writes RITE 0400 files by hand, for what mrbc never writes."""

import struct
from pathlib import Path

from txkiln_vm.mruby.format.opcodes import WIDENED, Opcode

FIXTURES = Path(__file__).parent / "fixtures"


def encode(text):
    """From instructions such as `LOADI8 1 5; RETURN 1`. A jump's operand is relative, as in the file."""
    code, widened = b"", ()
    for name, *operands in map(str.split, text.split(";")):
        opcode = Opcode[name]
        code += bytes([opcode.number])
        for index, (size, operand) in enumerate(zip(opcode.sizes, operands, strict=True)):
            size = 2 if size == 1 and index in widened else size
            code += (int(operand, 0) % 256**size).to_bytes(size)
        widened = WIDENED.get(opcode, ())
    return code


def _name(text):
    return struct.pack(">H", len(text)) + text.encode() + b"\0"


def body(code, symbols=(), pool=(), children=(), handlers=(), registers=8):
    code = encode(code) if isinstance(code, str) else code
    record = struct.pack(">HHHHI", 1, registers, len(children), len(handlers), len(code)) + code
    record += b"".join(struct.pack(">BIII", *handler) for handler in handlers)
    record += struct.pack(">H", len(pool))
    record += b"".join(
        b"\0" + _name(item) if isinstance(item, str) else struct.pack(">Bq", 3, item) for item in pool
    )
    record += struct.pack(">H", len(symbols)) + b"".join(map(_name, symbols))
    return struct.pack(">I", len(record) + 4) + record + b"".join(children)


def file_of(main):
    sections = b"IREP" + struct.pack(">I", len(main) + 12) + b"0400" + main + b"END\0" + struct.pack(">I", 8)
    return b"RITE0400" + struct.pack(">I", len(sections) + 20) + b"MATZ0000" + sections
