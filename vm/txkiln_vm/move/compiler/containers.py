"""Translates structs, enums and vectors. Python's own IndexError is the bounds check."""

from txkiln_vm.move.compiler.frame import Frame, translates
from txkiln_vm.move.compiler.operands import Operand, element, expression
from txkiln_vm.move.compiler.ranges import MAX_ADDITIONS, Range
from txkiln_vm.move.format.opcodes import Opcode
from txkiln_vm.move.runtime.functions import Step
from txkiln_vm.move.values.layouts import SMALL_VALUE_PARTS, Kind

_LENGTHS = Range(0, MAX_ADDITIONS)  # an element costs more to make than an addition does


def _pop_variant(frame: Frame, step: Step) -> Operand:
    accepted = set(step.variants)
    if len(accepted) == len(step.subject.shapes):
        return frame.pop()
    value = frame.simple(frame.pop())
    test = (
        f"!= {step.variants[0]}"
        if len(accepted) == 1
        else f"not in {frame.source.constant(frozenset(accepted))}"
    )
    frame.emit(f"if {value.text}[0] {test}: raise Trap")
    return value


def _push_parts(frame: Frame, step: Step, container: Operand, skipped: int = 0) -> None:
    is_large = sum(each.parts for each in step.outputs) >= SMALL_VALUE_PARTS
    container = frame.simple(container) if is_large else container
    names = frame.temporaries(len(step.outputs))
    if names:
        frame.emit(f"{', '.join(['_'] * skipped + names)}, = {container.text}")
    if is_large:
        frame.before_heap_write()
        frame.emit(f"{container.text}.clear()")
    for name, layout in zip(names, step.outputs, strict=True):
        frame.push_named(name, layout)


@translates(Opcode.PACK, Opcode.PACK_VARIANT, Opcode.VEC_PACK)
def pack(frame: Frame, step: Step) -> None:
    parts = frame.pop_many(len(step.inputs))
    text = f"[{', '.join([*map(str, step.variants), *(part.text for part in parts)])}]"
    if step.subject.kind is Kind.BYTES:
        text = f"{frame.source.use('bytearray', bytearray)}({text if parts else ''})"
    frame.push(expression(text, parts), step.subject)


@translates(Opcode.UNPACK)
def unpack(frame: Frame, step: Step) -> None:
    _push_parts(frame, step, frame.pop())


@translates(Opcode.UNPACK_VARIANT)
def unpack_variant(frame: Frame, step: Step) -> None:
    _push_parts(frame, step, _pop_variant(frame, step), skipped=1)


@translates(Opcode.TEST_VARIANT)
def is_variant(frame: Frame, step: Step) -> None:
    value = frame.pop()
    frame.push(
        expression(f"({value.text}[0] == {step.variants[0]})", [value], reads_heap=True), step.outputs[0]
    )


@translates(Opcode.IMM_BORROW_FIELD, Opcode.MUT_BORROW_FIELD)
def borrow_field(frame: Frame, step: Step) -> None:
    frame.push(element(frame.pop(), step.operand, step.outputs[0].is_pair), step.outputs[0])


@translates(Opcode.IMM_BORROW_VARIANT_FIELD, Opcode.MUT_BORROW_VARIANT_FIELD)
def borrow_variant_field(frame: Frame, step: Step) -> None:
    frame.push(element(_pop_variant(frame, step), step.operand, step.outputs[0].is_pair), step.outputs[0])


@translates(Opcode.VEC_UNPACK)
def unpack_vector(frame: Frame, step: Step) -> None:
    items = frame.simple(frame.pop())
    frame.emit(f"if {frame.source.use('len', len)}({items.text}) != {len(step.outputs)}: raise Trap")
    _push_parts(frame, step, items)


@translates(Opcode.VEC_LEN)
def length(frame: Frame, step: Step) -> None:
    items = frame.pop()
    text = f"{frame.source.use('len', len)}({items.text})"
    frame.push(expression(text, [items], _LENGTHS, reads_heap=True), step.outputs[0])


@translates(Opcode.VEC_IMM_BORROW, Opcode.VEC_MUT_BORROW)
def borrow_element(frame: Frame, step: Step) -> None:
    index, items = frame.pop(), frame.pop()
    if step.outputs[0].is_pair:
        index, items = frame.simple(index), frame.simple(items)
        frame.emit(f"{items.text}[{index.text}]")
        reference = Operand(items.text, items.names | index.names, place=index.text)
    else:
        reference = frame.compute(f"{items.text}[{index.text}]")
    frame.push(reference, step.outputs[0])


@translates(Opcode.VEC_PUSH_BACK)
def push_back(frame: Frame, _step: Step) -> None:
    item, items = frame.pop(), frame.pop()
    frame.before_heap_write()
    frame.emit(f"{items.text}.append({item.text})")


@translates(Opcode.VEC_POP_BACK)
def pop_back(frame: Frame, step: Step) -> None:
    items = frame.pop()
    frame.before_heap_write()
    frame.push(frame.compute(f"{items.text}.pop()"), step.outputs[0])


@translates(Opcode.VEC_SWAP)
def swap(frame: Frame, _step: Step) -> None:
    items, *indices = (frame.simple(each).text for each in frame.pop_many(3))
    frame.before_heap_write()
    first, second = (f"{items}[{index}]" for index in indices)
    frame.emit(f"{first}, {second} = {second}, {first}")
