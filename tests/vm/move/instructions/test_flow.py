"""Flow graphs and calls that push the compiled path off its usual way."""

import pytest

from tests.vm.move.instructions.both_paths import MODULE, BothPaths, ending, expand, results, run, status_name
from txkiln_vm.move.assembly.assembler import assemble


def add(amount):
    return f"move_loc sum; ld_u64 {amount}; add; st_loc sum"


def summing(code):
    return BothPaths(
        f"public fun f(n: u64): u64; local sum: u64; ld_u64 0; st_loc sum; {code}; move_loc sum; ret"
    )


@pytest.mark.parametrize("count", [3, 40, 200])
def test_a_switch_that_falls_through_its_cases(count):
    tests = "; ".join(f"copy_loc n; ld_u64 {at}; eq; br_true case{at}" for at in range(count))
    chain = summing(f"{tests}; " + "; ".join(f"case{at}: {add(at)}" for at in range(count)))
    for first in (0, 1, count - 1):
        assert results(chain.call("f", first)) == [sum(range(first, count))]


@pytest.mark.parametrize("depth", [3, 120])
def test_conditions_nested_deeper_than_python_indents(depth):
    opening = "; ".join(f"copy_loc n; ld_u64 {at}; gt; br_false end{at}" for at in range(depth))
    closing = "; ".join(f"{add(1)}; end{at}: nop" for at in reversed(range(depth)))
    chain = summing(f"{opening}; {closing}")
    assert [results(chain.call("f", n)) for n in (0, 2, 500)] == [[0], [2], [depth]]


@pytest.mark.parametrize("level", range(5))
@pytest.mark.parametrize("jump", ["end", "top"])
def test_the_innermost_of_five_loops_breaks_or_continues_any(jump, level):
    opening = "; ".join(
        f"ld_u8 0; st_loc i{at}; top{at}: copy_loc i{at}; ld_u8 2; lt; br_false end{at}"
        f"; move_loc i{at}; ld_u8 1; add; st_loc i{at}"
        for at in range(5)
    )
    closing = "; ".join(f"branch top{at}; end{at}: nop" for at in reversed(range(5)))
    declared = "; ".join(f"local i{at}: u8" for at in range(5))
    code = f"{opening}; {add(1)}; ld_true; br_true {jump}{level}; {closing}"
    outcome = run(f"local sum: u64; {declared}; ld_u64 0; st_loc sum; {code}; move_loc sum", "u64")
    assert results(outcome) == [2 ** (level + (jump == "top"))]


@pytest.mark.parametrize("version", [5, 6, 9])
def test_a_loop_with_two_ways_in_never_runs(version):
    code = "copy_loc c; br_true second; first: nop; second: copy_loc c; br_true first; ret"
    binary = assemble(expand(f"module {MODULE}\npublic fun f(c: bool); {code}"), version=version)
    assert status_name(BothPaths().try_publish(binary)) == "INVALID_LOOP_SPLIT"


def test_a_callee_that_always_aborts_is_followed_by_nothing():
    outcome = run("ld_u8 1; call fail; add", "u8", "fun fail(): u8; ld_u64 4; abort")
    assert ending(outcome) == ("ABORTED", 4, "fail", 1)


def test_more_short_calls_than_can_be_inlined_give_the_same_result():
    bump = "fun bump(x: &mut u64); copy_loc x; read_ref; ld_u64 1; add; move_loc x; write_ref; ret"
    calls = "mut_borrow_loc x; call bump; " * 150
    assert results(run(f"local x: u64; ld_u64 0; st_loc x; {calls}move_loc x", "u64", bump)) == [150]


def test_short_callees_count_as_frames():
    chain = BothPaths("""fun leaf(); ret
fun stem(); call leaf; ret
public fun down(n: u64); copy_loc n; ld_u64 0; eq; br_false more; call stem; ret
    more: move_loc n; ld_u64 1; sub; call down; ret""")
    assert results(chain.call("down", 1022)) == []
    assert ending(chain.call("down", 1023)) == ("CALL_STACK_OVERFLOW", None, "stem", 0)
    assert ending(chain.call("down", 1024)) == ("CALL_STACK_OVERFLOW", None, "down", 4)


def test_a_short_callee_shares_the_operand_stack():
    callee = f"fun tall(); {'ld_u8 0; ' * 20}{'pop; ' * 20}ret"
    code = 'ld_const<vector<u8>> x"{0}"; vec_unpack <u8>, {1}; call tall; vec_pack <u8>, {1}; pop'
    assert results(run(code.format("00" * 1004, 1004), "", callee)) == []
    assert ending(run(code.format("00" * 1005, 1005), "", callee)) == (
        "EXECUTION_STACK_OVERFLOW",
        None,
        "tall",
        19,
    )


def test_an_argument_keeps_its_value_when_the_callee_changes_the_variable():
    callee = "fun g(old: u64, place: &mut u64): u64; ld_u64 9; move_loc place; write_ref; move_loc old; ret"
    chain = BothPaths(
        f"{callee}\npublic fun f(x: u64): (u64, u64); copy_loc x; mut_borrow_loc x; call g; move_loc x; ret"
    )
    assert results(chain.call("f", 1)) == [1, 9]
