"""Holds modules that are published directly, with no metadata, to the policy of the package they are in."""

from collections.abc import Collection

from txkiln_vm.errors import Failure, Location
from txkiln_vm.move.keys import resource_key
from txkiln_vm.move.natives.definitions import find_misdefined
from txkiln_vm.move.runtime.machine import Machine
from txkiln_vm.move.runtime.modules import Module
from txkiln_vm.move.types import ModuleId, StructTag

_REGISTRY = StructTag(ModuleId(1, "code"), "PackageRegistry")
_IMMUTABLE = 2


def check_upgrade_policies(machine: Machine, modules: Collection[Module]) -> None:
    """Every upgrade must be compatible in any case, so only an immutable package asks for more."""
    for owner in sorted({module.id.address for module in modules}):
        key = resource_key(owner, _REGISTRY)
        if machine.session.state.get(key) is None or find_misdefined([_REGISTRY], machine.program.module):
            continue
        (packages,) = machine.resources.read(key, machine.program.types.layout(_REGISTRY))
        frozen = {
            ModuleId(owner, member[0][0].decode(errors="replace")): name.decode(errors="replace")
            for (name,), (policy,), _number, _digest, _manifest, members, *_ in packages
            if policy >= _IMMUTABLE
            for member in members
        }
        for module in modules:
            if module.id in frozen:
                raise Failure(
                    "EUPGRADE_IMMUTABLE",
                    f"{module.id} cannot be upgraded: its package {frozen[module.id]!r} is immutable. "
                    "Publish it under another name",
                    [Location(module.label)],
                )
