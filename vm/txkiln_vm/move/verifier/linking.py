"""Proves that what a binary imports exists, is as it was declared, and may be used from there.

The other passes take a binary's word for the abilities and signatures of its imports. Every binary
given here, by `lookup` too, must have passed `verify_tables`.
"""

from collections.abc import Callable
from typing import TypeAlias

from txkiln_vm.errors import Failure, Location
from txkiln_vm.move.format.binary import Attribute, Binary, FunctionHandle, StructHandle, Visibility
from txkiln_vm.move.types import ModuleId
from txkiln_vm.move.verifier.interfaces import Difference, Interface, is_persistent

Lookup: TypeAlias = Callable[[ModuleId], Binary | None]
_REBUILD = "Compile against the version that is published"


def link(binary: Binary, lookup: Lookup) -> None:
    interfaces = {}
    for index, handle in enumerate(binary.module_handles):
        if binary.main or index != binary.self_handle:
            name = binary.module_id(handle)
            if (module := lookup(name)) is None:
                message = f"it depends on {name}, which is not published. Publish that first, or with it"
                raise _refusal(binary, "LINKER_ERROR", message)
            interfaces[index] = Interface(module, binary)
    for struct in binary.struct_handles:
        if struct.module in interfaces:
            _check_struct(binary, struct, interfaces[struct.module])
    for function in binary.function_handles:
        if function.module in interfaces:
            _check_function(binary, function, interfaces[function.module])


def _check_struct(binary: Binary, handle: StructHandle, interface: Interface) -> None:
    module, name = interface.module, binary.identifiers[handle.name]
    if (struct := module.structs_by_name.get(name)) is None:
        raise _refusal(binary, "LOOKUP_FAILED", f"{module.id} has no struct {name}. {_REBUILD}")
    if difference := interface.struct_difference(handle, struct):
        raise _mismatch(binary, f"{module.id}::{name}", difference)


def _check_function(binary: Binary, handle: FunctionHandle, interface: Interface) -> None:
    module, name = interface.module, binary.identifiers[handle.name]
    if (function := module.functions_by_name.get(name)) is None:
        raise _refusal(binary, "LOOKUP_FAILED", f"{module.id} has no function {name}. {_REBUILD}")
    if function.visibility is Visibility.PRIVATE:
        raise _refusal(binary, "LOOKUP_FAILED", f"{module.id}::{name} is private to its module")
    if function.visibility is Visibility.FRIEND and (binary.main or binary.id not in module.friend_ids):
        message = f"{module.id}::{name} is only for the friends of its module, and this is not one"
        raise _refusal(binary, "LOOKUP_FAILED", message)
    if difference := interface.function_difference(handle, function):
        raise _mismatch(binary, f"{module.id}::{name}", difference)
    if Attribute.PERSISTENT in handle.attributes and not is_persistent(module, function):
        message = f"{module.id}::{name} is imported as #[persistent], but is not. {_REBUILD}"
        raise _refusal(binary, "LINKER_ERROR", message)


def _mismatch(binary: Binary, name: str, difference: Difference) -> Failure:
    what, expected, actual = difference
    message = f"{name} is not as it was imported: for {what}, expected {expected} but found {actual}"
    return _refusal(binary, "TYPE_MISMATCH", f"{message}. {_REBUILD}")


def _refusal(binary: Binary, name: str, message: str) -> Failure:
    return Failure(name, message, [Location(binary.label)])
