"""Translates locals, constants and references.

A mutable reference to a scalar local is just the variable, as long as it is used up within the
expression or by an inlined callee. Otherwise the local is boxed in a list of one.
"""

from txkiln_vm.move.compiler import sized
from txkiln_vm.move.compiler.frame import Frame, pair_in, translates
from txkiln_vm.move.compiler.operands import Operand, element, literal, variable
from txkiln_vm.move.format.opcodes import Opcode
from txkiln_vm.move.runtime.functions import Step
from txkiln_vm.move.values.layouts import Kind


def _local(frame: Frame, local: int) -> Operand:
    name = frame.local_name(local)
    if bound := frame.bound.get(local):
        known = frame.translation.facts.get(bound.text)
        return bound._replace(range=known.within(bound.range)) if known and bound.range else bound
    if frame.is_boxed(local):
        return element(variable(name), 0, as_pair=False)
    return pair_in(name) if frame.body.locals[local].is_pair else frame.read(name)


def _push_copy(frame: Frame, step: Step, operand: Operand) -> None:
    frame.push(operand if step.is_spared else sized.copy(frame, step.outputs[0], operand), step.outputs[0])


def drop_locals(frame: Frame, step: Step) -> None:
    for local in step.drops:
        sized.drop(frame, frame.body.locals[local], variable(frame.local_name(local)), may_be_none=True)


def store(frame: Frame, local: int, operand: Operand) -> None:
    name = frame.local_name(local)
    if frame.body.locals[local].is_pair:
        container, index = frame.pair_parts(operand)
        frame.before_assigning(name)
        frame.emit(f"{name}, {name}_ = {container}, {index}")
    elif frame.is_boxed(local):
        frame.assign(name, Operand(f"[{operand.text}]"))
    else:
        frame.assign(name, operand)


def set_up_locals(frame: Frame) -> None:
    sized.allocate(frame, frame.body.memory)
    if empty := [local for local in sorted(frame.body.tracked) if local >= len(frame.function.parameters)]:
        frame.emit(" = ".join([*map(frame.local_name, empty), "None"]))


@translates(Opcode.NOP)
def nothing(_frame: Frame, _step: Step) -> None:
    pass


@translates(Opcode.POP)
def pop(frame: Frame, step: Step) -> None:
    sized.drop(frame, step.inputs[0], frame.pop())


@translates(Opcode.LD_CONST)
def load_constant(frame: Frame, step: Step) -> None:
    layout = step.subject
    if layout.is_container:
        operand = Operand(frame.source.constant(step.constant))
        if not step.is_spared:
            operand = frame.compute(sized.paid_copy(frame, layout, operand).text)
    else:
        operand = literal(step.constant) if layout.kind is Kind.INTEGER else Operand(repr(step.constant))
    frame.push(operand, layout)


@translates(Opcode.COPY_LOC)
def copy_local(frame: Frame, step: Step) -> None:
    _push_copy(frame, step, _local(frame, step.operand))


@translates(Opcode.MOVE_LOC)
def move_local(frame: Frame, step: Step) -> None:
    frame.push(_local(frame, step.operand), step.subject)
    if step.operand in frame.body.tracked:
        frame.assign(frame.local_name(step.operand), Operand("None"))


@translates(Opcode.ST_LOC)
def store_local(frame: Frame, step: Step) -> None:
    operand = frame.simple(frame.pop()) if step.drops else frame.pop()
    drop_locals(frame, step)
    store(frame, step.operand, operand)


@translates(Opcode.IMM_BORROW_LOC, Opcode.MUT_BORROW_LOC)
def borrow_local(frame: Frame, step: Step) -> None:
    name = frame.local_name(step.operand)
    if not step.outputs[0].is_pair:
        reference = _local(frame, step.operand)
    elif frame.is_boxed(step.operand):
        reference = element(variable(name), 0, as_pair=True)
    else:
        reference = Operand(name, local=frame.local_key(step.operand))
    frame.push(reference, step.outputs[0])


@translates(Opcode.FREEZE_REF)
def freeze_reference(frame: Frame, step: Step) -> None:
    frame.push(frame.pop_referenced(), step.outputs[0])


@translates(Opcode.READ_REF)
def read_reference(frame: Frame, step: Step) -> None:
    _push_copy(frame, step, frame.pop_referenced())


@translates(Opcode.WRITE_REF)
def write_reference(frame: Frame, step: Step) -> None:
    reference, value, layout = frame.pop(), frame.pop(), step.inputs[0]
    if reference.local:
        frame.assign(reference.text, value)
        return
    frame.before_heap_write()
    if layout.is_container and (layout.grows or layout.is_large):
        sized.overwrite(frame, layout, reference, value)
    else:
        frame.emit(f"{reference.text}[{reference.place or ':'}] = {value.text}")
