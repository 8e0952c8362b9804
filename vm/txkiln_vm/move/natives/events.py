"""Module events, which need no framework."""

from typing import TYPE_CHECKING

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
