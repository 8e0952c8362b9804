"""Copies, comparisons and drops of containers, whose gas and memory depend on the value's size.

These do what `Meter` does for the interpreter. They are written out, since for a short string the
calls would cost five times as much as the work.
"""

from txkiln_vm.errors import OutOfGas
from txkiln_vm.move.compiler.frame import Frame
from txkiln_vm.move.compiler.operands import Operand, expression
from txkiln_vm.move.runtime.failures import out_of_memory
from txkiln_vm.move.values.layouts import Kind, Layout

_MAX_WRITTEN_OUT_NODES = 8


def _is_written_out(layout: Layout) -> bool:
    return layout.kind is Kind.STRUCT and layout.nodes <= _MAX_WRITTEN_OUT_NODES


def _growing_parts(layout: Layout, text: str) -> list[tuple[Layout, str]]:
    if not _is_written_out(layout):
        return [(layout, text)] if layout.grows else []
    fields = enumerate(layout.shapes[0].fields)
    return [part for at, field in fields for part in _growing_parts(field, f"{text}[{at}]")]


def _is_plain_vector(layout: Layout) -> bool:
    return layout.kind in (Kind.BYTES, Kind.VECTOR) and not layout.element.grows


def _growth_text(frame: Frame, layout: Layout, *values: str) -> str:
    terms = []
    for part, text in (each for value in values for each in _growing_parts(layout, value)):
        if not _is_plain_vector(part):
            terms.append(f"{frame.source.constant(part.growth)}({text})")
        else:
            scale = "" if part.kind is Kind.BYTES else f" * {part.element.size}"
            terms.append(f"{frame.source.use('len', len)}({text}){scale}")
    return " + ".join(terms)


def _charge(frame: Frame, size: str) -> None:
    frame.emit(f"gas -= {size} * {frame.machine.prices['value.per_size']}")
    frame.emit(f"if gas < {frame.translation.owed}.0: raise {frame.source.use('OutOfGas', OutOfGas)}")


def allocate(frame: Frame, size: str) -> None:
    frame.source.uses_memory = True
    frame.emit(f"memory -= {size}")
    frame.emit(f"if memory < 0.0: raise {frame.source.use('out_of_memory', out_of_memory)}()")


def _copy_text(frame: Frame, layout: Layout, text: str) -> str:
    if not layout.is_container:
        return text
    if layout.is_flat:
        return f"{text}.copy()"
    if not _is_written_out(layout):
        return f"{frame.source.constant(layout.copy)}({text})"
    fields = enumerate(layout.shapes[0].fields)
    return f"[{', '.join(_copy_text(frame, field, f'{text}[{at}]') for at, field in fields)}]"


def paid_copy(frame: Frame, layout: Layout, operand: Operand) -> Operand:
    """A copy whose gas and memory have been taken."""
    if not layout.is_container:
        return operand
    operand = operand if layout.is_flat else frame.simple(operand)
    return expression(_copy_text(frame, layout, operand.text), [operand], reads_heap=True)


def copy(frame: Frame, layout: Layout, operand: Operand) -> Operand:
    if not layout.grows:
        return paid_copy(frame, layout, operand)
    operand = frame.simple(operand)
    frame.emit(f"size = {_growth_text(frame, layout, operand.text)}")
    _charge(frame, "size")
    allocate(frame, "size")
    return frame.compute(_copy_text(frame, layout, operand.text))


def drop_text(frame: Frame, layout: Layout, name: str) -> str:
    """One line that empties the value in a variable, and gives its memory back."""
    frame.before_heap_write()
    frame.source.uses_memory = True
    statements = [
        f"memory += {_growth_text(frame, part, text)}; {text}.clear()"
        if _is_plain_vector(part)
        else f"memory += {frame.source.constant(part.release)}({text})"
        for part, text in _growing_parts(layout, name)
    ]
    return "; ".join(statements)


def compare(
    frame: Frame, layout: Layout, left: Operand, relation: str, right: Operand, are_dropped: bool
) -> Operand:
    left, right = frame.simple(left), frame.simple(right)
    _charge(frame, f"({_growth_text(frame, layout, left.text, right.text)})")
    result = expression(f"({left.text} {relation} {right.text})", (left, right), reads_heap=True)
    if are_dropped:
        result = frame.simple(result)
        frame.emit(f"{drop_text(frame, layout, left.text)}; {drop_text(frame, layout, right.text)}")
    return result
