"""The code of a ledger, loaded on demand and kept for as long as the ledger still holds the same bytes."""

import functools
from collections.abc import Iterable, Sequence

from txkiln_vm.errors import Failure
from txkiln_vm.move import limits
from txkiln_vm.move.format.binary import Binary
from txkiln_vm.move.format.reader import read_module
from txkiln_vm.move.keys import EPOCH_KEY, module_key
from txkiln_vm.move.natives.definitions import find_misdefined
from txkiln_vm.move.natives.registry import bind_native, unusable_native
from txkiln_vm.move.prices import Prices
from txkiln_vm.move.runtime.functions import Body, Function
from txkiln_vm.move.runtime.lowering import lower
from txkiln_vm.move.runtime.modules import Module
from txkiln_vm.move.runtime.short_functions import is_short
from txkiln_vm.move.runtime.type_table import TypeTable, modules_in
from txkiln_vm.move.types import ModuleId, Signature, Type, substitute
from txkiln_vm.move.verifier.linking import link
from txkiln_vm.state import MemoryState, StateView

# In units of translation weight, each of which keeps about half a kilobyte alive.
_MAX_CACHED_WEIGHT = 250_000
_NO_EPOCH = b"unset"


@functools.lru_cache(maxsize=256)
def _parse(code: bytes) -> Binary:
    """Shared by every thread's engine, since nothing changes a binary."""
    return read_module(code)


class Program:
    def __init__(self, prices: Prices) -> None:
        self.prices = prices
        self.types = TypeTable(self.module)
        self.modules: dict[ModuleId, Module] = {}
        # What callers have worked out from the code, such as entry points. Emptied when code changes.
        self.derived: dict[object, object] = {}
        self._state: StateView = MemoryState()
        self._epoch: bytes | None = _NO_EPOCH
        self._cached_weight = 0

    def attach(self, state: StateView, may_evict: bool = True) -> None:
        """Look at this state from now on, forgetting whatever rests on code that it does not hold."""
        self._state = state
        epoch = state.get(EPOCH_KEY)
        weight = self._cached_weight + self.types.cached_weight + 16 * len(self.derived)
        if may_evict and weight > _MAX_CACHED_WEIGHT:
            self._forget(set(self.modules))
            self.types.clear()
            self._cached_weight = 0
        elif epoch != self._epoch:
            self._forget(
                {id_ for id_, each in self.modules.items() if state.get(module_key(id_)) != each.code}
            )
        self._epoch = epoch

    def _forget(self, stale: set[ModuleId]) -> None:
        self.derived.clear()
        dependents: dict[ModuleId, list[ModuleId]] = {}
        for module in self.modules.values():
            for dependency in module.dependencies:
                dependents.setdefault(dependency, []).append(module.id)
        pending = list(stale)
        while pending:
            id_ = pending.pop()
            del self.modules[id_]
            found = [each for each in dependents.get(id_, ()) if each not in stale]
            stale.update(found)
            pending += found
        if stale:
            self.types.forget(stale)
            for module in self.modules.values():
                for key in [key for key in module.instances if not stale.isdisjoint(modules_in(key[1]))]:
                    del module.instances[key]

    def find(self, id_: ModuleId) -> Module | None:
        """A module whose imports may not have been checked yet."""
        if id_ not in self.modules:
            code = self._state.get(module_key(id_))
            if code is None:
                return None
            self.add(Module(code, _parse(code)))
        return self.modules[id_]

    def add(self, module: Module) -> None:
        """Cache a module that the attached state holds."""
        self.modules.setdefault(module.id, module)
        self._cached_weight += len(module.code) // 16

    def find_binary(self, id_: ModuleId) -> Binary | None:
        module = self.find(id_)
        return module.binary if module else None

    def module(self, id_: ModuleId) -> Module:
        module = self.find(id_)
        if module is None:
            raise Failure("LINKER_ERROR", f"the module {id_} is not published")
        if not module.is_linked:
            link(module.binary, self.find_binary)
            module.is_linked = True
        return module

    def function(self, module: Module, name: str, type_arguments: Signature = ()) -> Function:
        """For type arguments that verified code supplies. `checked_function` takes anyone's."""
        if function := module.instances.get((name, type_arguments)):
            return function
        declaration = module.declaration(name)
        if declaration is None:
            raise Failure("FUNCTION_RESOLUTION_FAILURE", f"{module.label} has no function {name}")
        for argument in type_arguments:
            self.types.check_size(argument)
        parameters, results = (
            tuple(self.types.layout(substitute(each, type_arguments)) for each in signature)
            for signature in (declaration.parameters, declaration.results)
        )
        function = Function(module, declaration, type_arguments, parameters, results)
        if declaration.code is None:
            cause = find_misdefined(declaration.parameters + declaration.results, self.module)
            function.native = unusable_native(cause) if cause else bind_native(module, declaration)
            function.type_layouts = tuple(map(self.types.layout, type_arguments))
        else:
            function.is_short = is_short(self, module, declaration)
        module.instances[name, type_arguments] = function
        self._cached_weight += 4
        return function

    def checked_function(self, module: Module, name: str, type_arguments: Signature = ()) -> Function:
        if declaration := module.declaration(name):
            self.types.check_arguments(f"{module.label}::{name}", declaration.type_parameters, type_arguments)
        return self.function(module, name, type_arguments)

    def body(self, function: Function) -> Body:
        if function.body is None:
            function.module.verify(function.declaration)
            function.body = lower(self, function)
            self._cached_weight += function.body.weight
        return function.body

    def reach(self, roots: Iterable[ModuleId], types: Sequence[Type] = ()) -> frozenset[Module]:
        """The modules that these can load. As on Aptos, those at reserved addresses do not count."""
        found: dict[ModuleId, Module] = {}
        pending, total_bytes = [*roots, *modules_in(types)], 0
        while pending:
            id_ = pending.pop()
            if id_ not in found and id_.address > limits.LAST_RESERVED_ADDRESS and (module := self.find(id_)):
                found[id_] = module
                total_bytes += len(module.code)
                check_dependencies(len(found), total_bytes)
                pending += module.dependencies
        return frozenset(found.values())


def check_dependencies(count: int, total_bytes: int) -> None:
    if count > limits.MAX_DEPENDENCIES or total_bytes > limits.MAX_DEPENDENCY_BYTES:
        raise Failure(
            "DEPENDENCY_LIMIT_REACHED",
            f"the code depends on more than {limits.MAX_DEPENDENCIES} modules, "
            f"or on more than {limits.MAX_DEPENDENCY_BYTES} bytes of them",
        )
