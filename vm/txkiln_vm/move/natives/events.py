"""Events, which need no framework: module events, and those of an event handle's stream."""

from typing import TYPE_CHECKING

from txkiln_vm.addresses import ADDRESS_BYTES
from txkiln_vm.errors import Failure
from txkiln_vm.move.natives.registry import native
from txkiln_vm.move.values.layouts import Value

if TYPE_CHECKING:
    from txkiln_vm.move.runtime.functions import Function
    from txkiln_vm.move.runtime.machine import Machine


@native(
    "0x1::event::write_module_event_to_store", "<1>(T0)", "aptos_framework.event.write_to_event_store.base"
)
def emit(machine: "Machine", function: "Function", event: Value) -> None:
    layout = function.type_layouts[0]
    if not layout.shapes:
        raise Failure("INTERNAL_TYPE_ERROR", f"an event must be a struct or an enum, not {layout}")
    machine.emit(layout, event, layout.tag.module.address)
    machine.meter.drop(layout, event)


@native(
    "0x1::event::write_to_event_store",
    "<1>(vector<u8>, u64, T0)",
    "aptos_framework.event.write_to_event_store.base",
)
def emit_to_stream(
    machine: "Machine", function: "Function", key: bytearray, count: int, event: Value
) -> None:
    """A stream's key is its creation number, then its owner."""
    if len(key) != 8 + ADDRESS_BYTES:
        raise Failure(
            "EVENT_KEY_MISMATCH", f"an event handle's key has {8 + ADDRESS_BYTES} bytes, not {len(key)}"
        )
    layout = function.type_layouts[0]
    machine.emit(layout, event, int.from_bytes(key[8:]), (int.from_bytes(key[:8], "little"), count))
    machine.meter.drop(layout, event)
    machine.meter.drop(function.parameters[0], key)
