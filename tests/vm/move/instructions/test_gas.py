import functools
from itertools import pairwise
from unittest import mock

import pytest

from tests.vm.move.instructions.both_paths import MODULE, BothPaths, observed, results
from txkiln_vm.errors import Status

AT_A = "ld_const<address> 0xa"
PROGRAM = f"""
module 0x7::library
public fun apply(f: |u64|u64 has drop, x: u64): u64; move_loc x; move_loc f; call_closure <|u64|u64>; ret
module 0x66::m
struct Log has key; items: vector<u64>
fun double(x: u64): u64; move_loc x; ld_u64 2; mul; ret
fun sum(n: u64): u64
    copy_loc n; ld_u64 0; eq; br_false more; ld_u64 0; ret
    more: copy_loc n; move_loc n; ld_u64 1; sub; call sum; add; ret
public entry fun open(s: &signer); move_loc s; ld_const<vector<u64>> [7]; pack Log; move_to Log; ret
public entry fun work(divisor: u64) acquires Log; local turn: u64; local v: vector<u64>
    vec_pack <u64>, 0; st_loc v; ld_u64 0; st_loc turn
top: copy_loc turn; ld_u64 3; lt; br_false end
    copy_loc turn; ld_u64 2; mod; ld_u64 0; eq; br_false odd
    mut_borrow_loc v; copy_loc turn; call double; vec_push_back <u64>; branch next
odd: mut_borrow_loc v; pack_closure sum, 0; copy_loc turn; call 0x7::library::apply; vec_push_back <u64>
next: copy_loc v; copy_loc v; eq; pop; copy_loc turn; ld_u64 1; add; st_loc turn; branch top
end: move_loc v; {AT_A}; mut_borrow_global Log; mut_borrow_field Log, items; write_ref
    ld_u64 1; move_loc divisor; div; ld_u64 0; eq; br_true fail; ret
fail: ld_u64 9; abort
"""


def opened():
    chain = BothPaths(PROGRAM)
    results(chain.call("open", signers=[0xA]))
    return chain


def turning_points(attempt, low, high):
    """Every limit at which the place of failure changes, found by bisection."""
    pending = [(low, attempt(low), high, attempt(high))]
    while pending:
        low, below, high, above = pending.pop()
        if below != above and high - low == 1:
            yield high
        elif below != above:
            middle = (low + high) // 2
            between = attempt(middle)
            pending += [(middle, between, high, above), (low, below, middle, between)]


@pytest.mark.parametrize(
    ("divisor", "status"), [(1, Status.SUCCESS), (0, Status.FAILED), (2, Status.ABORTED)]
)
def test_gas_runs_out_alike_at_every_point(divisor, status):
    chain = opened()
    whole = chain.call("work", divisor, signers=[0xA], commit=False)
    assert whole.status == status

    def attempt(limit):
        outcome = chain.call("work", divisor, signers=[0xA], max_gas=limit, commit=False)
        if limit < whole.gas_used:
            assert (outcome.status, outcome.gas_used) == (Status.OUT_OF_GAS, limit)
            assert [type_ for _, type_, _ in outcome.writes] == ["ledger:account"]
        else:
            assert observed(outcome) == observed(whole)
        return outcome.status, outcome.failure and outcome.failure.stack

    # Every instruction's own starting point is tried, and between two of them each limit that matters.
    tracer = mock.Mock()
    chain.each(
        lambda ledger: ledger.call(f"{MODULE}::work", divisor, signers=[0xA], commit=False, tracer=tracer)
    )
    starts = sorted({1, whole.gas_used, *(call.args[2] for call in tracer.step.call_args_list)})
    attempt = functools.cache(attempt)
    points = [point for low, high in pairwise(starts) for point in turning_points(attempt, low, high)]
    assert len(starts) > 100
    assert len(points) > 10
    assert points[-1] == whole.gas_used


def test_gas_does_not_depend_on_what_is_cached():
    chain = opened()
    first, second = (chain.call("work", 1, signers=[0xA], commit=False).gas_used for _ in range(2))
    assert first == second


def test_a_loop_costs_the_sum_of_aptos_prices_for_each_turn():
    code = "top: copy_loc n; ld_u64 0; gt; br_false end; move_loc n; ld_u64 1"
    code += "; sub; st_loc n; branch top; end: ret"
    chain = BothPaths(f"public fun f(n: u64); {code}")
    few, many = (chain.call("f", turns.to_bytes(8, "little")).gas_used for turns in (1, 101))
    copy_u64 = 294 + 14 * 40
    assert many - few == 100 * (copy_u64 + 220 + 588 + 441 + 441 + 220 + 588 + 441 + 294)
