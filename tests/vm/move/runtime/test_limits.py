"""Input past each limit, and valid code right at them."""

import sys
from unittest import mock

import pytest

from tests.support.servers import Server
from tests.vm.move.instructions.both_paths import results
from tests.vm.move.runtime.costly_loops import LOOPS, many, struct
from tests.vm.move.runtime.excesses import EXCESSES, SUMS, branching
from tests.vm.move.runtime.programs import NATIVES, both_paths_with, codes_of, entry, ledger_with
from txkiln.client import Raw, Rejection, payloads
from txkiln_vm.move import limits
from txkiln_vm.move.prices import GAS_SCALE


def error_through_server(client, owner, excess):
    codes = codes_of(excess.text.replace("0x66", owner))
    client.submit(client.prepare(payloads.publish(codes), sender=owner)).raise_for_status()
    try:
        return client.call(f"{owner}::m::f", *map(Raw, excess.arguments), sender=owner).failure.name
    except Rejection as rejection:
        return rejection.name


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux can cap another process's memory")
def test_a_server_with_one_gibibyte_refuses_each_excess_and_serves_the_next_transaction():
    import resource

    with Server() as server:
        client = server.client
        resource.prlimit(server.process.pid, resource.RLIMIT_AS, (1 << 30, 1 << 30))
        client.submit(client.prepare(payloads.publish(codes_of(NATIVES)), sender="0x1"))
        for number, (name, excess) in enumerate(EXCESSES.items(), 0x100):
            if not excess.is_slow:
                assert error_through_server(client, hex(number), excess) == excess.error, name
                assert client.transfer("0xd", 0, sender="0xc").ok, name


@pytest.mark.parametrize(
    ("limit", "lowered", "functions", "error"),
    [
        ("MAX_INSTANTIATIONS", 100, branching(6), "TOO_MANY_INSTANTIATIONS"),
        ("MAX_TRANSLATION_WEIGHT", 11_000, branching(3, SUMS), "TRANSLATION_LIMIT_EXCEEDED"),
    ],
    ids=["instantiations", "translation"],
)
def test_a_limit_on_loading_ends_both_paths_alike_whatever_is_cached(limit, lowered, functions, error):
    chain = both_paths_with(entry("call g0<u8>; ret", functions))
    with mock.patch.object(limits, limit, lowered):
        cold, warm = (chain.call("f", signers=[0xA]) for _ in range(2))
    assert (cold.failure.name, cold.failure.stack) == (error, warm.failure.stack)
    assert cold.gas_used == warm.gas_used


@pytest.mark.parametrize("name", ["memory in bytes", "memory in vectors", "memory in frames", "all events"])
def test_both_paths_meet_a_limit_at_the_same_place(name):
    text = EXCESSES[name].text.replace("100000", "1000")
    with (
        mock.patch("txkiln_vm.move.runtime.meter.MAX_MEMORY_BYTES", 4 << 20),
        mock.patch.object(limits, "MAX_ALL_EVENTS_BYTES", 10_000),
    ):
        assert both_paths_with(text).call("f", signers=[0xA]).failure.name == EXCESSES[name].error


@pytest.mark.parametrize(
    ("type_", "make"),
    [
        ("vector<u8>", many("u8", "ld_u8 1", 2000)),
        ("Record", "ld_u64 1; " * 40 + "pack Record"),
        ("vector<Record>", many("Record", "ld_u64 1; " * 40 + "pack Record", 3)),
    ],
)
def test_memory_comes_back_when_a_value_is_dropped(type_, make):
    uses = "copy_loc a; st_loc b; copy_loc a; mut_borrow_loc b; write_ref; copy_loc a; call hidden<T>; pop"
    uses += "; copy_loc a; call hidden<T>; move_loc b; eq; pop"
    code = f"local a: T; local b: T; {make}; st_loc a; top: {uses}; branch top"
    chain = both_paths_with(entry(code.replace("T", type_), struct("Record", *["u64"] * 40)))
    with mock.patch("txkiln_vm.move.runtime.meter.MAX_MEMORY_BYTES", 100_000):
        assert chain.call("f", signers=[0xA], max_gas=300 * GAS_SCALE).failure.name == "OUT_OF_GAS"


def test_the_costly_loops_that_the_benchmark_times_run_until_their_gas_ends():
    for family in ("arithmetic", "global storage", "structs and vectors"):
        for name, text in LOOPS[family].items():
            assert ledger_with(text).call("0x66::m::f", max_gas=10).failure.name == "OUT_OF_GAS", name


def test_a_chain_of_300_else_ifs():
    arms = "".join(
        f"copy_loc n; ld_u64 {at}; eq; br_false not{at}; ld_u64 {at * at}; st_loc n; branch end; not{at}: "
        for at in range(300)
    )
    chain = both_paths_with(f"public fun f(n: u64): u64; {arms}ld_u64 7; st_loc n; end: move_loc n; ret")
    assert [results(chain.call("f", n)) for n in (0, 150, 299, 300)] == [[0], [22_500], [89_401], [7]]


def test_1024_blocks_with_loops_5_deep_and_255_locals_in_1024_frames():
    def add_one(local):
        return f"move_loc {local}; ld_u64 1; add; st_loc {local}; "

    sums = [f"v{at}" for at in range(249)]
    text = "public fun f(depth: u64): u64; "
    text += "".join(f"local {name}: u64; " for name in [*sums, *(f"i{at}" for at in range(5))])
    text += "copy_loc depth; ld_u64 1; eq; br_true work; move_loc depth; ld_u64 1; sub; call f; ret; work: "
    text += "".join(f"ld_u64 0; st_loc {name}; " for name in sums)
    text += "".join(f"ld_u64 0; st_loc i{at}; loop{at}: " + add_one(f"i{at}") for at in range(5))
    for at in range(505):
        text += f"copy_loc i{at % 5}; ld_u64 1; eq; br_true skip{at}; {add_one(sums[at % 249])}skip{at}: "
    text += "".join(f"copy_loc i{at}; ld_u64 2; lt; br_true loop{at}; " for at in reversed(range(5)))
    text += "branch last; last: ld_u64 0; " + "".join(f"move_loc {name}; add; " for name in sums) + "ret"
    chain = both_paths_with(text)

    assert results(chain.call("f", 1024)) == [505 * 2**5 // 2]  # each test passes on half of the turns
    (module,) = (
        each
        for each in chain.ledgers[1].executor.engine("move").machine.program.modules.values()
        if each.id.name == "m"
    )
    function = module.instances["f", ()]
    assert (len(function.body.blocks), len(function.body.locals)) == (1024, 255)
    assert function.translations


def test_the_modules_that_a_call_depends_on_are_counted_whether_or_not_they_run():
    leaves = "".join(f"module 0x66::leaf{at}\npublic fun f(); ret\n" for at in range(3))
    calls = "".join(f"call 0x66::leaf{at}::f; " for at in range(3))
    ledger = ledger_with(leaves + entry(f"ret; {calls}ret"))
    with mock.patch.object(limits, "MAX_DEPENDENCIES", 3):
        assert ledger.call("0x66::m::f").failure.name == "DEPENDENCY_LIMIT_REACHED"


@pytest.mark.skipif(sys.platform != "linux", reason="it counts Linux's page faults")
def test_no_call_depth_makes_each_call_map_fresh_memory():
    import resource

    ledger = ledger_with("""module 0x66::m
fun idle(); again: ld_false; br_true again; ret
public fun spin_at(depth: u64); copy_loc depth; ld_u64 0; eq; br_true spin
    move_loc depth; ld_u64 1; sub; call spin_at; ret; spin: call idle; branch spin""")

    def page_faults(depth):
        before = resource.getrusage(resource.RUSAGE_THREAD).ru_minflt
        ledger.view("0x66::m::spin_at", depth, max_gas=20)
        return resource.getrusage(resource.RUSAGE_THREAD).ru_minflt - before

    # Each run makes about 3,000 calls.
    assert max(map(page_faults, range(200))) < 1000
