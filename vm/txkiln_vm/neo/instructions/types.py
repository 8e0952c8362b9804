"""Testing an item's type, and converting it."""

from txkiln_vm.errors import Failure
from txkiln_vm.neo.format.opcodes import Op
from txkiln_vm.neo.instructions.table import instruction
from txkiln_vm.neo.machine import Machine
from txkiln_vm.neo.values.items import (
    Array,
    Item,
    ItemType,
    Struct,
    as_boolean,
    as_bytes,
    as_integer,
    as_span,
    type_of,
    wrong_type,
)

_TYPES_BY_CODE = {kind.value: kind for kind in ItemType}


def type_named(code: int, allow_any: bool = False) -> ItemType:
    if code not in _TYPES_BY_CODE or not (code or allow_any):
        raise Failure("INVALID_SCRIPT", f"{code:#04x} is not a type that this instruction takes")
    return _TYPES_BY_CODE[code]


@instruction(Op.ISNULL)
def is_null(machine: Machine, _: None) -> None:
    machine.stack.append(machine.pop() is None)


@instruction(Op.ISTYPE)
def is_type(machine: Machine, code: int) -> None:
    machine.stack.append(type_of(machine.pop()) is type_named(code))


@instruction(Op.CONVERT)
def convert(machine: Machine, code: int) -> None:
    machine.push(_converted(machine.pop(), type_named(code)))


def _converted(item: Item, target: ItemType) -> Item:
    if item is None or type_of(item) is target:
        return item
    match target:
        case ItemType.Boolean:
            return as_boolean(item)
        case ItemType.Integer:
            return as_integer(bytes(item) if isinstance(item, bytearray) else item)
        case ItemType.ByteString:
            return as_bytes(item)
        case ItemType.Buffer:
            return bytearray(as_span(item))
        case ItemType.Array if isinstance(item, Array):
            return Array(item.items.copy())
        case ItemType.Struct if isinstance(item, Array):
            return Struct(item.items.copy())
    raise wrong_type(item, f"an item that converts to {target.name}")
