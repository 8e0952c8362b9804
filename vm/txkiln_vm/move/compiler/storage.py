"""Translates global storage. A resource that is already loaded is one dictionary lookup away."""

from txkiln_vm.move.compiler.frame import Frame, translates
from txkiln_vm.move.format.opcodes import Opcode
from txkiln_vm.move.runtime.functions import Step
from txkiln_vm.move.runtime.resources import shelf_of


def _call(frame: Frame, step: Step, method: str, *arguments: str) -> str:
    source = frame.source
    if frame.translation.guarded:
        check = source.use("check_access", frame.machine.calls.check_access)
        frame.emit(f"{check}({source.constant(frame.function.module)}, {source.constant(step.subject)})")
    name = source.use(method, getattr(frame.machine.resources, method))
    return (
        f"{name}({source.constant(shelf_of(step.subject))}, {', '.join(arguments)}, {frame.translation.owed})"
    )


def _look_up(frame: Frame, step: Step, method: str, changed: bool = False) -> str:
    """A resource is never an empty list, so `or` finds the misses."""
    address, shelf = frame.simple(frame.pop()).text, shelf_of(step.subject)
    known = frame.source.constant(shelf.changed if changed else shelf.values)
    return f"({known}.get({address}) or {_call(frame, step, method, address)})"


@translates(Opcode.EXISTS)
def exists(frame: Frame, step: Step) -> None:
    frame.push(frame.compute(_look_up(frame, step, "load") + " is not None"), step.outputs[0])


@translates(Opcode.IMM_BORROW_GLOBAL)
def borrow_global(frame: Frame, step: Step) -> None:
    frame.receive(_look_up(frame, step, "borrow"))


@translates(Opcode.MUT_BORROW_GLOBAL)
def borrow_global_mutably(frame: Frame, step: Step) -> None:
    frame.receive(_look_up(frame, step, "borrow_mutable", changed=True))


@translates(Opcode.MOVE_FROM)
def move_from(frame: Frame, step: Step) -> None:
    frame.receive(_call(frame, step, "move_from", frame.pop().text))


@translates(Opcode.MOVE_TO)
def move_to(frame: Frame, step: Step) -> None:
    value, signer = frame.pop(), frame.pop_referenced()
    frame.receive(_call(frame, step, "move_to", f"{signer.text}[0]", value.text))
