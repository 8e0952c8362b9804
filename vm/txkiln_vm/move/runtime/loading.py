"""Charges a transaction for the code that it uses as if none were cached: gas never depends on a cache."""

from txkiln_vm.errors import Failure
from txkiln_vm.move import limits
from txkiln_vm.move.runtime.functions import Function
from txkiln_vm.move.runtime.lowering import too_much_to_translate
from txkiln_vm.move.runtime.meter import Meter
from txkiln_vm.move.runtime.modules import Module
from txkiln_vm.move.runtime.program import Program, check_dependencies

_MODULE_BYTES_PER_WEIGHT = 32


class LoadingAccount:
    def __init__(self, program: Program, meter: Meter) -> None:
        self._program = program
        self._meter = meter
        self._prices = program.prices
        self._free_weight = self._prices["translation.free_weight"]
        self.is_counting = True  # off for unmetered work, where counting was a twentieth of an APT transfer
        self.functions: set[Function] = set()
        self._modules: set[Module] = set()
        self._module_bytes = self._instantiations = self._weight = 0

    def reset(self) -> None:
        self.functions.clear()
        self._modules.clear()
        self._module_bytes = self._instantiations = self._weight = 0

    def use_modules(self, modules: frozenset[Module]) -> None:
        if new := modules - self._modules:
            self._modules |= new
            size = 0
            for module in new:
                size += len(module.code)
            self._module_bytes += size
            check_dependencies(len(self._modules), self._module_bytes)
            prices = self._prices
            self._meter.charge(
                len(new) * prices["txn.dependency_per_module"] + size * prices["txn.dependency_per_byte"]
            )
            self.weigh(size // _MODULE_BYTES_PER_WEIGHT)

    def use_function(self, function: Function) -> None:
        if not self.is_counting or function in self.functions:
            return
        self.functions.add(function)
        if function.type_arguments:
            self._instantiations += 1
            if self._instantiations > limits.MAX_INSTANTIATIONS:
                raise Failure(
                    "TOO_MANY_INSTANTIATIONS",
                    f"the transaction calls more than {limits.MAX_INSTANTIATIONS} instantiations "
                    "of generic functions",
                )
        self.weigh((function.body or self._program.body(function)).weight)

    def weigh(self, weight: int) -> None:
        self._weight += weight
        if self._weight > self._free_weight:
            if self._weight > limits.MAX_TRANSLATION_WEIGHT:
                raise too_much_to_translate()
            charged = min(weight, self._weight - self._free_weight)
            self._meter.charge(charged * self._prices["translation.per_weight"])
