"""Notifications as ledger events, and the check of one against the manifest."""

from collections.abc import Sequence

from txkiln_vm.errors import Failure, excerpt
from txkiln_vm.neo.format.manifest import FIXED_SIZES, Manifest, ParameterType
from txkiln_vm.neo.host.accounts import address_of
from txkiln_vm.neo.limits import MAX_NOTIFICATION_BYTES
from txkiln_vm.neo.values.items import Array, Interop, Item, Map, Pointer, type_of
from txkiln_vm.neo.values.serialization import serialize
from txkiln_vm.outcome import Event

EVENT_PREFIX = "neo:"
_CLASSES: dict[ParameterType, type] = {
    ParameterType.Array: Array,
    ParameterType.Map: Map,
    ParameterType.InteropInterface: Interop,
}


def event_of(script_hash: bytes, name: str, state: Array) -> Event:
    data = serialize(state, MAX_NOTIFICATION_BYTES, freeze=True)
    return Event(EVENT_PREFIX + name, address_of(script_hash), data)


def check_declared(manifest: Manifest, name: str, values: Sequence[Item]) -> None:
    parameters = manifest.events.get(name)
    if parameters is None:
        raise Failure("INVALID_NOTIFICATION", f"the manifest declares no event {excerpt(name)}")
    if len(parameters) != len(values):
        raise Failure("INVALID_NOTIFICATION", f"{name} has {len(parameters)} parameters, not {len(values)}")
    for parameter, value in zip(parameters, values, strict=True):
        if not _fits(value, parameter.type):
            raise Failure(
                "INVALID_NOTIFICATION",
                f"{excerpt(parameter.name)} of {name} is declared {parameter.type.name}, "
                f"and this {type_of(value).name} is not one",
            )


def _fits(item: Item, declared: ParameterType) -> bool:
    match declared:
        case ParameterType.Any:
            return not isinstance(item, Pointer)
        case ParameterType.Boolean:
            return type(item) is bool
        case ParameterType.Integer:
            return type(item) is int
        case ParameterType.String:
            return isinstance(item, bytes | bytearray) and item.decode(errors="ignore").encode() == item
    if isinstance(item, bytes | bytearray):
        return declared is ParameterType.ByteArray or FIXED_SIZES.get(declared) == len(item)
    return item is None or isinstance(item, _CLASSES.get(declared, ()))
