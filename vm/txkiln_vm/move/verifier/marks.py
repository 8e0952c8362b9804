"""Proves that the metadata can be read, and that each mark in it suits the function or struct it names."""

from collections.abc import Iterable

from txkiln_vm.errors import Failure, excerpt
from txkiln_vm.move.format.binary import Binary, FunctionDefinition, StructDefinition, Visibility
from txkiln_vm.move.format.metadata import APTOS_KEYS, Annotations, Mark, MarkKind, read_annotations
from txkiln_vm.move.types import Ability, ModuleId
from txkiln_vm.move.verifier.scope import Body, Scope
from txkiln_vm.move.verifier.shapes import STRUCT

GROUP_SCOPES = ("module_", "address", "global")  # narrowest first
_EMIT = (ModuleId(1, "event"), "emit")


def read_marks(binary: Binary) -> Annotations:
    """Marks came with version 6. In an older module they mean nothing."""
    return read_annotations(binary) if binary.version > 5 else Annotations(read_annotations(binary).errors)


def check_module(scope: Scope, bodies: Iterable[Body]) -> None:
    binary = scope.binary
    scope.meter.charge(sum(4 + len(value) for _, value in binary.metadata))
    if sum(key in APTOS_KEYS for key, _ in binary.metadata) > 1:
        raise Failure("CONSTRAINT_NOT_SATISFIED", "the metadata has more than one entry of errors and marks")
    annotations = read_marks(binary)
    for name, marks in annotations.function_marks.items():
        for mark in marks:
            _refuse_if(name, _function_fault(binary, binary.functions_by_name.get(name), mark))
    for name, marks in annotations.struct_marks.items():
        _refuse_if(name, len({mark.kind for mark in marks}) < len(marks) and "it has the same mark twice")
        for mark in marks:
            _refuse_if(name, _struct_fault(binary, binary.structs_by_name.get(name), mark))
    _check_events(scope, bodies, annotations)


def _refuse_if(name: str, fault: str | bool | None) -> None:
    if fault:
        raise Failure("CONSTRAINT_NOT_SATISFIED", f"the metadata marks {excerpt(name)}, but {fault}")


def _function_fault(binary: Binary, function: FunctionDefinition | None, mark: Mark) -> str | None:
    if function is None:
        return "the module has no such function"
    if mark.kind in (MarkKind.VIEW, MarkKind.LEGACY_VIEW):
        returns = binary.signatures[binary.function_handles[function.handle].results]
        return None if returns else "a #[view] function must return a value"
    if mark.kind == MarkKind.RANDOMNESS:
        fits = function.is_entry and function.visibility is not Visibility.PUBLIC
        return None if fits else "a #[randomness] function must be an entry function that is not public"
    return f"{mark.kind} is not a mark for a function"


def _struct_fault(binary: Binary, struct: StructDefinition | None, mark: Mark) -> str | None:
    if mark.kind == MarkKind.EVENT:
        return None
    if struct is None:
        return "the module has no such struct"
    handle = binary.struct_handles[struct.handle]
    if mark.kind == MarkKind.RESOURCE_GROUP:
        if not mark.arguments or mark.arguments[0] not in GROUP_SCOPES:
            return "the scope of a #[resource_group] is global, address or module_"
        fits = not handle.abilities and not handle.type_parameters and len(struct.fields or ()) == 1
        return None if fits else "a #[resource_group] has no abilities, type parameters or fields"
    if mark.kind == MarkKind.RESOURCE_GROUP_MEMBER:
        fits = Ability.KEY in handle.abilities and bool(mark.arguments)
        return None if fits else "a #[resource_group_member] must have key, and name its group"
    return f"{mark.kind} is not a mark for a struct"


def _check_events(scope: Scope, bodies: Iterable[Body], annotations: Annotations) -> None:
    """Whoever reads an event trusts that the module which declares its type emitted it."""
    binary = scope.binary
    scope.meter.charge(2 * len(binary.function_handles))
    emitters = {
        index
        for index, handle in enumerate(binary.function_handles)
        if (binary.module_id(binary.module_handles[handle.module]), binary.identifiers[handle.name]) == _EMIT
    }
    if emitters and binary.main:
        raise Failure("INVALID_OPERATION_IN_SCRIPT", "a script cannot emit events. Call a module that does")
    # Some compilers write no marks at all, and their modules can be held only to the rest of the rule.
    has_marks = binary.version > 5 and any(key in APTOS_KEYS for key, _ in binary.metadata)
    for body in bodies if emitters else ():
        for instruction, member in body.members.items():
            if member.struct is not None or member.row not in emitters or not member.arguments:
                continue
            event = member.arguments[0]
            handle = binary.struct_handles[event.number] if event.kind == STRUCT else None
            if handle is None or handle.module != binary.self_handle:
                cause = "a module may emit only structs that it declares"
            elif has_marks and not annotations.struct_has(binary.identifiers[handle.name], MarkKind.EVENT):
                cause = "it is not marked #[event]"
            else:
                continue
            message = f"{scope.shapes.spell(event)} is emitted as an event, but {cause}"
            raise body.refusal("EVENT_METADATA_VALIDATION_ERROR", body.first_offsets[instruction], message)
