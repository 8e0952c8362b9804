"""Signers that the framework makes, and objects."""

from txkiln_vm.addresses import Address
from txkiln_vm.errors import Abort
from txkiln_vm.move.aptos.rows import derived_address
from txkiln_vm.move.natives.registry import native
from txkiln_vm.move.runtime.functions import Function
from txkiln_vm.move.runtime.machine import Machine
from txkiln_vm.move.runtime.resources import shelf_of
from txkiln_vm.move.values.layouts import Value

_PERMISSIONS, _PERMISSIONS_PRICE = "0x1::permissioned_signer::", "aptos_framework.permissioned_signer."
_SIGNER_PRICE = "aptos_framework.account.create_signer.base"
_NOT_PERMISSIONED = 3


@native("0x1::create_signer::create_signer", "(address): signer", _SIGNER_PRICE, inline="({},)")
@native("0x1::account::create_signer", "(address): signer", _SIGNER_PRICE)
@native("0x1::genesis::create_signer", "(address): signer", _SIGNER_PRICE)
@native(
    _PERMISSIONS + "signer_from_permissioned_handle_impl",
    "(address, address): signer",
    _PERMISSIONS_PRICE + "signer_from_permissioned_handle.base",
)
def create_signer(_machine: Machine, _function: Function, *addresses: Address) -> Value:
    return addresses


@native(
    _PERMISSIONS + "is_permissioned_signer_impl",
    "(&signer): bool",
    _PERMISSIONS_PRICE + "is_permissioned_signer.base",
    inline="({}[1:] != ())",
)
def is_permissioned(_machine: Machine, _function: Function, signer: Value) -> bool:
    return len(signer) > 1


@native(
    _PERMISSIONS + "permission_address", "(&signer): address", _PERMISSIONS_PRICE + "permission_address.base"
)
def permission_address(_machine: Machine, _function: Function, signer: Value) -> Value:
    if len(signer) == 1:
        raise Abort(_NOT_PERMISSIONED)
    return signer[1]


@native("0x1::object::exists_at", "<1>(address): bool", "aptos_framework.object.exists_at.base")
def exists_at(machine: Machine, function: Function, address: Address) -> bool:
    return machine.resources.load(shelf_of(function.type_layouts[0]), address) is not None


@native(
    "0x1::object::create_user_derived_object_address_impl",
    "(address, address): address",
    "aptos_framework.object.user_derived_address.base",
)
def derive_address(_machine: Machine, _function: Function, owner: Address, source: Address) -> Address:
    return derived_address(owner, source)
