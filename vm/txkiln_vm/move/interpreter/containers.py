"""Structs, enums and vectors."""

from txkiln_vm.move.format.opcodes import Opcode
from txkiln_vm.move.interpreter.frame import Frame, instruction
from txkiln_vm.move.runtime.failures import Trap
from txkiln_vm.move.runtime.functions import Step
from txkiln_vm.move.values.layouts import Kind, Value


def _pop_variant(frame: Frame, step: Step) -> Value:
    value = frame.pop()
    if value[0] not in step.variants:
        raise Trap
    return value


@instruction(Opcode.PACK, Opcode.PACK_VARIANT)
def pack(frame: Frame, step: Step) -> None:
    frame.push([*step.variants, *frame.pop_many(len(step.inputs))])


@instruction(Opcode.UNPACK)
def unpack(frame: Frame, _step: Step) -> None:
    frame.stack.extend(frame.pop())


@instruction(Opcode.UNPACK_VARIANT)
def unpack_variant(frame: Frame, step: Step) -> None:
    frame.stack.extend(_pop_variant(frame, step)[1:])


@instruction(Opcode.TEST_VARIANT)
def is_variant(frame: Frame, step: Step) -> None:
    frame.push(frame.pop()[0] in step.variants)


@instruction(Opcode.IMM_BORROW_FIELD, Opcode.MUT_BORROW_FIELD)
def borrow_field(frame: Frame, step: Step) -> None:
    frame.push_reference(step.outputs[0], frame.pop(), step.operand)


@instruction(Opcode.IMM_BORROW_VARIANT_FIELD, Opcode.MUT_BORROW_VARIANT_FIELD)
def borrow_variant_field(frame: Frame, step: Step) -> None:
    frame.push_reference(step.outputs[0], _pop_variant(frame, step), step.operand)


@instruction(Opcode.VEC_PACK)
def pack_vector(frame: Frame, step: Step) -> None:
    items = frame.pop_many(len(step.inputs))
    frame.push(bytearray(items) if step.subject.kind is Kind.BYTES else items)


@instruction(Opcode.VEC_UNPACK)
def unpack_vector(frame: Frame, step: Step) -> None:
    items = frame.pop()
    if len(items) != len(step.outputs):
        raise Trap
    frame.stack.extend(items)


@instruction(Opcode.VEC_LEN)
def length(frame: Frame, _step: Step) -> None:
    frame.push(len(frame.pop()))


@instruction(Opcode.VEC_IMM_BORROW, Opcode.VEC_MUT_BORROW)
def borrow_element(frame: Frame, step: Step) -> None:
    index, items = frame.pop(), frame.pop()
    frame.push_reference(step.outputs[0], items, index)


@instruction(Opcode.VEC_PUSH_BACK)
def push_back(frame: Frame, _step: Step) -> None:
    item, items = frame.pop(), frame.pop()
    items.append(item)


@instruction(Opcode.VEC_POP_BACK)
def pop_back(frame: Frame, _step: Step) -> None:
    frame.push(frame.pop().pop())


@instruction(Opcode.VEC_SWAP)
def swap(frame: Frame, _step: Step) -> None:
    items, first, second = frame.pop_many(3)
    items[first], items[second] = items[second], items[first]
