"""The compiled path leaves out checks that it has shown cannot fail. This is where it may err."""

import itertools

import pytest

from tests.vm.move.instructions import integers
from tests.vm.move.instructions.both_paths import BothPaths, ending, results, status_name
from tests.vm.move.programs.checked_ranges import checked_ranges

SPANS = {"u8": [(0, 3), (2, 7), (250, 255)], "i8": [(-128, -126), (-5, -1), (-3, 4), (2, 127)]}


@pytest.fixture(autouse=True)
def with_checked_ranges():
    with checked_ranges():
        yield


def within(name, type_, span):
    low, high = (f"copy_loc {name}; ld_{type_} {end}" for end in span)
    return f"{low}; ge; br_false out; {high}; le; br_false out"


def at_corners(type_, bodies, result):
    """Runs each body with `a` and `b` known to lie in every pair of spans, at the ends of those."""
    cases = list(itertools.product(bodies, SPANS[type_], SPANS[type_]))
    chain = BothPaths(
        "\n".join(
            f"public fun f{at}(a: {type_}, b: {type_}): {result}; {within('a', type_, left)}"
            f"; {within('b', type_, right)}; {bodies[name]}; ret; out: ld_u64 0; abort"
            for at, (name, left, right) in enumerate(cases)
        )
    )
    for at, (name, left, right) in enumerate(cases):
        for a, b in itertools.product(left, {*right, max(right[0], min(right[1], 1))}):
            yield name, a, b, chain.call(f"f{at}", integers.encoded(type_, a), integers.encoded(type_, b))


@pytest.mark.parametrize("type_", SPANS)
def test_an_operation_on_bounded_operands_reaches_the_ends_of_its_range(type_):
    bodies = {name: f"copy_loc a; copy_loc b; {name}" for name in integers.operations(type_)}
    for name, a, b, outcome in at_corners(type_, bodies, type_):
        if (expected := integers.apply(name, type_, a, b)) is None:
            assert status_name(outcome) == "ARITHMETIC_ERROR"
        else:
            assert results(outcome) == [expected]


def test_a_comparison_narrows_its_operands_no_further_than_it_proves():
    both = "copy_loc a; copy_loc b"
    bodies = {
        name: f"{both}; {name}; br_true holds; {both}; ld_false; ret; holds: {both}; ld_true"
        for name in integers.COMPARISONS
    }
    for name, a, b, outcome in at_corners("u8", bodies, "(u8, u8, bool)"):
        assert results(outcome) == [a, b, integers.apply(name, "u8", a, b)]


@pytest.mark.parametrize(
    ("type_", "start", "step", "turns"),
    [
        ("u8", 0, 1, 255),
        ("u64", 0, 2**60, 15),
        ("u64", 2**64 - 3, 1, 2),
        ("i8", 0, -64, 2),
        ("i8", -128, 127, 2),
    ],
)
def test_a_counter_overflows_on_the_turn_that_it_should(type_, start, step, turns):
    chain = BothPaths(f"""public fun f(n: u64): {type_}; local sum: {type_}; ld_{type_} {start}; st_loc sum
top: copy_loc n; ld_u64 0; eq; br_true end; move_loc n; ld_u64 1; sub; st_loc n
    move_loc sum; ld_{type_} {step}; add; st_loc sum; branch top
end: move_loc sum; ret""")
    assert results(chain.call("f", turns)) == [start + turns * step]
    assert ending(chain.call("f", turns + 1)) == ("ARITHMETIC_ERROR", None, "f", 12)


@pytest.mark.parametrize(
    "change",
    [
        "ld_u8 255; st_loc x",
        "ld_u8 255; mut_borrow_loc x; write_ref",
        "mut_borrow_loc x; call raise",
        "mut_borrow_loc x; pack_closure raise, 0; call_closure <|&mut u8|>",
        "copy_loc x; call largest; st_loc x",
    ],
)
@pytest.mark.parametrize(
    "shape",
    [
        "copy_loc x; ld_u8 9; lt; {}; br_false end; copy_loc x; ld_u8 1; add; pop",
        "copy_loc x; ld_u8 9; lt; br_false end; {}; copy_loc x; ld_u8 1; add; pop",
        "ld_u8 3; st_loc x; top: copy_loc x; ld_u8 1; add; pop; {}; branch top",
    ],
)
def test_what_was_known_of_a_variable_is_forgotten_when_it_changes(change, shape):
    chain = BothPaths(f"""fun raise(x: &mut u8); ld_u8 255; move_loc x; write_ref; ret
fun largest(x: u8): u8; move_loc x; ld_u8 255; bit_or; ret
public fun f(x: u8); {shape.format(change)}; end: ret""")
    assert chain.call("f", 3).failure.message == "u8 addition overflowed"


def test_what_was_known_of_one_intermediate_value_is_not_true_of_the_next():
    chain = BothPaths("""fun next(x: u8): u8; move_loc x; ld_u8 1; add; ret
public fun f(a: u8, b: u8); copy_loc a; copy_loc b; div; ld_u8 5; lt; br_false end
    copy_loc b; copy_loc a; div; call next; pop; end: ret""")
    assert ending(chain.call("f", 1, 255)) == ("ARITHMETIC_ERROR", None, "next", 2)
