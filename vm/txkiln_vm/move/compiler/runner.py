"""Links translations to each other as they are first called, and finds where in Move a failure arose."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

from txkiln_vm.errors import Failure
from txkiln_vm.move.compiler.calls import FRAME_BITS
from txkiln_vm.move.compiler.source import SITES, Site
from txkiln_vm.move.compiler.translate import parameter_names, translate
from txkiln_vm.move.format.opcodes import Opcode
from txkiln_vm.move.limits import MAX_CALL_DEPTH, MAX_OPERAND_STACK
from txkiln_vm.move.runtime.failures import TRAPS, explain
from txkiln_vm.move.runtime.functions import Function
from txkiln_vm.move.values.layouts import Value

if TYPE_CHECKING:
    from txkiln_vm.move.runtime.machine import Machine

_UNUSED = -2  # a limit that every depth exceeds, and that no function has


class CompiledRunner:
    def __init__(self, machine: "Machine") -> None:
        self._machine = machine
        self._cells = {"gas": machine.meter.gas, "memory": machine.meter.memory}
        self._used: list[dict[str, Any]] = []

    def start(self, function: Function, arguments: Sequence[Value]) -> Value:
        try:
            return (function.translations.get(False) or self.translation(function, False))(0, *arguments)
        except (Failure, *TRAPS) as error:
            raise self._locate(error) from None

    def resume(self, function: Function, arguments: Sequence[Value], frames: int, height: int) -> Value:
        return (function.translations.get(True) or self.translation(function, True))(
            frames, height, *arguments
        )

    def reset(self) -> None:
        for namespace in self._used:
            namespace["limit"] = _UNUSED
        self._used.clear()

    def translation(self, function: Function, guarded: bool) -> Callable[..., Value]:
        if guarded not in function.translations:
            written = translate(self._machine, function, guarded)
            namespace = written.source.namespace
            for callee, name in written.callees.items():
                namespace[name] = callee.translations.get(guarded) or self._stub(
                    namespace, name, callee, guarded
                )
            if not guarded:
                self._add_entry_test(namespace, function, written.headroom)
            function.translations[guarded] = written.source.build(
                parameter_names(function, guarded), self._cells
            )
        return function.translations[guarded]

    def _stub(
        self, namespace: dict[str, Any], name: str, callee: Function, guarded: bool
    ) -> Callable[..., Value]:
        def first_call(*arguments: Value) -> Value:
            if not callee.is_short:
                self._machine.loading.use_function(callee)  # paid for before the work is done
            translated = namespace[name] = self.translation(callee, guarded)
            return translated(*arguments)

        return first_call

    def _add_entry_test(self, namespace: dict[str, Any], function: Function, headroom: int) -> None:
        """The test for depth also catches each transaction's first call, at no cost to later ones."""
        limit = (min(MAX_CALL_DEPTH, MAX_OPERAND_STACK) - headroom << FRAME_BITS) - 1
        use_function, used = self._machine.loading.use_function, self._used

        def is_too_deep(depth: int) -> bool:
            if namespace["limit"] != limit:
                use_function(function)
                namespace["limit"] = limit
                used.append(namespace)
            return depth > limit

        namespace["limit"] = limit if function.is_short else _UNUSED
        namespace["is_too_deep"] = (lambda _depth: True) if function.is_short else is_too_deep
        namespace["guarded"] = self._stub(namespace, "guarded", function, True)

    def _locate(self, error: Exception) -> Exception:
        """Read the Move stack off Python's traceback, and take the gas that its frames still owed."""
        sites: list[Site] = []
        traceback = error.__traceback__
        while traceback:
            if table := traceback.tb_frame.f_globals.get(SITES):
                sites.append(table[traceback.tb_lineno])
            traceback = traceback.tb_next
        places = [place for site in reversed(sites) for place in site.places]
        if not isinstance(error, Failure):
            if not places or places[0][1].opcode in (Opcode.CALL, Opcode.CALL_CLOSURE):
                return error  # not the contract's doing, so a fault of ours
            error = explain(places[0][1], error)
        self._machine.meter.gas.cell_contents -= sum(site.owed for site in sites)
        error.stack += tuple(function.location(step.offset) for function, step in places)
        return error
