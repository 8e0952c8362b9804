"""Turns on the flags that guard natives, where the framework was published with no genesis to set them."""

from collections.abc import Iterable

from txkiln_vm.move.bcs import sized
from txkiln_vm.move.keys import resource_key
from txkiln_vm.move.natives.definitions import find_misdefined
from txkiln_vm.move.runtime.machine import Machine
from txkiln_vm.move.runtime.modules import Module
from txkiln_vm.move.types import ModuleId, StructTag

_FEATURES = StructTag(ModuleId(1, "features"), "Features")
# The other flags stay off: many lead to resources that only a genesis makes.
_FLAGS = {
    "SHA-512 and RIPEMD-160": 3,
    "the chain id": 4,
    "validating multi-Ed25519 keys": 7,
    "BLAKE2b": 8,
    "unique addresses": 23,
    "module events": 26,
    "the transaction's context": 59,
    "derived object addresses": 62,
    "dispatchable fungible assets": 63,
    "comparing aggregators": 66,
    "permissioned signers": 84,
    "the increasing counter": 98,
}


def enable_natives(machine: Machine, published: Iterable[Module]) -> None:
    key = resource_key(1, _FEATURES)
    if (
        any(module.id == _FEATURES.module and _FEATURES.name in module.structs for module in published)
        and machine.session.state.get(key) is None
        and not find_misdefined([_FEATURES], machine.program.module)
    ):
        bits = sum(1 << flag for flag in _FLAGS.values())
        machine.resources.write_bytes(key, sized(bits.to_bytes(-(-bits.bit_length() // 8), "little")))
