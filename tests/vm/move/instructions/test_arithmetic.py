import functools
import itertools

import pytest
from hypothesis import given, settings, strategies

from tests.vm.move.instructions import integers
from tests.vm.move.instructions.both_paths import BothPaths, ending, results, run
from tests.vm.move.instructions.integers import (
    COMPARISONS,
    SHIFTS,
    SIGNED,
    TYPES,
    apply,
    checked,
    edges,
    encoded,
)

seeded = functools.partial(settings, derandomize=True, deadline=None, database=None)


def right_type(operation, type_):
    return "u8" if operation in SHIFTS else type_


def right_edges(operation, type_):
    return integers.shift_edges(type_) if operation in SHIFTS else edges(type_)


@functools.cache
def calculator(type_):
    lines = [f"public fun cast_{to}(a: {type_}): {to}; move_loc a; cast_{to}; ret" for to in TYPES]
    lines += [f"public fun negate(a: {type_}): {type_}; move_loc a; negate; ret"] * (type_ in SIGNED)
    for name in integers.operations(type_) + COMPARISONS:
        header = (
            f"{name}(a: {type_}, b: {right_type(name, type_)}): {'bool' if name in COMPARISONS else type_}"
        )
        lines.append(f"public fun {header}; move_loc a; move_loc b; {name}; ret")
    return BothPaths("\n".join(lines))


def check(outcome, expected, function, offset):
    if expected is None:
        assert ending(outcome) == ("ARITHMETIC_ERROR", None, function, offset)
    else:
        assert results(outcome) == [expected]


def check_operation(name, type_, a, b):
    outcome = calculator(type_).call(name, encoded(type_, a), encoded(right_type(name, type_), b))
    check(outcome, apply(name, type_, a, b), name, 2)


@pytest.mark.parametrize(
    ("code", "type_", "expected"),
    [
        ("ld_i8 -7; ld_i8 2; div", "i8", -3),
        ("ld_i8 7; ld_i8 -2; div", "i8", -3),
        ("ld_i8 -7; ld_i8 2; mod", "i8", -1),
        ("ld_i8 7; ld_i8 -2; mod", "i8", 1),
        ("ld_i8 -128; ld_i8 -1; div", "i8", None),
        ("ld_i8 -128; ld_i8 -1; mod", "i8", None),
        ("ld_i8 -64; ld_i8 2; mul", "i8", -128),
        ("ld_i8 -8; ld_i8 -16; mul", "i8", None),
        ("ld_i8 -1; ld_i8 127; sub", "i8", -128),
        ("ld_u8 0xff; ld_u8 4; shl", "u8", 0xF0),
        ("ld_u8 0xff; ld_u8 4; shr", "u8", 0x0F),
        ("ld_u8 0; ld_u8 8; shr", "u8", None),
        ("ld_u256 3; ld_u8 255; shl", "u256", 2**255),
        (f"nop; ld_u256 {2**255}; cast_i256", "i256", None),
    ],
)
def test_worked_examples(code, type_, expected):
    check(run(code, type_), expected, "f", 2)


@pytest.mark.parametrize("type_", TYPES)
def test_loads_and_constants_hold_the_extremes(type_):
    low, high = integers.limits(type_)
    code = "; ".join(
        f"{load} {value}" for load in (f"ld_{type_}", f"ld_const<{type_}>") for value in (low, high)
    )
    outcome = run(code, ", ".join([type_] * 4))
    assert results(outcome) == [low, high, low, high]
    assert [result.data for result in outcome.results[:2]] == [encoded(type_, low), encoded(type_, high)]


@pytest.mark.parametrize("type_", TYPES)
def test_every_operation_at_the_edges(type_):
    for name in integers.operations(type_):
        for a, b in itertools.product(edges(type_), right_edges(name, type_)):
            check_operation(name, type_, a, b)
    for name, a, b in itertools.product(COMPARISONS, edges(type_)[::4], edges(type_)[::4]):
        check_operation(name, type_, a, b)


@pytest.mark.parametrize("type_", TYPES)
@seeded(max_examples=25)
@given(data=strategies.data())
def test_every_operation_on_any_values(type_, data):
    a, b, amount = (data.draw(integers.values(each)) for each in (type_, type_, "u8"))
    for name in integers.operations(type_) + COMPARISONS:
        check_operation(name, type_, a, amount if name in SHIFTS else b)


@pytest.mark.parametrize("type_", TYPES)
def test_casts_at_the_edges_of_both_types(type_):
    for target in TYPES:
        low, high = integers.limits(target)
        for value in {*integers.limits(type_), low - 1, low, high, high + 1}:
            if checked(type_, value) is not None:
                outcome = calculator(type_).call(f"cast_{target}", encoded(type_, value))
                check(outcome, checked(target, value), f"cast_{target}", 1)


@pytest.mark.parametrize("type_", SIGNED)
def test_only_the_minimum_cannot_be_negated(type_):
    for value in edges(type_):
        check(calculator(type_).call("negate", encoded(type_, value)), checked(type_, -value), "negate", 1)


def draw_expression(data, type_, depth):
    """Instructions in postfix order. A translator folds and bounds these, where the interpreter just runs."""
    kind = data.draw(strategies.integers(0, 7 if depth else 1))
    if kind == 0:
        return [("load", type_, data.draw(integers.values(type_)))]
    if kind == 1:
        return [("copy_loc", type_, data.draw(strategies.sampled_from("ab")))]
    left = draw_expression(data, type_, depth - 1)
    if kind == 2:
        return [*left, ("cast", data.draw(strategies.sampled_from(TYPES)), None), ("cast", type_, None)]
    name = data.draw(strategies.sampled_from(integers.operations(type_) + ("negate",) * (type_ in SIGNED)))
    if name == "negate":
        return [*left, (name, type_, None)]
    right = draw_expression(data, type_, depth - 1)
    if name in SHIFTS:
        right = (
            [("load", "u8", right[0][2] % 256)] if right[0][0] == "load" else [*right, ("cast", "u8", None)]
        )
    return [*left, *right, (name, type_, None)]


def evaluate(expression, arguments):
    """The value and the last offset, or None and the offset of the first failure."""
    stack = []
    for offset, (name, type_, operand) in enumerate(expression):
        if name in ("load", "copy_loc"):
            stack.append(arguments.get(operand, operand))
        elif name in ("cast", "negate"):
            stack.append(checked(type_, stack.pop() * (-1 if name == "negate" else 1)))
        else:
            right = stack.pop()
            stack.append(apply(name, type_, stack.pop(), right))
        if stack[-1] is None:
            return None, offset
    return stack[-1], len(expression)


@pytest.mark.parametrize("type_", TYPES)
@seeded(max_examples=20)
@given(data=strategies.data())
def test_nested_expressions_fail_at_their_first_bad_step(type_, data):
    expression = draw_expression(data, type_, 3)
    forms = {"load": "ld_{type} {operand}", "copy_loc": "copy_loc {operand}", "cast": "cast_{type}"}
    code = "; ".join(
        forms.get(name, name).format(type=own, operand=operand) for name, own, operand in expression
    )
    chain = BothPaths(f"public fun f(a: {type_}, b: {type_}): {type_}; {code}; ret")
    for _ in range(4):
        a, b = data.draw(integers.values(type_)), data.draw(integers.values(type_))
        expected, offset = evaluate(expression, {"a": a, "b": b})
        check(chain.call("f", encoded(type_, a), encoded(type_, b)), expected, "f", offset)


@pytest.mark.parametrize("type_", ["u8", "u64", "i8", "i256"])
def test_a_literal_on_either_side_changes_nothing(type_):
    for name in integers.operations(type_):
        other, rights = right_type(name, type_), right_edges(name, type_)
        lines = [
            f"public fun right{at}(x: {type_}): {type_}; move_loc x; ld_{other} {b}; {name}; ret"
            for at, b in enumerate(rights)
        ] + [
            f"public fun left{at}(x: {other}): {type_}; ld_{type_} {a}; move_loc x; {name}; ret"
            for at, a in enumerate(edges(type_))
        ]
        chain = BothPaths("\n".join(lines))
        for (left, a), (right, b) in itertools.product(enumerate(edges(type_)), enumerate(rights)):
            check(
                chain.call(f"right{right}", encoded(type_, a)), apply(name, type_, a, b), f"right{right}", 2
            )
            check(chain.call(f"left{left}", encoded(other, b)), apply(name, type_, a, b), f"left{left}", 2)


def test_boolean_operations():
    code = "; ".join(f"copy_loc a; copy_loc b; {name}" for name in ("and", "or", "eq", "neq"))
    chain = BothPaths(
        f"public fun f(a: bool, b: bool): (bool, bool, bool, bool, bool); {code}; copy_loc a; not; ret"
    )
    for a, b in itertools.product([False, True], repeat=2):
        assert results(chain.call("f", a, b)) == [a and b, a or b, a == b, a != b, not a]


@pytest.mark.parametrize(("first", "operation"), [("ld_false", "and"), ("ld_true", "or")])
def test_and_and_or_do_not_skip_their_second_operand(first, operation):
    outcome = run(f"{first}; ld_u8 1; ld_u8 0; div; ld_u8 0; eq; {operation}", "bool")
    assert ending(outcome) == ("ARITHMETIC_ERROR", None, "f", 3)
