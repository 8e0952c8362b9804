"""Runs the passes that turn one function into Python source."""

from typing import TYPE_CHECKING

from txkiln_vm.move.compiler.calls import UNPACKED_DEPTH
from txkiln_vm.move.compiler.dispatch import Dispatch
from txkiln_vm.move.compiler.frame import Frame, Translation
from txkiln_vm.move.compiler.ranges import Assignments, Range
from txkiln_vm.move.compiler.source import Site, TooTangled
from txkiln_vm.move.compiler.structure import Structure
from txkiln_vm.move.compiler.variables import set_up_locals
from txkiln_vm.move.runtime.failures import Trap
from txkiln_vm.move.runtime.functions import Function
from txkiln_vm.move.values.layouts import Kind

if TYPE_CHECKING:
    from txkiln_vm.move.runtime.machine import Machine

_INLINE_ALLOWANCE = 600
_MAX_WEIGHT_TO_REFINE = 2000


def parameter_names(function: Function, guarded: bool) -> list[str]:
    return [
        *(["frames", "height"] if guarded else ["depth"]),
        *(f"l0_{at}" for at in range(len(function.parameters))),
    ]


def translate(machine: "Machine", function: Function, guarded: bool) -> Translation:
    """A pass starts over if it needs boxes or the dispatch loop, or has learnt ranges for its loops."""
    body = machine.program.body(function)
    has_loops = any(each <= block.index for block in body.blocks for each in block.successors)
    refine = has_loops and body.weight <= _MAX_WEIGHT_TO_REFINE
    budget = -1 if guarded else min(_INLINE_ALLOWANCE, 8 * body.weight)
    boxed: frozenset[tuple[int, int]] = frozenset()
    earlier: dict[str, Assignments] = {}
    writer: type[Structure | Dispatch] = Structure
    while True:
        translation = Translation(machine, guarded, budget, boxed, earlier)
        frame = Frame(translation, function)
        _write_entry(frame)
        try:
            writer(frame).write()
        except TooTangled:
            if writer is Dispatch:
                raise
            writer, refine, earlier = Dispatch, False, {}
            continue
        if translation.escaped:
            boxed |= translation.escaped
        elif refine:
            earlier, refine = translation.assignments, False
        else:
            return translation


def _write_entry(frame: Frame) -> None:
    """The runner supplies the globals that the first line uses. A failure there belongs to the caller."""
    function, source = frame.function, frame.source
    source.use("Trap", Trap)
    if not frame.translation.guarded:
        arguments = ", ".join(parameter_names(function, guarded=False)[1:])
        source.add(
            f"if depth > limit and is_too_deep(depth): return guarded({UNPACKED_DEPTH}, {arguments})", Site()
        )
    elif not function.is_short:
        loading, name = frame.machine.loading, source.constant(function)
        used, use = source.constant(loading.functions), source.use("use", loading.use_function)
        source.add(f"if {name} not in {used}: {use}({name})", Site())
    frame.step = frame.body.blocks[0].steps[0]
    for local, layout in enumerate(function.parameters):
        name = frame.local_name(local)
        if layout.is_pair:
            frame.emit(f"{name}, {name}_ = {name}")
        elif frame.is_boxed(local):
            frame.emit(f"{name} = [{name}]")
        elif layout.kind is Kind.INTEGER:
            frame.translation.facts[name] = Range.of(layout.integer)
    set_up_locals(frame)
