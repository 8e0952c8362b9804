"""No reference outlives what it points to, and no write is seen through another reference."""

import pytest

from tests.vm.move.verifier.verdicts import accept, listed, place, refusal, status

DECLARATIONS = """struct P has copy+drop+key; x: u8; y: u8
enum E has copy+drop
  A; x: u8; y: u8
  B; x: u8
fun first(p: &mut P, other: &P): &mut u8; move_loc p; mut_borrow_field P, x; ret
fun either(a: &u8, b: &u8): &u8; move_loc a; ret
fun takes(a: address) acquires P; move_loc a; move_from P; pop; ret
"""
PARAMETERS = "n: u8, m: u8, a: address, own: P, p: &mut P, e: &mut E, v: &mut vector<u8>"
WRITE_N = "ld_u8 1; mut_borrow_loc n; write_ref"
X, Y = "copy_loc p; mut_borrow_field P, x", "copy_loc p; mut_borrow_field P, y"
ELEMENT = "copy_loc v; ld_u64 0; vec_borrow <u8>"
MUTABLE_ELEMENT = "copy_loc v; ld_u64 0; vec_mut_borrow <u8>"
VARIANT_X = "copy_loc e; mut_borrow_variant_field E, A::x"
GLOBAL, MUTABLE_GLOBAL = "copy_loc a; borrow_global P", "copy_loc a; mut_borrow_global P"


def function(code):
    acquires = " acquires P" if any(word in code for word in ("global", "move_from", "takes")) else ""
    return f"{DECLARATIONS}fun f({PARAMETERS}){acquires}; local r: &u8; {code}; ret"


@pytest.mark.parametrize(
    ("borrow", "action", "expected"),
    [
        ("borrow_loc n", "move_loc n; pop", "MOVELOC_EXISTS_BORROW_ERROR"),
        ("borrow_loc n", "ld_u8 1; st_loc n", "STLOC_UNSAFE_TO_DESTROY_ERROR"),
        ("borrow_loc n", WRITE_N, "WRITEREF_EXISTS_BORROW_ERROR"),
        ("mut_borrow_loc n", "copy_loc n; pop", "COPYLOC_EXISTS_BORROW_ERROR"),
        ("mut_borrow_loc n", "borrow_loc n; pop", "BORROWLOC_EXISTS_BORROW_ERROR"),
        ("borrow_loc own; borrow_field P, y", "move_loc own; pop", "MOVELOC_EXISTS_BORROW_ERROR"),
        (X, "copy_loc p; read_ref; pop", "READREF_EXISTS_MUTABLE_BORROW_ERROR"),
        (X, "copy_loc p; mut_borrow_loc own; eq; pop", "READREF_EXISTS_MUTABLE_BORROW_ERROR"),
        (X, "copy_loc p; freeze_ref; pop", "FREEZEREF_EXISTS_MUTABLE_BORROW_ERROR"),
        (X, "copy_loc p; borrow_field P, x; pop", "BORROWFIELD_EXISTS_MUTABLE_BORROW_ERROR"),
        (X, f"ld_u8 1; {X}; write_ref", "WRITEREF_EXISTS_BORROW_ERROR"),
        (X, "copy_loc own; copy_loc p; write_ref", "WRITEREF_EXISTS_BORROW_ERROR"),
        (X, "copy_loc p; borrow_loc own; call first; pop", "CALL_BORROWED_MUTABLE_REFERENCE_ERROR"),
        ("copy_loc p; borrow_loc own; call first", f"{Y}; pop", "BORROWFIELD_EXISTS_MUTABLE_BORROW_ERROR"),
        ("borrow_loc m; borrow_loc n; call either", WRITE_N, "WRITEREF_EXISTS_BORROW_ERROR"),
        (VARIANT_X, "copy_loc e; test_variant E, A; pop", "READREF_EXISTS_MUTABLE_BORROW_ERROR"),
        (VARIANT_X, "ld_u8 1; pack_variant E, B; copy_loc e; write_ref", "WRITEREF_EXISTS_BORROW_ERROR"),
        (VARIANT_X, f"ld_u8 1; {VARIANT_X}, B::x; write_ref", "WRITEREF_EXISTS_BORROW_ERROR"),
        (ELEMENT, "copy_loc v; vec_pop_back <u8>; pop", "VEC_UPDATE_EXISTS_MUTABLE_BORROW_ERROR"),
        (ELEMENT, "copy_loc v; ld_u8 1; vec_push_back <u8>", "VEC_UPDATE_EXISTS_MUTABLE_BORROW_ERROR"),
        (ELEMENT, "copy_loc v; ld_u64 0; ld_u64 1; vec_swap <u8>", "VEC_UPDATE_EXISTS_MUTABLE_BORROW_ERROR"),
        (ELEMENT, f"{MUTABLE_ELEMENT}; pop", "VEC_BORROW_ELEMENT_EXISTS_MUTABLE_BORROW_ERROR"),
        (MUTABLE_ELEMENT, f"{ELEMENT}; pop", "VEC_BORROW_ELEMENT_EXISTS_MUTABLE_BORROW_ERROR"),
        (GLOBAL, f"{MUTABLE_GLOBAL}; pop", "GLOBAL_REFERENCE_ERROR"),
        (MUTABLE_GLOBAL, f"{GLOBAL}; pop", "GLOBAL_REFERENCE_ERROR"),
        (GLOBAL, "copy_loc a; move_from P; pop", "GLOBAL_REFERENCE_ERROR"),
        (f"{GLOBAL}; borrow_field P, x", "copy_loc a; call takes", "GLOBAL_REFERENCE_ERROR"),
        (
            X,
            "copy_loc p; borrow_loc own; pack_closure first, 0; call_closure <|&mut P, &P|(&mut u8)>; pop",
            "CALL_BORROWED_MUTABLE_REFERENCE_ERROR",
        ),
        (
            "borrow_loc m; borrow_loc n; pack_closure either, 0; call_closure <|&u8, &u8|(&u8)>",
            WRITE_N,
            "WRITEREF_EXISTS_BORROW_ERROR",
        ),
    ],
)
def test_an_action_waits_until_a_borrow_has_ended(borrow, action, expected):
    assert accept(function(f"{borrow}; pop; {action}"))
    assert status(function(f"{borrow}; {action}; pop")) == expected


@pytest.mark.parametrize(
    ("borrow", "action"),
    [
        ("borrow_loc m", WRITE_N),
        ("borrow_loc n", "copy_loc n; borrow_loc n; pop; pop"),
        (X, f"ld_u8 1; {Y}; write_ref"),
        (VARIANT_X, "ld_u8 1; copy_loc e; mut_borrow_variant_field E, A::y; write_ref"),
        (MUTABLE_ELEMENT, "copy_loc v; vec_len <u8>; pop"),
        (GLOBAL, f"{GLOBAL}; pop"),
        ("copy_loc p; borrow_loc own; call first", "move_loc own; pop"),
    ],
)
def test_an_action_that_cannot_disturb_a_borrow_need_not_wait(borrow, action):
    assert accept(function(f"{borrow}; {action}; pop"))


def test_one_place_is_not_passed_as_a_mutable_argument_and_as_another():
    code = "copy_loc p; copy_loc p; freeze_ref; call first; pop"
    assert status(function(code)) == "FREEZEREF_EXISTS_MUTABLE_BORROW_ERROR"
    twice = "fun f(a: &mut u8, b: &mut u8); copy_loc a; copy_loc a; call f; ret"
    assert place(twice) == ("CALL_BORROWED_MUTABLE_REFERENCE_ERROR", "f", 2)


@pytest.mark.parametrize("borrow", ["borrow_loc own", GLOBAL])
def test_no_reference_into_a_local_or_a_resource_is_returned(borrow):
    text = function(f"{borrow}; borrow_field P, x").replace(f"({PARAMETERS})", f"({PARAMETERS}): &u8")
    assert status(text) == "UNSAFE_RET_LOCAL_OR_RESOURCE_STILL_BORROWED"


def test_returned_mutable_references_do_not_overlap():
    template = DECLARATIONS + "fun f(p: &mut P): (&mut u8, &mut u8); {}; {}; ret"
    assert accept(template.format(X, Y))
    assert status(template.format(X, X)) == "RET_BORROWED_MUTABLE_REFERENCE_ERROR"


def test_a_borrow_made_on_one_path_counts_where_the_paths_meet():
    choose = "borrow_loc m; st_loc r; ld_true; br_true on; borrow_loc n; st_loc r\non: nop"
    failure = refusal(function(f"{choose}; move_loc n; pop"))
    assert failure.name == "MOVELOC_EXISTS_BORROW_ERROR"
    assert "parameter 0 (u8) is moved while a reference into it is in use" in failure.message


def test_a_borrow_made_late_in_a_loop_counts_at_its_start():
    loop = f"borrow_loc m; st_loc r\ntop: {WRITE_N}; borrow_loc n; st_loc r; ld_true; br_true top"
    assert place(function(loop)) == ("WRITEREF_EXISTS_BORROW_ERROR", "f", 4)


def test_a_reference_that_only_one_path_has_ends_where_the_paths_meet():
    assert accept(function(f"ld_true; br_true on; borrow_loc n; st_loc r\non: {WRITE_N}"))


def test_a_reference_that_may_point_into_more_than_ten_locals_is_taken_to_point_into_all():
    def choice_among(count):
        branches = listed("; ld_true; br_true b{n}; borrow_loc v{n}; st_loc r\nb{n}: nop", count, "")
        header = f"fun f({listed('v{n}: u8', count)}, other: u8); local r: &u8; borrow_loc v0; st_loc r"
        return f"{header}{branches}; move_loc other; pop; ret"

    assert accept(choice_among(10))
    assert status(choice_among(11)) == "MOVELOC_EXISTS_BORROW_ERROR"
