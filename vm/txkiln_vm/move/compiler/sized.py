"""Copies, comparisons and drops of containers, whose gas and memory depend on the value's size.

These do what `Meter` does for the interpreter. They are written out, since for a short string the
calls would cost five times as much as the work.
"""

from txkiln_vm.errors import OutOfGas
from txkiln_vm.move.compiler.frame import Frame
from txkiln_vm.move.compiler.operands import Operand, expression
from txkiln_vm.move.runtime.failures import out_of_memory
from txkiln_vm.move.values.layouts import SMALL_GROWTH, Layout
from txkiln_vm.move.values.walks import WalkWriter


def _walks(frame: Frame) -> WalkWriter:
    return WalkWriter(frame.source.constant)


def _charge(frame: Frame, count: str, price: str = "value.per_size") -> None:
    frame.emit(f"gas -= {count} * {frame.machine.prices[price]}")
    frame.emit(f"if gas < {frame.translation.owed}.0: raise {frame.source.use('OutOfGas', OutOfGas)}")


def allocate(frame: Frame, size: int | str) -> None:
    """A negative size gives memory back."""
    if size:
        frame.source.uses_memory = True
        frame.emit(f"memory -= {float(size) if isinstance(size, int) else size}")
    if isinstance(size, str) or size > 0:
        frame.emit(f"if memory < 0.0: raise {frame.source.use('out_of_memory', out_of_memory)}()")


def paid_copy(frame: Frame, layout: Layout, operand: Operand) -> Operand:
    """A copy whose gas and memory have been taken."""
    if not layout.is_container:
        return operand
    operand = operand if layout.is_flat else frame.simple(operand)
    return expression(_walks(frame).copy(layout, operand.text), [operand], reads_heap=True)


def copy(frame: Frame, layout: Layout, operand: Operand) -> Operand:
    if not layout.grows:
        return paid_copy(frame, layout, operand)
    operand = frame.simple(operand)
    frame.emit(f"size = {_walks(frame).growth(layout, operand.text)}")
    _charge(frame, "size")
    allocate(frame, "size")
    return frame.compute(_walks(frame).copy(layout, operand.text))


def drop(frame: Frame, layout: Layout, operand: Operand, may_be_none: bool = False) -> None:
    if not layout.needs_drop:
        return
    name = frame.simple(operand).text
    frame.before_heap_write()
    frame.source.uses_memory = True
    freed = f"{frame.source.constant(layout.release)}({name})"
    if not layout.is_large:
        freed = f"size if (size := {_walks(frame).growth(layout, name)}) <= {SMALL_GROWTH} else {freed}"
    frame.emit(f"if {name} is not None: " * may_be_none + f"memory += {freed}")


def overwrite(frame: Frame, layout: Layout, target: Operand, value: Operand) -> None:
    target, value = frame.simple(target), frame.simple(value)
    _charge(frame, f"{frame.source.use('len', len)}({value.text})", "value.overwrite.per_element")
    drop(frame, layout, target)
    frame.emit(f"{target.text}[:] = {value.text}; {value.text}.clear()")


def compare(frame: Frame, layout: Layout, relation: str, operands: list[Operand]) -> Operand:
    left, right = operands = list(map(frame.simple, operands))
    if layout.grows:
        _charge(frame, f"({' + '.join(_walks(frame).growth(layout, each.text) for each in operands)})")
    result = expression(f"({left.text} {relation} {right.text})", operands, reads_heap=True)
    if frame.step.consumes:
        result = frame.simple(result)
    for position in frame.step.consumes:
        drop(frame, layout, operands[position])
    return result
