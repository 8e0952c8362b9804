"""Control flow, stack balance, and which locals hold a value."""

import pytest

from tests.vm.move.verifier.verdicts import accept, module, place, refusal, status

COIN = "struct Coin; value: u64\n"
LOSE = "unpack Coin; pop"


def test_a_function_has_code():
    binary = module("fun f(); ret")
    function = binary.functions[0]
    binary.functions[0] = function._replace(code=function.code._replace(instructions=()))
    assert status(binary) == "EMPTY_CODE_UNIT"


@pytest.mark.parametrize("ending", ["nop", "br_true top"])
def test_control_cannot_run_off_the_end(ending):
    assert place(f"fun f()\ntop: ld_true; {ending}") == ("INVALID_FALL_THROUGH", "f", 1)


def test_abort_with_a_message_ends_a_block():
    assert accept("fun f(): u8; ld_u64 1; vec_pack <u8>, 0; abort_msg")


def test_a_loop_has_one_way_in():
    assert status("fun f(); ld_true; br_true b\na: nop\nb: branch a") == "INVALID_LOOP_SPLIT"


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        ("\na: nop\nb: ld_true; br_true a; ld_true; br_true b; ret", "INVALID_LOOP_CONTINUE"),
        ("\na: ld_true; br_true out; branch a; nop\nout: ret", "INVALID_LOOP_BREAK"),
        ("; branch b\na: nop\nb: ld_true; br_true a; ret", "INVALID_LOOP_SPLIT"),
    ],
)
def test_version_5_has_stricter_rules_for_loops(code, expected):
    binary = module("fun f()" + code)
    assert accept(binary)
    binary.version = 5
    assert status(binary) == expected


@pytest.mark.parametrize(
    ("code", "expected", "offset"),
    [
        ("pop; ret", "NEGATIVE_STACK_SIZE_WITHIN_BLOCK", 0),
        ("ld_u8 1; add; pop; ret", "NEGATIVE_STACK_SIZE_WITHIN_BLOCK", 1),
        ("ld_u64 1; abort_msg", "NEGATIVE_STACK_SIZE_WITHIN_BLOCK", 1),
        ("pack_closure f, 1; pop; ret", "NEGATIVE_STACK_SIZE_WITHIN_BLOCK", 0),
        ("pack_closure f, 0; call_closure <|u8|>; ret", "NEGATIVE_STACK_SIZE_WITHIN_BLOCK", 1),
        ("ld_u8 1; ret", "POSITIVE_STACK_SIZE_AT_BLOCK_END", 1),
        ("ld_u8 1; ld_u64 1; abort", "POSITIVE_STACK_SIZE_AT_BLOCK_END", 2),
        ("ld_u8 1; branch next\nnext: pop; ret", "POSITIVE_STACK_SIZE_AT_BLOCK_END", 1),
    ],
)
def test_each_block_leaves_the_stack_as_it_found_it(code, expected, offset):
    assert place(f"fun f(x: u8); {code}") == (expected, "f", offset)


@pytest.mark.parametrize(
    ("use", "expected"),
    [
        ("copy_loc", "COPYLOC_UNAVAILABLE_ERROR"),
        ("move_loc", "MOVELOC_UNAVAILABLE_ERROR"),
        ("borrow_loc", "BORROWLOC_UNAVAILABLE_ERROR"),
        ("mut_borrow_loc", "BORROWLOC_UNAVAILABLE_ERROR"),
    ],
)
def test_a_local_is_used_only_while_it_holds_a_value(use, expected):
    assert place(f"fun f(); local x: u8; {use} x; pop; ret") == (expected, "f", 0)
    assert place(f"fun f(x: u8); move_loc x; pop; {use} x; pop; ret") == (expected, "f", 2)
    on_one_path = f"fun f(); local x: u8; ld_true; br_true on; ld_u8 1; st_loc x\non: {use} x; pop; ret"
    assert place(on_one_path) == (expected, "f", 4)


def test_a_value_moved_in_a_loop_is_gone_the_second_time_round():
    failure = refusal(f"{COIN}fun f(coin: Coin)\ntop: move_loc coin; {LOSE}; branch top")
    assert failure.name == "MOVELOC_UNAVAILABLE_ERROR"
    assert "parameter 0 (0x66::m::Coin) has no value on some path" in failure.message


def test_a_value_without_drop_is_not_overwritten():
    text = f"{COIN}fun f(a: Coin, b: Coin): Coin; move_loc a; st_loc b; move_loc b; ret"
    assert place(text) == ("STLOC_UNSAFE_TO_DESTROY_ERROR", "f", 1)


def test_a_value_without_drop_is_not_left_behind_on_any_path():
    text = f"{COIN}fun f(coin: Coin); ld_true; br_true end; move_loc coin; {LOSE}\nend: ret"
    assert place(text) == ("UNSAFE_RET_UNUSED_VALUES_WITHOUT_DROP", "f", 5)
    assert status("fun f(closure: || has copy); ret") == "UNSAFE_RET_UNUSED_VALUES_WITHOUT_DROP"


def test_an_abort_may_leave_anything_behind():
    assert accept(f"{COIN}fun f(coin: Coin); ld_u64 1; abort")


def test_unreachable_code_is_typed_but_its_locals_are_not_followed():
    assert accept("fun f(); local x: u8; ret; move_loc x; pop; ret")
    assert status("fun f(); ret; ld_true; abort") == "ABORT_TYPE_MISMATCH_ERROR"
