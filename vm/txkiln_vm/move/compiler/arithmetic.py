"""Translates integers, booleans and comparisons."""

from txkiln_vm.move.compiler import sized
from txkiln_vm.move.compiler.frame import Frame, translates
from txkiln_vm.move.compiler.operands import Operand, expression, literal
from txkiln_vm.move.compiler.ranges import OPPOSITES, Range
from txkiln_vm.move.format.opcodes import CASTS, LOADS, Opcode
from txkiln_vm.move.runtime.arithmetic import divide_toward_zero, remainder_toward_zero
from txkiln_vm.move.runtime.functions import Step
from txkiln_vm.move.runtime.pricing import compared

_RELATIONS = {
    Opcode.LT: "<",
    Opcode.GT: ">",
    Opcode.LE: "<=",
    Opcode.GE: ">=",
    Opcode.EQ: "==",
    Opcode.NEQ: "!=",
}


def _pop_integer(frame: Frame) -> tuple[Operand, Range]:
    operand = frame.pop()
    assert operand.range is not None
    return operand, operand.range


def _checked(frame: Frame, step: Step, result: Operand) -> Operand:
    """Test only those ends of the type that the result's range reaches past."""
    allowed, found = Range.of(step.outputs[0].integer), result.range
    assert found is not None
    if found.low >= allowed.low and found.high <= allowed.high:
        return result
    if not result.is_simple:
        result = frame.compute(result.text)
    tests = [f"{result.text} < {allowed.low}"] * (found.low < allowed.low)
    tests += [f"{result.text} > {allowed.high}"] * (found.high > allowed.high)
    frame.emit(f"if {' or '.join(tests)}: raise Trap")
    return result._replace(range=found.within(allowed))


def _infix(symbol: str, left: Operand, right: Operand, range_: Range | None = None) -> Operand:
    return expression(f"({left.text} {symbol} {right.text})", (left, right), range_)


@translates(*LOADS)
def load_integer(frame: Frame, step: Step) -> None:
    frame.push(literal(step.operand), step.outputs[0])


@translates(Opcode.LD_TRUE, Opcode.LD_FALSE)
def load_boolean(frame: Frame, step: Step) -> None:
    frame.push(Operand(str(step.opcode is Opcode.LD_TRUE)), step.outputs[0])


@translates(Opcode.ADD)
def add(frame: Frame, step: Step) -> None:
    (right, b), (left, a) = _pop_integer(frame), _pop_integer(frame)
    total = _checked(frame, step, _infix("+", left, right, Range(a.low + b.low, a.high + b.high)))
    counts = (left.text, b.high) if left.is_simple and b.low >= 0 else None
    frame.push(total._replace(counts=counts), step.outputs[0])


@translates(Opcode.SUB)
def subtract(frame: Frame, step: Step) -> None:
    (right, b), (left, a) = _pop_integer(frame), _pop_integer(frame)
    frame.push(
        _checked(frame, step, _infix("-", left, right, Range(a.low - b.high, a.high - b.low))),
        step.outputs[0],
    )


@translates(Opcode.MUL)
def multiply(frame: Frame, step: Step) -> None:
    (right, b), (left, a) = _pop_integer(frame), _pop_integer(frame)
    product = _infix("*", left, right, Range.around(*(x * y for x in a for y in b)))
    frame.push(_checked(frame, step, product), step.outputs[0])


@translates(Opcode.DIV, Opcode.MOD)
def divide(frame: Frame, step: Step) -> None:
    (right, b), (left, a) = _pop_integer(frame), _pop_integer(frame)
    is_division = step.opcode is Opcode.DIV
    if a.low < 0 or b.low < 0:
        frame.push(_checked(frame, step, _divide_signed(frame, step, left, right, a)), step.outputs[0])
        return
    if is_division:
        range_ = Range(a.low // max(b.high, 1), a.high // max(b.low, 1))
    else:
        range_ = Range(0, max(0, min(a.high, b.high - 1)))
    if b.low == 0:
        result = frame.compute(f"{left.text} {'//' if is_division else '%'} {right.text}", range_)
    elif b.low == b.high and b.low.bit_count() == 1:  # CPython's long division is several times slower
        amount = literal(b.low.bit_length() - 1 if is_division else b.low - 1)
        result = _infix(">>" if is_division else "&", left, amount, range_)
    else:
        result = _infix("//" if is_division else "%", left, right, range_)
    frame.push(result, step.outputs[0])


def _divide_signed(frame: Frame, step: Step, left: Operand, right: Operand, dividend: Range) -> Operand:
    size, kind = max(map(abs, dividend)), step.outputs[0].integer
    if step.opcode is Opcode.DIV:
        name = frame.source.use("divide", divide_toward_zero)
        return frame.compute(f"{name}({left.text}, {right.text})", Range(-size, size))
    name = frame.source.use("remainder", remainder_toward_zero)
    return frame.compute(f"{name}({left.text}, {right.text}, {kind.minimum})", Range.around(0, *dividend))


@translates(Opcode.NEGATE)
def negate(frame: Frame, step: Step) -> None:
    operand, a = _pop_integer(frame)
    negated = expression(f"(-{operand.text})", [operand], Range(-a.high, -a.low))
    frame.push(_checked(frame, step, negated), step.outputs[0])


@translates(*CASTS)
def cast(frame: Frame, step: Step) -> None:
    frame.push(_checked(frame, step, frame.pop()._replace(counts=None)), step.outputs[0])


@translates(Opcode.BIT_AND, Opcode.BIT_OR, Opcode.XOR)
def combine_bits(frame: Frame, step: Step) -> None:
    (right, b), (left, a) = _pop_integer(frame), _pop_integer(frame)
    if step.opcode is Opcode.BIT_AND:
        result = _infix("&", left, right, Range(0, min(a.high, b.high)))
    else:
        range_ = Range(0, (1 << max(a.high, b.high).bit_length()) - 1)
        result = _infix("^" if step.opcode is Opcode.XOR else "|", left, right, range_)
    frame.push(result, step.outputs[0])


@translates(Opcode.SHL, Opcode.SHR)
def shift(frame: Frame, step: Step) -> None:
    (amount, b), (number, a), kind = _pop_integer(frame), _pop_integer(frame), step.outputs[0].integer
    if b.high >= kind.bits:
        amount, b = frame.simple(amount), b.within(Range(0, kind.bits - 1))
        frame.emit(f"if {amount.text} >= {kind.bits}: raise Trap")
    if step.opcode is Opcode.SHR:
        result = _infix(">>", number, amount, Range(a.low >> b.high, a.high >> b.low))
    else:
        result = _infix("<<", number, amount, Range(a.low << b.low, a.high << b.high))
        if a.high << b.high > kind.maximum:
            result = _infix("&", result, literal(kind.maximum), Range.of(kind))
    frame.push(result, step.outputs[0])


@translates(Opcode.AND, Opcode.OR)
def combine_booleans(frame: Frame, step: Step) -> None:
    right, left = frame.pop(), frame.pop()
    frame.push(_infix(step.opcode.name.lower(), left, right), step.outputs[0])


@translates(Opcode.NOT)
def logical_not(frame: Frame, step: Step) -> None:
    operand = frame.pop()
    test = (OPPOSITES[operand.test[0]], *operand.test[1:]) if operand.test else None
    frame.push(expression(f"(not {operand.text})", [operand])._replace(test=test), step.outputs[0])


@translates(*_RELATIONS)
def compare(frame: Frame, step: Step) -> None:
    right, left = frame.pop_referenced(), frame.pop_referenced()
    relation, layout = _RELATIONS[step.opcode], compared(step)
    if layout.grows or layout.is_large:
        result = sized.compare(frame, layout, relation, [left, right])
    else:
        result = expression(
            f"({left.text} {relation} {right.text})", (left, right), reads_heap=layout.is_container
        )
        if left.range and right.range:
            result = result._replace(test=(relation, left, right))
    frame.push(result, step.outputs[0])
