"""Global storage."""

from txkiln_vm.addresses import Address
from txkiln_vm.move.format.opcodes import Opcode
from txkiln_vm.move.interpreter.frame import Frame, instruction
from txkiln_vm.move.runtime.functions import Step
from txkiln_vm.move.runtime.resources import Shelf, shelf_of


def _open(frame: Frame, step: Step, address: Address, write: bool) -> tuple[Shelf, Address]:
    frame.machine.calls.check_access(frame.function.module, step.subject)
    if tracer := frame.interpreter.tracer:
        tracer.access((address, step.subject.name, b""), write)
    return shelf_of(step.subject), address


@instruction(Opcode.EXISTS)
def exists(frame: Frame, step: Step) -> None:
    frame.push(frame.machine.resources.load(*_open(frame, step, frame.pop(), write=False)) is not None)


@instruction(Opcode.IMM_BORROW_GLOBAL)
def borrow_global(frame: Frame, step: Step) -> None:
    frame.push(frame.machine.resources.borrow(*_open(frame, step, frame.pop(), write=False)))


@instruction(Opcode.MUT_BORROW_GLOBAL)
def borrow_global_mutably(frame: Frame, step: Step) -> None:
    frame.push(frame.machine.resources.borrow_mutable(*_open(frame, step, frame.pop(), write=True)))


@instruction(Opcode.MOVE_FROM)
def move_from(frame: Frame, step: Step) -> None:
    frame.push(frame.machine.resources.move_from(*_open(frame, step, frame.pop(), write=True)))


@instruction(Opcode.MOVE_TO)
def move_to(frame: Frame, step: Step) -> None:
    value, signer = frame.pop(), frame.pop_referenced(step.inputs[0])
    frame.machine.resources.move_to(*_open(frame, step, signer[0], write=True), value)
