"""Proves that a new version of a module can stand in for the old one.

Stored values keep their layout, and whatever was linked to the old version, or holds a stored closure
of it, finds what it expects. Both versions must have passed `verify_tables`.
"""

from collections.abc import Iterator, Sequence
from itertools import zip_longest

from txkiln_vm.errors import Failure, Location
from txkiln_vm.move.format.binary import (
    Attribute,
    Binary,
    Field,
    FunctionDefinition,
    StructDefinition,
    Visibility,
)
from txkiln_vm.move.format.metadata import Annotations, MarkKind
from txkiln_vm.move.verifier.interfaces import Difference, Interface, is_persistent
from txkiln_vm.move.verifier.marks import GROUP_SCOPES, read_marks

INCOMPATIBLE = "BACKWARD_INCOMPATIBLE_MODULE_UPDATE"
_FOR_STRUCTS = "Stored values depend on it. Add a new struct, or publish under another name"
_FOR_FUNCTIONS = "Callers depend on it. Add a new function, or publish under another name"


def check_upgrade(old: Binary, new: Binary) -> None:
    """As on Aptos, a friend function may change or go. `bundles` sees that the friends still link."""
    interface = Interface(new, old)
    for struct in old.structs:
        for change in _struct_changes(old, struct, interface):
            raise _refusal(old, INCOMPATIBLE, change, _FOR_STRUCTS)
    for function in old.functions:
        for change in _function_changes(old, function, interface):
            raise _refusal(old, INCOMPATIBLE, change, _FOR_FUNCTIONS)
    _check_marks(old, read_marks(old), read_marks(new))


def _struct_changes(old: Binary, struct: StructDefinition, interface: Interface) -> Iterator[str]:
    name = old.struct_name(struct)
    if (successor := interface.module.structs_by_name.get(name)) is None:
        yield f"struct {name} was removed"
        return
    if difference := interface.struct_difference(old.struct_handles[struct.handle], successor):
        yield _changed(f"struct {name}", difference)
    if (struct.variants is None) != (successor.variants is None):
        yield f"{name} changed from " + ("a struct to an enum" if struct.fields else "an enum to a struct")
    yield from _field_changes(old, name, struct.fields or (), successor.fields or (), interface)
    # New variants may follow the old ones: a stored value holds its variant's position.
    variants = successor.variants or ()
    for position, variant in enumerate(struct.variants or ()):
        label = old.identifiers[variant.name]
        path = f"{name}::{label}"
        if position >= len(variants):
            yield f"variant {path} was removed"
        elif (found := interface.module.identifiers[variants[position].name]) != label:
            yield f"variant {path} gave its place to {found}"
        else:
            yield from _field_changes(old, path, variant.fields, variants[position].fields, interface)


def _field_changes(
    old: Binary, owner: str, before: Sequence[Field], after: Sequence[Field], interface: Interface
) -> Iterator[str]:
    for field, successor in zip_longest(before, after):
        name = old.identifiers[field.name] if field else None
        found = interface.module.identifiers[successor.name] if successor else None
        if not field or not successor:
            yield f"field {owner}.{name} was removed" if field else f"field {owner}.{found} was added"
        elif name != found:
            yield f"field {owner}.{name} gave its place to {found}"
        elif difference := interface.type_difference(f"field {owner}.{name}", field.type, successor.type):
            yield "{} changed from {} to {}".format(*difference)


def _function_changes(old: Binary, function: FunctionDefinition, interface: Interface) -> Iterator[str]:
    new, name, handle = interface.module, old.function_name(function), old.function_handles[function.handle]
    is_public, was_persistent = function.visibility is Visibility.PUBLIC, is_persistent(old, function)
    if not (is_public or function.is_entry or was_persistent):
        return
    if (successor := new.functions_by_name.get(name)) is None:
        yield f"function {name} was removed"
        return
    if is_public and successor.visibility is not Visibility.PUBLIC:
        yield f"function {name} is no longer public"
    if function.visibility is Visibility.FRIEND and successor.visibility is Visibility.PRIVATE:
        yield f"function {name} is no longer open to friends"
    if function.is_entry and not successor.is_entry:
        yield f"function {name} is no longer an entry function"
    is_marked = Attribute.PERSISTENT in new.function_handles[successor.handle].attributes
    if was_persistent and not (is_marked if handle.attributes else is_persistent(new, successor)):
        yield f"function {name} is no longer #[persistent], though closures of it may be stored"
    if difference := interface.function_difference(handle, successor):
        yield _changed(f"function {name}", difference)


def _check_marks(old: Binary, before: Annotations, after: Annotations) -> None:
    for name in map(old.struct_name, old.structs):
        was = {mark.kind: mark.arguments[:1] for mark in before.struct_marks.get(name, ())}
        now = {mark.kind: mark.arguments[:1] for mark in after.struct_marks.get(name, ())}
        if MarkKind.EVENT in was and MarkKind.EVENT not in now:
            change = f"struct {name} is no longer marked #[event]"
            raise _refusal(old, "EVENT_METADATA_VALIDATION_ERROR", change, "Keep the mark")
        if was.get(MarkKind.RESOURCE_GROUP_MEMBER) != now.get(MarkKind.RESOURCE_GROUP_MEMBER):
            change = f"struct {name} joined, left or changed its resource group"
            raise _refusal(old, "CONSTRAINT_NOT_SATISFIED", change, _FOR_STRUCTS)
        old_scope, new_scope = (_scope_width(marks.get(MarkKind.RESOURCE_GROUP)) for marks in (was, now))
        if new_scope < old_scope or (new_scope and not old_scope):
            change = f"struct {name} became or ceased to be a resource group, or narrowed its scope"
            raise _refusal(old, "CONSTRAINT_NOT_SATISFIED", change, _FOR_STRUCTS)


def _scope_width(arguments: tuple[str, ...] | None) -> int:
    return 1 + GROUP_SCOPES.index(arguments[0]) if arguments and arguments[0] in GROUP_SCOPES else 0


def _changed(owner: str, difference: Difference) -> str:
    what, before, after = difference
    return f"{what} of {owner} changed from {before} to {after}"


def _refusal(old: Binary, name: str, change: str, advice: str) -> Failure:
    return Failure(name, f"{old.id} cannot be upgraded: {change}. {advice}", [Location(old.label)])
