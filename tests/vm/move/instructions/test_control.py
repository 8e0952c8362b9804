import pytest

from tests.vm.move.instructions.both_paths import MODULE, BothPaths, ending, results, run
from txkiln_vm.errors import Location

COUNT_DOWN = """
public fun down(n: u64): u64
    copy_loc n; ld_u64 0; eq; br_false more; ld_u64 0; ret
    more: {waiting}; move_loc n; ld_u64 1; sub; {call}; {adds}; ret
"""
CALLS = ["call down", "pack_closure down, 0; call_closure <|u64|u64>"]


@pytest.mark.parametrize(("branch", "jumps_on"), [("br_true", True), ("br_false", False)])
@pytest.mark.parametrize("condition", [True, False])
def test_conditional_branches(branch, jumps_on, condition):
    chain = BothPaths(
        f"public fun f(c: bool): u8; move_loc c; {branch} away; ld_u8 0; ret; away: ld_u8 1; ret"
    )
    assert results(chain.call("f", condition)) == [int(condition == jumps_on)]


def test_a_branch_to_the_next_instruction_still_evaluates_its_condition():
    assert results(run("ld_true; br_true next; next: branch last; last: nop; ld_u8 1", "u8")) == [1]
    outcome = run("ld_u8 1; ld_u8 0; div; ld_u8 0; eq; br_true next; next: nop")
    assert ending(outcome) == ("ARITHMETIC_ERROR", None, "f", 2)


def test_unreachable_code_does_not_run():
    assert results(run("branch end; ld_u64 1; abort; end: ld_u8 2", "u8")) == [2]


def test_a_branch_reaches_past_offset_255():
    assert results(run("branch far; " + "nop; " * 300 + "ld_u64 1; abort; far: ld_u8 2", "u8")) == [2]


def test_a_loop_may_begin_at_the_first_instruction():
    code = "top: copy_loc n; ld_u64 2; div; st_loc n; copy_loc n; ld_u64 9; gt; br_true top; move_loc n; ret"
    assert results(BothPaths(f"public fun f(n: u64): u64; {code}").call("f", 100)) == [6]


def test_jumps_out_of_two_loops_at_once():
    chain = BothPaths("""
public fun factor(n: u64): (u64, u64); local a: u64; local b: u64
    ld_u64 1; st_loc a
outer: copy_loc a; ld_u64 1; add; st_loc a; ld_u64 1; st_loc b
    copy_loc a; copy_loc n; ge; br_true prime
inner: copy_loc b; ld_u64 1; add; st_loc b
    copy_loc a; copy_loc b; mul; copy_loc n; eq; br_true found
    copy_loc a; copy_loc b; mul; copy_loc n; gt; br_true outer
    branch inner
prime: ld_u64 1; move_loc n; ret
found: move_loc a; move_loc b; ret
""")
    assert [results(chain.call("factor", n)) for n in (4, 35, 13)] == [[2, 2], [5, 7], [1, 13]]


def test_all_255_locals_are_distinct():
    declared = "; ".join(f"local l{at}: u8" for at in range(255))
    stores = "; ".join(f"ld_u8 {at}; st_loc l{at}" for at in range(255))
    loads = "; ".join(f"move_loc l{at}" for at in range(255))
    outcome = run(f"{declared}; {stores}; {loads}; vec_pack <u8>, 255", "vector<u8>")
    assert results(outcome) == ["0x" + bytes(range(255)).hex()]


def test_a_long_chain_of_operations_is_no_deep_expression():
    chain = BothPaths("public fun f(x: u64): u64; copy_loc x" + "; copy_loc x; xor" * 3000 + "; ret")
    assert results(chain.call("f", 5)) == [5]
    chain = BothPaths("public fun f(x: bool): bool" + "; copy_loc x" * 1000 + "; not; or" * 999 + "; ret")
    assert results(chain.call("f", False)) == [True]


def test_arguments_and_results_keep_their_order():
    rotate = "fun rotate<A, B, C>(a: A, b: B, c: C): (B, C, A); move_loc b; move_loc c; move_loc a; ret"
    outcome = run(
        "ld_u8 0; ld_u8 1; ld_true; ld_u64 3; call rotate<u8, bool, u64>", "u8, bool, u64, u8", rotate
    )
    assert results(outcome) == [0, True, 3, 1]


@pytest.mark.parametrize("code", [0, 2**64 - 1])
def test_an_abort_has_its_code_and_the_whole_stack(code):
    inner = f"module 0x7::inner\npublic fun fail<T>(); nop; ld_u64 {code}; abort\n"
    outer = f"module {MODULE}\nfun g(); call 0x7::inner::fail<u8>; ret\npublic fun f(); nop; call g; ret"
    outcome = BothPaths(inner + outer).call("f")
    assert ending(outcome) == ("ABORTED", code, "fail", 2)
    assert outcome.failure.stack[1:] == (Location(MODULE, "g", 0), Location(MODULE, "f", 1))


def abort_with(message):
    return run(f'ld_u64 7; ld_const<vector<u8>> x"{message.hex()}"; abort_msg')


@pytest.mark.parametrize("message", ["", "no funds", "é" * 512, "a\0b\n"], ids=len)
def test_an_abort_carries_a_message_of_up_to_1024_bytes(message):
    outcome = abort_with(message.encode())
    assert (ending(outcome), outcome.failure.message) == (("ABORTED", 7, "f", 2), message)


@pytest.mark.parametrize(
    ("message", "name"),
    [
        (b"a" * 1025, "ABORT_MESSAGE_LIMIT_EXCEEDED"),
        (b"\xff" * 1025, "ABORT_MESSAGE_LIMIT_EXCEEDED"),
        (b"\xff", "INVALID_ABORT_MESSAGE"),
        (b"\xed\xa0\x80", "INVALID_ABORT_MESSAGE"),  # a surrogate
        (b"\xc0\x80", "INVALID_ABORT_MESSAGE"),  # an overlong form
    ],
    ids=range(5),
)
def test_a_bad_abort_message_is_a_failure_and_no_abort(message, name):
    assert ending(abort_with(message)) == (name, None, "f", 2)


@pytest.mark.parametrize("call", CALLS)
def test_calls_nest_1024_deep(call):
    chain = BothPaths(COUNT_DOWN.format(waiting="nop", call=call, adds="ld_u64 1; add"))
    assert results(chain.call("down", 1024)) == [1024]
    assert ending(chain.call("down", 1025)) == ("CALL_STACK_OVERFLOW", None, "down", 10 + call.count(";"))


@pytest.mark.parametrize("call", CALLS)
def test_all_frames_share_one_stack_of_1024_values(call):
    chain = BothPaths(COUNT_DOWN.format(waiting="ld_u64 1; ld_u64 1", call=call, adds="add; add"))
    # Each call leaves two values waiting, and the last needs two more to compare.
    assert results(chain.call("down", 511)) == [1022]
    assert ending(chain.call("down", 512)) == ("EXECUTION_STACK_OVERFLOW", None, "down", 8)


def test_a_script_takes_signers_and_arguments_and_reports_its_own_place():
    script = "script\nfun main(s: &signer, code: u64); move_loc s; pop; move_loc code; abort"
    outcome = BothPaths().script(script, 9)
    assert (ending(outcome), outcome.failure.location.module) == (("ABORTED", 9, "main", 3), "script")
