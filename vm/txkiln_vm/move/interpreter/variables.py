"""Locals, constants and references."""

from txkiln_vm.move.format.opcodes import Opcode
from txkiln_vm.move.interpreter.frame import Frame, instruction
from txkiln_vm.move.runtime.functions import Step
from txkiln_vm.move.values.layouts import Value


def _push_copy(frame: Frame, step: Step, value: Value) -> None:
    layout = step.outputs[0]
    if step.is_spared:
        frame.push(value)
    else:
        frame.push(frame.machine.meter.copy(layout, value) if layout.grows else layout.copy(value))


def drop_locals(frame: Frame, step: Step) -> None:
    for local in step.drops:
        if frame.locals[local] is not None:
            frame.machine.meter.drop(frame.body.locals[local], frame.locals[local])


@instruction(Opcode.POP)
def pop(frame: Frame, step: Step) -> None:
    frame.machine.meter.drop(step.inputs[0], frame.pop())


@instruction(Opcode.LD_CONST)
def load_constant(frame: Frame, step: Step) -> None:
    frame.push(step.constant if step.is_spared else step.subject.copy(step.constant))


@instruction(Opcode.COPY_LOC)
def copy_local(frame: Frame, step: Step) -> None:
    _push_copy(frame, step, frame.locals[step.operand])


@instruction(Opcode.MOVE_LOC)
def move_local(frame: Frame, step: Step) -> None:
    frame.push(frame.locals[step.operand])
    frame.locals[step.operand] = None


@instruction(Opcode.ST_LOC)
def store_local(frame: Frame, step: Step) -> None:
    drop_locals(frame, step)
    frame.locals[step.operand] = frame.pop()


@instruction(Opcode.IMM_BORROW_LOC, Opcode.MUT_BORROW_LOC)
def borrow_local(frame: Frame, step: Step) -> None:
    frame.push_reference(step.outputs[0], frame.locals, step.operand)


@instruction(Opcode.FREEZE_REF)
def freeze_reference(frame: Frame, step: Step) -> None:
    frame.push(frame.pop_referenced(step.inputs[0]))


@instruction(Opcode.READ_REF)
def read_reference(frame: Frame, step: Step) -> None:
    _push_copy(frame, step, frame.pop_referenced(step.inputs[0]))


@instruction(Opcode.WRITE_REF)
def write_reference(frame: Frame, step: Step) -> None:
    reference, value = frame.pop(), frame.pop()
    if step.inputs[1].is_pair:
        container, index = reference
        container[index] = value
    elif step.inputs[0].grows or step.inputs[0].is_large:
        frame.machine.meter.overwrite(step.inputs[0], reference, value)
    else:
        reference[:] = value
