"""Publishes a bundle of modules: all of them or none."""

import hashlib
from collections.abc import Callable, Collection, Sequence

from txkiln_vm.addresses import Address
from txkiln_vm.errors import Failure, Location, OutOfGas
from txkiln_vm.move import limits
from txkiln_vm.move.aptos.resource_groups import check_memberships
from txkiln_vm.move.format.binary import Binary, Visibility
from txkiln_vm.move.format.reader import is_script, read_module, read_script
from txkiln_vm.move.keys import EPOCH_KEY, module_key, next_epoch
from txkiln_vm.move.runtime.machine import Machine
from txkiln_vm.move.runtime.modules import Module
from txkiln_vm.move.types import SIGNER, ModuleId, Reference
from txkiln_vm.move.verifier.bundles import check_bundle
from txkiln_vm.move.verifier.linking import link
from txkiln_vm.move.verifier.verify import verify

_INITIALIZER = "init_module"
_MAX_CACHED_SCRIPT_BYTES = 4096


def publish_bundle(
    machine: Machine,
    codes: Sequence[bytes],
    owners: Collection[Address],
    check: Callable[[Collection[Module]], None],
) -> list[Module]:
    """Inside `Machine.run`. Returns the modules, each after those of them that it depends on.

    `check` sees the verified modules, and may refuse them.
    """
    machine.flush()  # values of the old code's types must not outlive it
    program, state = machine.program, machine.session.state
    bundle = _verify_bundle(machine, codes, owners)
    check(bundle.values())
    outside = [each for module in bundle.values() for each in (module.id, *module.dependencies)]
    machine.loading.use_modules(program.reach(outside))
    replaced = {id_: old for id_ in bundle if (old := program.find_binary(id_))}
    binaries = [module.binary for module in bundle.values()]
    friends = [each.module_id(row) for each in (*binaries, *replaced.values()) for row in each.friends]
    machine.loading.use_modules(program.reach(friends))
    ordered = [bundle[id_] for id_ in check_bundle(binaries, program.find_binary)]
    for module in ordered:
        machine.resources.write_bytes(module_key(module.id), module.code)
    state.put(EPOCH_KEY, next_epoch(state.get(EPOCH_KEY), [module.code for module in ordered]))
    program.attach(state, may_evict=False)
    for module in ordered:
        program.add(module)
    for module in ordered:
        check_memberships(machine, module)
    for module in ordered:
        if module.id not in replaced and (declaration := module.declaration(_INITIALIZER)):
            function = program.function(program.module(module.id), _INITIALIZER)
            machine.call(function, [(module.id.address,)] * len(declaration.parameters))
    return ordered


def _verify_bundle(
    machine: Machine, codes: Sequence[bytes], owners: Collection[Address]
) -> dict[ModuleId, Module]:
    if not codes:
        raise Failure("EMPTY_BUNDLE", "there is no module to publish")
    bundle: dict[ModuleId, Module] = {}
    for position, code in enumerate(codes, 1):
        machine.charge(len(code) * machine.prices["publish.per_byte"])
        try:
            if is_script(code):
                raise Failure(
                    "CODE_DESERIALIZATION_ERROR", "this is a script: run it, in place of publishing it"
                )
            binary = read_module(code)
        except Failure as failure:
            raise Failure(failure.name, f"module {position} of {len(codes)}: {failure.message}") from None
        _verify_metered(machine, binary)
        module = Module(code, binary, is_verified=True)
        check_module_rules(module)
        if module.id.address not in owners:
            raise _refusal(
                module,
                "MODULE_ADDRESS_DOES_NOT_MATCH_SENDER",
                f"{module.id} was built for {hex(module.id.address)}, "
                f"but {', '.join(map(hex, owners))} sent it. "
                "Publish it from that address, or build it again with yours as its named address",
            )
        if bundle.setdefault(module.id, module) is not module:
            raise _refusal(module, "DUPLICATE_MODULE_NAME", f"the bundle has {module.id} twice")
    return bundle


def check_module_rules(module: Module) -> None:
    """What Aptos asks of a module beyond its verifier."""
    binary = module.binary
    for struct in binary.structs:
        if struct.fields is None and struct.variants is None:
            message = f"the struct {binary.struct_name(struct)} is native, and there are no native structs"
            raise _refusal(module, "USER_DEFINED_NATIVE_NOT_ALLOWED", message)
    for function in binary.functions:
        if function.code is None and not module.is_reserved:
            raise _refusal(
                module,
                "USER_DEFINED_NATIVE_NOT_ALLOWED",
                f"{binary.function_name(function)} is native, and only modules at the reserved addresses, "
                f"up to {hex(limits.LAST_RESERVED_ADDRESS)}, may declare natives",
            )
    initializer = module.declaration(_INITIALIZER)
    if initializer and (
        initializer.visibility is not Visibility.PRIVATE
        or initializer.results
        or initializer.type_parameters
        or initializer.parameters not in ((SIGNER,), (Reference(SIGNER),))
    ):
        message = "init_module must be private and not generic, take one signer, and return nothing"
        raise _refusal(module, "INVALID_INIT_MODULE", message)


def load_script(machine: Machine, code: bytes) -> Module:
    """Inside `Machine.run`. It pays for its verification each time, cached or not."""
    key = ("script", hashlib.sha3_256(code).digest())
    cached = machine.program.derived.get(key)
    machine.charge(len(code) * machine.prices["publish.per_byte"])
    if isinstance(cached, tuple):
        machine.charge(cached[1] * machine.prices["verification.per_unit"])
        script: Module = cached[0]
    else:
        if not is_script(code):
            raise Failure("CODE_DESERIALIZATION_ERROR", "this is a module, not a script: publish it instead")
        binary = read_script(code)
        units = _verify_metered(machine, binary)
        script = Module(code, binary, is_verified=True)
        machine.program.reach(script.dependencies)
        link(binary, machine.program.find_binary)
        if len(code) <= _MAX_CACHED_SCRIPT_BYTES:
            machine.program.derived[key] = script, units
    return script


def _verify_metered(machine: Machine, binary: Binary) -> int:
    price = machine.prices["verification.per_unit"]
    budget = int(machine.meter.gas.cell_contents) // price
    try:
        units = verify(binary, budget)
    except OutOfGas:
        units = budget + 1
    machine.charge(units * price)
    return units


def _refusal(module: Module, name: str, message: str) -> Failure:
    return Failure(name, message, [Location(module.label)])
