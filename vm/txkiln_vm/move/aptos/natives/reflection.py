"""The names of types, and values made from their bytes."""

from txkiln_vm.errors import Abort
from txkiln_vm.move.aptos.natives.metering import consume, new_bytes, new_string, pay
from txkiln_vm.move.bcs import DecodeError
from txkiln_vm.move.natives.registry import native
from txkiln_vm.move.runtime.functions import Function
from txkiln_vm.move.runtime.machine import Machine
from txkiln_vm.move.values.layouts import Kind, Value

_NOT_A_STRUCT, _BAD_BYTES = 1, 0x1_0001


@native(
    "0x1::type_info::type_of", "<1>(): 0x1::type_info::TypeInfo", "aptos_framework.type_info.type_of.base"
)
def type_of(machine: Machine, function: Function) -> Value:
    layout = function.type_layouts[0]
    pay(machine, "type_info.type_of.per_abstract_memory_unit", len(layout.name))
    if not layout.shapes:
        raise Abort(_NOT_A_STRUCT, f"{layout} is not a struct")
    _, module, name = layout.name.encode().split(b"::", 2)
    return [layout.tag.module.address, new_bytes(machine, module), new_bytes(machine, name)]


@native("0x1::type_info::type_name", "<1>(): 0x1::string::String", "aptos_framework.type_info.type_name.base")
def type_name(machine: Machine, function: Function) -> Value:
    name = function.type_layouts[0].name
    pay(machine, "type_info.type_name.per_abstract_memory_unit", len(name))
    return new_string(machine, name)


@native("0x1::from_bcs::from_bytes", "<1>(vector<u8>): T0", "aptos_framework.util.from_bytes.base")
@native("0x1::util::from_bytes", "<1>(vector<u8>): T0", "aptos_framework.util.from_bytes.base")
def from_bytes(machine: Machine, function: Function, data: bytearray) -> Value:
    layout = function.type_layouts[0]
    pay(machine, "util.from_bytes.per_byte", len(data))
    try:
        value = machine.decode(layout, bytes(data))
    except DecodeError as error:
        raise Abort(_BAD_BYTES, f"the bytes are not a {layout}: {error.message}") from None
    if layout.kind is not Kind.BYTES:  # on top of the price of decoding, as this can be done in a loop
        pay(machine, "util.from_bytes.per_decoded_size", layout.size + layout.growth(value))
    consume(machine, function, data)
    if layout.kind is Kind.BYTES:
        machine.meter.allocate(-len(value))  # the caller counts a lone vector<u8> again
    return value
