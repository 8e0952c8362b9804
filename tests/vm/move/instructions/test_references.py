"""The shapes that a translator gets wrong once it has done away with the stack and with references."""

import pytest

from tests.vm.move.instructions.both_paths import BothPaths, ending, results, run

DECLARATIONS = """
struct Point has copy+drop; x: u64; y: u64
struct Nest has copy+drop; point: Point; items: vector<u64>
fun set<T: drop>(place: &mut T, value: T); move_loc value; move_loc place; write_ref; ret
fun bump(place: &mut u64): u64
    copy_loc place; read_ref; ld_u64 1; add; copy_loc place; write_ref; move_loc place; read_ref; ret
fun pick<T>(first: bool, a: &mut T, b: &mut T): &mut T
    move_loc first; br_false other; move_loc a; ret; other: move_loc b; ret
fun both(p: &mut Point): (&mut u64, &mut u64)
    copy_loc p; mut_borrow_field Point, x; move_loc p; mut_borrow_field Point, y; ret
fun third(v: &mut vector<u64>): &mut u64; move_loc v; ld_u64 2; vec_mut_borrow <u64>; ret
fun peek(place: &u64): u64; move_loc place; read_ref; ret
fun grow(v: vector<u64>): vector<u64>; mut_borrow_loc v; ld_u64 9; vec_push_back <u64>; move_loc v; ret
"""
SETUP = """local x: u64; local y: u64; local v: vector<u64>; local p: Point; local n: Nest; local r: &mut u64
    local s: &u64; local w: &mut vector<u64>; local q: &mut Point; local points: vector<Point>
    ld_u64 1; st_loc x; ld_u64 2; st_loc y; ld_const<vector<u64>> [10, 20, 30]; st_loc v
    ld_u64 3; ld_u64 4; pack Point; st_loc p; copy_loc p; copy_loc v; pack Nest; st_loc n"""
SETUP_LENGTH = 14
X = "mut_borrow_loc x"
FIELD = "mut_borrow_loc p; mut_borrow_field Point, x"
ELEMENT = "mut_borrow_loc v; ld_u64 1; vec_mut_borrow <u64>"
NESTED = "mut_borrow_loc n; mut_borrow_field Nest, items; copy_loc y; vec_mut_borrow <u64>"
PLACES = {X: 1, FIELD: 3, ELEMENT: 20, NESTED: 30}


def after_setup(code, returns=""):
    return run(f"{SETUP}; {code}", returns, DECLARATIONS)


def numbers(code, count):
    return results(after_setup(code, ", ".join(["u64"] * count)))


@pytest.mark.parametrize("place", PLACES)
@pytest.mark.parametrize(
    "write",
    [
        "ld_u64 99; {}; write_ref",
        "{}; ld_u64 99; call set<u64>",
        "{}; st_loc r; ld_u64 99; move_loc r; write_ref",
        "{}; ld_u64 99; pack_closure set<u64>, 2; call_closure <|&mut u64|>",
    ],
)
def test_a_value_on_the_stack_is_not_changed_by_a_later_write(place, write):
    assert numbers(f"{place}; read_ref; {write.format(place)}; {place}; read_ref", 2) == [PLACES[place], 99]


@pytest.mark.parametrize("place", PLACES)
def test_calls_with_effects_happen_in_their_order(place):
    start = PLACES[place]
    code = (
        f"{place}; read_ref; {place}; call bump; {place}; call bump; mul; add; {place}; freeze_ref; call peek"
    )
    assert numbers(code, 2) == [start + (start + 1) * (start + 2), start + 2]


@pytest.mark.parametrize("place", PLACES)
def test_a_reference_outlives_its_block(place):
    loop = "top: copy_loc r; call bump; ld_u64 50; lt; br_true top"
    assert numbers(f"{place}; st_loc r; {loop}; move_loc r; pop; {place}; read_ref", 1) == [50]


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        ("copy_loc x; ld_u64 7; st_loc x; copy_loc x", [1, 7]),
        ("move_loc x; ld_u64 7; st_loc x; move_loc x", [1, 7]),
        ("copy_loc x; copy_loc y; add; ld_u64 7; st_loc y; copy_loc y", [3, 7]),
        ("move_loc x; move_loc y; st_loc x; st_loc y; copy_loc x; copy_loc y", [2, 1]),
        ("copy_loc x; copy_loc y; copy_loc x; add; st_loc x; st_loc y; copy_loc x; copy_loc y", [3, 1]),
        (
            "borrow_loc v; vec_len <u64>; mut_borrow_loc v; vec_pop_back <u64>; borrow_loc v; vec_len <u64>",
            [3, 30, 2],
        ),
        (
            f"{ELEMENT}; read_ref; mut_borrow_loc v; ld_u64 0; ld_u64 1; vec_swap <u64>; {ELEMENT}; read_ref",
            [20, 10],
        ),
        (f"{FIELD}; read_ref; ld_u64 5; ld_u64 6; pack Point; st_loc p; {FIELD}; read_ref", [3, 5]),
        (f"copy_loc p; ld_u64 9; {FIELD}; write_ref; unpack Point", [3, 4]),
        ("mut_borrow_loc v; vec_pop_back <u64>; mut_borrow_loc v; vec_pop_back <u64>; sub", [10]),
        ("mut_borrow_loc v; vec_pop_back <u64>; pop; borrow_loc v; vec_len <u64>", [2]),
        (f"{X}; call bump; pop; copy_loc x", [2]),
    ],
)
def test_the_stack_holds_values_and_not_the_names_of_locals(code, expected):
    assert numbers(code, len(expected)) == expected


@pytest.mark.parametrize("keep", ["st_loc r; ld_u64 0; st_loc x", "ld_u64 0; st_loc x; st_loc r"])
def test_an_element_reference_keeps_the_index_that_it_was_made_with(keep):
    code = f"mut_borrow_loc v; copy_loc x; vec_mut_borrow <u64>; {keep}"
    code += "; ld_u64 99; move_loc r; write_ref; move_loc v"
    assert results(after_setup(code, "vector<u64>")) == [[10, 99, 30]]


def test_a_reference_keeps_its_target_when_the_reference_that_it_came_from_moves_on():
    code = "mut_borrow_loc p; st_loc q; move_loc q; mut_borrow_field Point, x; st_loc r"
    code += "; mut_borrow_loc n; mut_borrow_field Nest, point; st_loc q; ld_u64 99; move_loc r; write_ref"
    assert numbers(f"{code}; move_loc q; read_ref; unpack Point; move_loc p; unpack Point", 4) == [
        3,
        4,
        99,
        4,
    ]


@pytest.mark.parametrize(("condition", "expected"), [("ld_true", [99, 20]), ("ld_false", [1, 99])])
@pytest.mark.parametrize(
    "choose",
    [
        f"br_false other; {X}; st_loc r; branch join; other: {ELEMENT}; st_loc r; join: nop",
        f"{X}; {ELEMENT}; call pick<u64>; st_loc r",
    ],
)
def test_a_reference_may_be_to_a_local_or_to_an_element(condition, expected, choose):
    code = f"{condition}; {choose}; ld_u64 99; move_loc r; write_ref; copy_loc x; {ELEMENT}; read_ref"
    assert numbers(code, 2) == expected


def test_a_reference_that_moves_round_a_loop():
    turn = "copy_loc x; move_loc r; write_ref; mut_borrow_loc v; copy_loc x; vec_mut_borrow <u64>; st_loc r"
    step = "copy_loc x; ld_u64 1; add; st_loc x; copy_loc x; ld_u64 3; lt; br_true top"
    code = f"mut_borrow_loc y; st_loc r; top: {turn}; {step}; move_loc r; pop; copy_loc y; move_loc v"
    assert results(after_setup(code, "u64, vector<u64>")) == [1, [10, 2, 30]]


def test_returned_references_reach_the_callers_values():
    code = "mut_borrow_loc p; call both; ld_u64 8; call set<u64>; ld_u64 7; call set<u64>"
    code += "; ld_u64 9; mut_borrow_loc v; call third; write_ref; move_loc p; move_loc v"
    assert results(after_setup(code, "Point, vector<u64>")) == [{"x": 7, "y": 8}, [10, 20, 9]]


def test_a_parameter_can_be_borrowed():
    chain = BothPaths(f"{DECLARATIONS}public fun f(x: u64): (u64, u64); copy_loc x; {X}; call bump; ret")
    assert results(chain.call("f", 5)) == [5, 6]


@pytest.mark.parametrize(
    "copy",
    [
        "copy_loc n",
        "borrow_loc n; read_ref",
        "mut_borrow_loc n; read_ref",
        "copy_loc p; copy_loc v; pack Nest",
    ],
)
def test_a_copy_shares_nothing_with_its_original(copy):
    edit = f"ld_u64 0; {NESTED}; write_ref; ld_u64 0; {ELEMENT}; write_ref; ld_u64 0; {FIELD}; write_ref"
    edit += "; ld_u64 0; mut_borrow_loc n; mut_borrow_field Nest, point; mut_borrow_field Point, y; write_ref"
    assert results(after_setup(f"{copy}; {edit}", "Nest")) == [
        {"point": {"x": 3, "y": 4}, "items": [10, 20, 30]}
    ]


def test_an_argument_that_was_copied_is_the_callees_own():
    outcome = after_setup("copy_loc v; call grow; move_loc v", "vector<u64>, vector<u64>")
    assert results(outcome) == [[10, 20, 30, 9], [10, 20, 30]]


def test_copies_in_one_vector_are_distinct():
    code = "copy_loc p; copy_loc p; vec_pack <Point>, 2; st_loc points; ld_u64 9"
    code += "; mut_borrow_loc points; ld_u64 0"
    code += "; vec_mut_borrow <Point>; mut_borrow_field Point, x; write_ref; move_loc points"
    assert results(after_setup(code, "vector<Point>")) == [[{"x": 9, "y": 4}, {"x": 3, "y": 4}]]


def test_a_container_can_be_overwritten_through_a_reference_that_is_used_again():
    code = "mut_borrow_loc n; mut_borrow_field Nest, items; st_loc w; copy_loc w"
    code += "; read_ref; copy_loc w; write_ref"
    code += "; copy_loc w; read_ref; ld_const<vector<u64>> [5]; copy_loc w; write_ref; move_loc w; ld_u64 6"
    code += "; vec_push_back <u64>; borrow_loc n; borrow_field Nest, items; read_ref"
    assert results(after_setup(code, "vector<u64>, vector<u64>")) == [[10, 20, 30], [5, 6]]


def test_a_value_that_was_written_somewhere_is_still_whole_at_its_source():
    code = "copy_loc v; mut_borrow_loc n; mut_borrow_field Nest, items; write_ref; move_loc v"
    assert results(after_setup(code, "vector<u64>")) == [[10, 20, 30]]


def test_a_frozen_reference_sees_earlier_writes_and_compares_by_value():
    code = f"ld_u64 2; {X}; write_ref; {X}; freeze_ref; st_loc s; copy_loc s"
    code += "; borrow_loc y; eq; move_loc s; read_ref"
    assert results(after_setup(code, "bool, u64")) == [True, 2]


OVERFLOW = "copy_loc x; copy_loc y; sub"
BY_ZERO = "copy_loc x; ld_u64 0; div"
PAST_END = "borrow_loc v; ld_u64 3; vec_borrow <u64>; read_ref"
FAILURES = {OVERFLOW: "ARITHMETIC_ERROR", BY_ZERO: "ARITHMETIC_ERROR", PAST_END: "VECTOR_OPERATION_ERROR"}


@pytest.mark.parametrize("first", FAILURES)
@pytest.mark.parametrize(
    "rest",
    [
        "pop",
        "st_loc x",
        "ld_u64 0; mul; pop",
        f"{OVERFLOW}; add; pop",
        f"{BY_ZERO}; pop; pop",
        f"{PAST_END}; st_loc x; st_loc y",
        "mut_borrow_loc v; ld_u64 7; vec_mut_borrow <u64>; write_ref",
        "mut_borrow_loc v; ld_u64 7; ld_u64 8; vec_swap <u64>; pop",
    ],
)
def test_the_first_failure_wins_whether_or_not_its_value_is_used(first, rest):
    name, _, _, offset = ending(after_setup(f"{first}; {rest}"))
    assert (name, offset) == (FAILURES[first], SETUP_LENGTH + 2)


def test_a_bad_borrow_fails_before_the_value_that_would_be_written():
    code = f"mut_borrow_loc v; ld_u64 3; vec_mut_borrow <u64>; st_loc r; {BY_ZERO}; move_loc r; write_ref"
    assert ending(after_setup(code)) == ("VECTOR_OPERATION_ERROR", 1, "f", SETUP_LENGTH + 2)


def test_an_element_reference_keeps_an_index_that_was_an_argument():
    code = "local v: vector<u8>; ld_const<vector<u8>> [0, 0]; st_loc v; ld_u8 9"
    code += "; mut_borrow_loc v; copy_loc at; vec_mut_borrow <u8>; ld_u64 0; st_loc at; write_ref"
    chain = BothPaths(f"public fun f(at: u64): vector<u8>; {code}; move_loc v; ret")
    assert results(chain.call("f", 1)) == ["0x0009"]
