"""Writes scripts as Neo's wallets do, so that a call costs the gas and a script has the hash it has there."""

import hashlib
from collections.abc import Sequence

from txkiln_vm.neo.format.binary import encode_integer
from txkiln_vm.neo.format.opcodes import Form, Op
from txkiln_vm.neo.values.items import Array, Compound, Item, ItemType, Map, Struct, wrong_type

_INTEGER_PUSHES = [op for op in Op if op.form is Form.INTEGER]
_DATA_PUSHES = [op for op in Op if op.form is Form.DATA]
_PACKS: dict[type, Op] = {Array: Op.PACK, Struct: Op.PACKSTRUCT, Map: Op.PACKMAP}


def emit(*ops: Op) -> bytes:
    return bytes(op.code for op in ops)


def syscall_number(name: str) -> int:
    return int.from_bytes(hashlib.sha256(name.encode()).digest()[:4], "little")


def emit_syscall(name: str) -> bytes:
    return emit(Op.SYSCALL) + syscall_number(name).to_bytes(4, "little")


def emit_push(root: Item) -> bytes:
    """The item holds no cycle."""
    pieces, pending = [], [root]
    while pending:  # from the script's end to its start, since the first child is pushed last
        item = pending.pop()
        if isinstance(item, Compound):
            pieces.append(_emit_primitive(len(item)) + emit(_PACKS[type(item)]))
            pending += reversed(item.children())
        else:
            pieces.append(_emit_primitive(item))
    return b"".join(reversed(pieces))


def emit_call(script_hash: bytes, method: str, arguments: Sequence[Item], flags: int) -> bytes:
    operands: list[Item] = [Array(list(arguments)), flags, method.encode(), script_hash]
    return b"".join(map(emit_push, operands)) + emit_syscall("System.Contract.Call")


def _emit_primitive(item: Item) -> bytes:
    match item:
        case None:
            return emit(Op.PUSHNULL)
        case bool():
            return emit(Op.PUSHT if item else Op.PUSHF)
        case int() if -1 <= item <= 16:
            return bytes([Op.PUSH0.code + item])
        case int():
            op = next(op for op in _INTEGER_PUSHES if op.width >= len(encode_integer(item)))
            return emit(op) + item.to_bytes(op.width, "little", signed=True)
        case bytes():
            op = next(op for op in _DATA_PUSHES if len(item) < 256**op.width)
            return emit(op) + len(item).to_bytes(op.width, "little") + item
        case bytearray():
            return _emit_primitive(bytes(item)) + emit(Op.CONVERT) + bytes([ItemType.Buffer])
    raise wrong_type(item, "a value that a script can push")
