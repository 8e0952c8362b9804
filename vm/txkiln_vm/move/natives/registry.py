"""Binds a native declaration to the Python function of the same name and signature.

A native is called as `run(machine, function, *arguments)`, with values as `txkiln_vm.move.values`
describes them. It gives None, its one result, or a tuple. `function.type_layouts` has its type
arguments. It pays with `machine.charge` before it does work that grows with its input, and with
`machine.meter.allocate` for any large value that it builds, other than a lone `vector<u8>` result.
It must copy what it keeps of a borrowed value.
"""

import importlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

from txkiln_vm.errors import Failure
from txkiln_vm.move.runtime.modules import Declaration, Module
from txkiln_vm.move.types import join
from txkiln_vm.move.values.layouts import Value

# Searched in order, so that the framework's natives are imported only by ledgers that use them.
_PROVIDERS = (
    "txkiln_vm.move.natives.standard",
    "txkiln_vm.move.natives.events",
    "txkiln_vm.move.natives.vectors",
    "txkiln_vm.move.aptos.natives.objects",
    "txkiln_vm.move.aptos.natives.context",
    "txkiln_vm.move.aptos.natives.tables",
    "txkiln_vm.move.aptos.natives.aggregators",
    "txkiln_vm.move.aptos.natives.reflection",
    "txkiln_vm.move.aptos.natives.dispatch",
    "txkiln_vm.move.aptos.natives.packages",
    "txkiln_vm.move.aptos.natives.formatting",
    "txkiln_vm.move.aptos.natives.debugging",
    "txkiln_vm.move.aptos.natives.chain",
    "txkiln_vm.move.aptos.natives.hashes",
    "txkiln_vm.move.aptos.natives.signatures",
)
F = TypeVar("F", bound=Callable[..., Value])


@dataclass(frozen=True, slots=True)
class Native:
    run: Callable[..., Value]
    signature: str = ""
    price: str = ""  # a key of the price list, charged with the calling block
    calls_back: bool = False  # it calls `machine.calls.dispatch`
    inline: str = ""  # a Python expression of the arguments that does the same, and cannot fail


_NATIVES: dict[str, list[Native]] = {}


def native(
    name: str, signature: str, price: str = "", calls_back: bool = False, inline: str = ""
) -> Callable[[F], F]:
    """Register a native, as in `@native("0x1::mem::swap", "<1>(&mut T0, &mut T0)")`."""

    def register(run: F) -> F:
        _NATIVES.setdefault(name, []).append(Native(run, signature, price, calls_back, inline))
        return run

    return register


def signature_text(declaration: Declaration) -> str:
    generics = f"<{len(declaration.type_parameters)}>" if declaration.type_parameters else ""
    results = f": {join(declaration.results)}" if declaration.results else ""
    return f"{generics}({join(declaration.parameters)}){results}"


def bind_native(module: Module, declaration: Declaration) -> Native:
    """A native that we lack still binds, and fails when it is called."""
    name, signature = f"{module.label}::{declaration.name}", signature_text(declaration)
    for provider in _PROVIDERS:
        importlib.import_module(provider)
        if name in _NATIVES:
            break
    known = _NATIVES.get(name, [])
    for candidate in known:
        if candidate.signature == signature:
            return candidate
    cause = f"must be declared as {known[0].signature}" if known else "is not implemented in txkiln"
    return unusable_native(f"the native function {name} {cause}")


def unusable_native(message: str) -> Native:
    def missing(*_arguments: Value) -> None:
        raise Failure("MISSING_DEPENDENCY", message)

    return Native(missing)
