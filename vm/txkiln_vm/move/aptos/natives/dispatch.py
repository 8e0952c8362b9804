"""Calls to functions that data names: the hooks of fungible assets, and abstract accounts."""

from txkiln_vm.errors import Abort, Failure
from txkiln_vm.move.aptos.natives.metering import pay
from txkiln_vm.move.format.binary import Visibility
from txkiln_vm.move.limits import MAX_IDENTIFIER_BYTES
from txkiln_vm.move.natives.registry import native
from txkiln_vm.move.runtime.functions import Function
from txkiln_vm.move.runtime.machine import Machine
from txkiln_vm.move.runtime.modules import Declaration
from txkiln_vm.move.type_tags import IDENTIFIER
from txkiln_vm.move.types import ModuleId
from txkiln_vm.move.values.layouts import Value

_INFO = "&0x1::function_info::FunctionInfo"
_STORE, _ASSET = "0x1::object::Object<T0>", "0x1::fungible_asset::FungibleAsset"
_REFERENCE = "&0x1::fungible_asset::TransferRef"
_HOOK, _HOOK_PRICE = (
    "0x1::dispatchable_fungible_asset::dispatchable_",
    "aptos_framework.dispatchable_fungible_asset.dispatch.base",
)
_BAD_IDENTIFIER, _NO_SUCH_FUNCTION = 1, 2


def _is_identifier(name: bytearray) -> bool:
    return IDENTIFIER.fullmatch(name.decode("latin-1")) is not None


@native(
    "0x1::function_info::is_identifier",
    "(&vector<u8>): bool",
    "aptos_framework.function_info.is_identifier.base",
)
def is_identifier(machine: Machine, _function: Function, name: bytearray) -> bool:
    pay(machine, "function_info.is_identifier.per_byte", len(name))
    return _is_identifier(name)


def _names(machine: Machine, info: Value) -> tuple[ModuleId, str]:
    address, (module,), (function,) = info
    pay(machine, "function_info.is_identifier.per_byte", len(module) + len(function))
    if not all(len(name) <= MAX_IDENTIFIER_BYTES and _is_identifier(name) for name in (module, function)):
        raise Abort(_BAD_IDENTIFIER)
    return ModuleId(address, module.decode()), function.decode()


def _declaration(machine: Machine, info: Value) -> tuple[ModuleId, Declaration]:
    id_, name = _names(machine, info)
    reached = machine.program.reach([id_])
    pay(machine, "function_info.load_function.per_module", 1 + len(reached))
    machine.loading.use_modules(reached)
    module = machine.program.find(id_)
    declaration = module.declaration(name) if module else None
    if declaration is None:
        raise Abort(_NO_SUCH_FUNCTION, f"there is no function {id_}::{name}")
    return id_, declaration


@native(
    "0x1::function_info::load_function_impl", f"({_INFO})", "aptos_framework.function_info.load_function.base"
)
def load_function(machine: Machine, _function: Function, info: Value) -> None:
    """Checks the names only: whatever goes on to use the function loads it, and pays for that."""
    _names(machine, info)


@native(
    "0x1::function_info::check_dispatch_type_compatibility_impl",
    f"({_INFO}, {_INFO}): bool",
    "aptos_framework.function_info.check_dispatch_type_compatibility_impl.base",
)
def can_stand_in(machine: Machine, _function: Function, hook_info: Value, target_info: Value) -> bool:
    target_module, target = _declaration(machine, target_info)
    hook_module, hook = _declaration(machine, hook_info)
    if not hook.parameters:
        raise Abort(_NO_SUCH_FUNCTION)
    return hook_module != target_module and _fits(hook, target)


def _fits(hook: Declaration, target: Declaration) -> bool:
    """A hook's last parameter names its target."""
    return (
        target.visibility is Visibility.PUBLIC
        and target.code is not None
        and (target.type_parameters, target.parameters, target.results)
        == (hook.type_parameters, hook.parameters[:-1], hook.results)
    )


@native(
    _HOOK + "withdraw", f"<1>({_STORE}, u64, {_REFERENCE}, {_INFO}): {_ASSET}", _HOOK_PRICE, calls_back=True
)
@native(_HOOK + "deposit", f"<1>({_STORE}, {_ASSET}, {_REFERENCE}, {_INFO})", _HOOK_PRICE, calls_back=True)
@native(_HOOK + "derived_balance", f"<1>({_STORE}, {_INFO}): u64", _HOOK_PRICE, calls_back=True)
@native(
    _HOOK + "derived_supply",
    f"<1>({_STORE}, {_INFO}): 0x1::option::Option<u128>",
    _HOOK_PRICE,
    calls_back=True,
)
@native(
    "0x1::account_abstraction::dispatchable_authenticate",
    f"(signer, 0x1::auth_data::AbstractionAuthData, {_INFO}): signer",
    "aptos_framework.dispatchable_authenticate.dispatch.base",
    calls_back=True,
)
def dispatch(machine: Machine, function: Function, *arguments: Value) -> Value:
    module, name = _names(machine, arguments[-1])
    pay(machine, "per_type_character", sum(len(layout.name) for layout in function.type_layouts))
    target = machine.resolve(module, name, function.type_arguments)
    if target.module is function.module or not _fits(function.declaration, target.declaration):
        message = f"{target} cannot stand in for {function}: it must be public, and have the same signature"
        raise Failure("RUNTIME_DISPATCH_ERROR", message)
    return machine.calls.dispatch(target, arguments[:-1])
