"""Calling contracts, and scripts that are made at run time."""

from typing import TYPE_CHECKING

from txkiln_vm.errors import Failure, excerpt
from txkiln_vm.neo.format import call_flags
from txkiln_vm.neo.format.nef import Nef
from txkiln_vm.neo.format.script import verify
from txkiln_vm.neo.gas import STEPS_FOR_A_CODE_BYTE
from txkiln_vm.neo.host.contracts import Code
from txkiln_vm.neo.natives.table import NATIVES
from txkiln_vm.neo.program import Program
from txkiln_vm.neo.syscalls.table import syscall
from txkiln_vm.neo.values.items import Item, as_array, as_bytes, as_hash, as_integer, as_text

if TYPE_CHECKING:
    from txkiln_vm.neo.host.host import Host


@syscall("System.Contract.Call", 1 << 15, call_flags.READ_ONLY)
def call_contract(host: "Host", contract: Item, method: Item, flags: Item, arguments: Item) -> None:
    if (name := as_text(method)).startswith("_"):
        raise Failure("CALL_NOT_PERMITTED", f"only the ledger calls {excerpt(name)}, as it begins with `_`")
    host.call(as_hash(contract), name, as_array(arguments).items, _as_flags(flags))


@syscall("System.Runtime.LoadScript", 1 << 15, call_flags.ALLOW_CALL)
def load_script(host: "Host", script_item: Item, flags: Item, arguments: Item) -> None:
    script = as_bytes(script_item)
    host.charge(steps=len(script) * STEPS_FOR_A_CODE_BYTE)
    code = Code(Nef(script), Program(script, verify(script)))
    host.call_script(code, as_array(arguments).items, _as_flags(flags) & call_flags.READ_ONLY)


@syscall("System.Contract.GetCallFlags", 1 << 10)
def current_flags(host: "Host") -> int:
    return host.invocation.flags


@syscall("System.Contract.CallNative", 0)
def call_native(host: "Host", version: Item) -> None:
    if (native := NATIVES.get(host.invocation.script_hash)) is None:
        raise Failure("CALL_NOT_PERMITTED", "only a native contract uses System.Contract.CallNative")
    native.invoke(host)


@syscall("System.Contract.NativeOnPersist", 0, call_flags.STATES)
@syscall("System.Contract.NativePostPersist", 0, call_flags.STATES)
def persist(host: "Host") -> None:
    raise Failure("CALL_NOT_PERMITTED", "only a Neo node persists blocks")


def _as_flags(item: Item) -> int:
    if (flags := as_integer(item)) & ~call_flags.ALL:
        raise Failure("INVALID_ARGUMENT", f"{flags} is not a set of call flags")
    return flags
