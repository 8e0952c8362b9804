"""Resource groups. Their members are stored as plain rows here, so only the rules on joining one remain."""

from collections.abc import Iterator

from txkiln_vm.errors import Failure, Location, Rejection, excerpt
from txkiln_vm.move.format.binary import Binary
from txkiln_vm.move.format.metadata import MarkKind
from txkiln_vm.move.runtime.machine import Machine
from txkiln_vm.move.runtime.modules import Module
from txkiln_vm.move.type_tags import parse_type
from txkiln_vm.move.types import StructTag
from txkiln_vm.move.verifier.marks import read_marks


def check_memberships(machine: Machine, module: Module) -> None:
    """Once the module's bundle is in place: each group that it names must exist, and be open to it."""
    for member, group in _memberships(module.binary):
        if cause := _why_not(machine, module, group):
            message = f"{member} cannot be a member of {excerpt(group, 200)}: {cause}"
            raise Failure("CONSTRAINT_NOT_SATISFIED", message, [Location(module.label)])


def _memberships(binary: Binary) -> Iterator[tuple[str, str]]:
    for name, marks in read_marks(binary).struct_marks.items():
        yield from (
            (name, mark.arguments[0]) for mark in marks if mark.kind == MarkKind.RESOURCE_GROUP_MEMBER
        )


def _why_not(machine: Machine, module: Module, group: str) -> str | None:
    machine.charge(len(group) * machine.prices["publish.per_byte"])
    try:
        tag = parse_type(group)
    except Rejection:
        tag = None
    if not isinstance(tag, StructTag):
        return "that is not the name of a struct"
    owner = machine.program.find(tag.module)
    if owner and not owner.is_reserved:
        machine.loading.use_modules(frozenset([owner]))
    marks = owner.annotations.struct_marks.get(tag.name, ()) if owner and owner.binary.version > 5 else ()
    scope = next((mark.arguments[0] for mark in marks if mark.kind == MarkKind.RESOURCE_GROUP), None)
    if scope is None:
        return "there is no such #[resource_group]"
    if scope == "module_" and tag.module != module.id:
        return "that group is open to its own module only"
    if scope == "address" and tag.module.address != module.id.address:
        return "that group is open to its own address only"
    return None
