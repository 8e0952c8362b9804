import pytest

from tests.vm.move.instructions.both_paths import MODULE, BothPaths, ending, results, run
from txkiln_vm.errors import Location

AT_A = "ld_const<address> 0xa"
FUNCTIONS = """
fun list(a: u8, b: u8, c: u8): vector<u8>; move_loc a; move_loc b; move_loc c; vec_pack <u8>, 3; ret
fun other(a: u8, b: u8, c: u8): vector<u8>; vec_pack <u8>, 0; ret
fun grow(v: vector<u8>): vector<u8>; mut_borrow_loc v; ld_u8 9; vec_push_back <u8>; move_loc v; ret
fun flip<A, B>(a: A, b: B): (B, A); move_loc b; move_loc a; ret
fun nothing<T>(); ret
fun apply(f: |u8|vector<u8> has drop, x: u8): vector<u8>
    move_loc x; move_loc f; call_closure <|u8|vector<u8>>; ret
fun same(r: &mut u8): &mut u8; move_loc r; ret
fun fail(code: u64); move_loc code; abort
"""
OF_ONE = "ld_u8 1; ld_u8 2; pack_closure list, 3"


@pytest.mark.parametrize("mask", range(8))
def test_bit_0_of_the_mask_is_the_first_parameter(mask):
    captured = [f"ld_u8 {at + 1}" for at in range(3) if mask >> at & 1]
    passed = [f"ld_u8 {at + 1}" for at in range(3) if not mask >> at & 1]
    call = f"call_closure <|{', '.join(['u8'] * len(passed))}|vector<u8>>"
    outcome = run(
        "; ".join([*passed, *captured, f"pack_closure list, {mask}", call]), "vector<u8>", FUNCTIONS
    )
    assert results(outcome) == ["0x010203"]


def test_a_generic_closure_gives_several_results():
    code = "ld_u8 1; ld_true; pack_closure flip<u8, bool>, 2; call_closure <|u8|(bool, u8)>"
    assert results(run(code, "bool, u8", FUNCTIONS)) == [True, 1]


def test_a_closure_can_capture_a_closure():
    code = f"ld_u8 3; {OF_ONE}; pack_closure apply, 1; call_closure <|u8|vector<u8>>"
    assert results(run(code, "vector<u8>", FUNCTIONS)) == ["0x010203"]


def test_a_closure_passes_and_returns_references():
    code = "local x: u8; ld_u8 1; st_loc x; ld_u8 2; mut_borrow_loc x; pack_closure same, 0"
    assert results(
        run(f"{code}; call_closure <|&mut u8|&mut u8>; write_ref; move_loc x", "u8", FUNCTIONS)
    ) == [2]


@pytest.mark.parametrize("copy", ["copy_loc f", "borrow_loc f; read_ref"])
def test_each_copy_of_a_closure_has_its_own_captured_values(copy):
    code = "local f: ||vector<u8> has copy+drop; ld_const<vector<u8>> [1]; pack_closure grow, 1; st_loc f"
    code += f"; {copy}; call_closure <||vector<u8>>" * 2 + "; move_loc f; call_closure <||vector<u8>>"
    assert results(run(code, "vector<u8>, vector<u8>, vector<u8>", FUNCTIONS)) == ["0x0109"] * 3


def test_a_closure_is_overwritten_through_a_reference():
    code = (
        f"local f: |u8|vector<u8> has copy+drop; {OF_ONE}; st_loc f; ld_u8 7; ld_u8 8; pack_closure list, 6"
    )
    code += "; mut_borrow_loc f; write_ref; move_loc f; ld_u8 3; call apply"
    assert results(run(code, "vector<u8>", FUNCTIONS)) == ["0x030708"]


@pytest.mark.parametrize(
    ("left", "right", "equal"),
    [
        (OF_ONE, OF_ONE, True),
        (OF_ONE, "ld_u8 1; ld_u8 3; pack_closure list, 3", False),
        (OF_ONE, "ld_u8 1; ld_u8 2; pack_closure other, 3", False),
        ("pack_closure nothing<u8>, 0", "pack_closure nothing<u8>, 0", True),
        ("pack_closure nothing<u8>, 0", "pack_closure nothing<u64>, 0", False),
    ],
)
def test_closures_are_equal_if_function_types_and_captures_are(left, right, equal):
    assert results(run(f"{left}; {right}; eq; {left}; {right}; neq", "bool, bool", FUNCTIONS)) == [
        equal,
        not equal,
    ]


def test_an_abort_in_a_closure_has_both_frames():
    outcome = run("ld_u64 5; pack_closure fail, 1; call_closure <||>", "", FUNCTIONS)
    assert ending(outcome) == ("ABORTED", 5, "fail", 1)
    assert outcome.failure.stack[1:] == (Location(MODULE, "f", 2),)


STORED = f"""
struct Holder has key; action: |u64|u64 has copy+drop+store
#[persistent] fun scale<T>(factor: u64, x: u64): u64; move_loc factor; move_loc x; OPERATION; ret
public entry fun keep(s: &signer, factor: u64)
    move_loc s; move_loc factor; pack_closure scale<bool>, 1; pack Holder; move_to Holder; ret
public fun use_it(x: u64): u64 acquires Holder
    move_loc x; {AT_A}; borrow_global Holder; borrow_field Holder, action; read_ref
    call_closure <|u64|u64>; ret
public fun is_as_kept(factor: u64): bool acquires Holder; local fresh: |u64|u64 has copy+drop+store
    move_loc factor; pack_closure scale<bool>, 1; st_loc fresh
    borrow_loc fresh; {AT_A}; borrow_global Holder; borrow_field Holder, action; eq; ret
"""


def test_a_stored_closure_has_the_bytes_that_aptos_gives_it():
    chain = BothPaths(STORED.replace("OPERATION", "mul"))
    results(chain.call("keep", 3, signers=[0xA]))
    name = "00" * 31 + "66 016d 05" + b"scale".hex()
    # Seven items: format 1, module, function, type arguments, mask, and one capture after its layout.
    expected = f"07 0100 {name} 0100 0100000000000000 02 0300000000000000"
    assert chain.stored(0xA, f"{MODULE}::Holder") == bytes.fromhex(expected)


def test_a_stored_closure_runs_later_and_follows_an_upgrade():
    chain = BothPaths(STORED.replace("OPERATION", "mul"))
    chain.call("keep", 3, signers=[0xA])
    assert results(chain.call("use_it", 5)) == [15]
    assert [results(chain.call("is_as_kept", factor)) for factor in (3, 4)] == [[True], [False]]
    chain.publish(STORED.replace("OPERATION", "add"))
    assert results(chain.call("use_it", 5)) == [8]


CALLER = """module 0x7::caller
public fun back(f: ||); move_loc f; call_closure <||>; ret
#[module_lock] public fun locked(f: ||); move_loc f; call_closure <||>; ret
public fun idle(); ret
"""
ACCESSES = [
    f"{AT_A}; exists Cell; pop",
    f"{AT_A}; borrow_global Cell; pop",
    f"{AT_A}; mut_borrow_global Cell; pop",
    f"{AT_A}; move_from Cell; pop",
]


def reentrant(callback, code):
    """`f` runs the code, and `callback` runs the callback."""
    acquires = " acquires Cell" if "borrow_global" in callback or "move_from" in callback else ""
    chain = BothPaths(f"""{CALLER}module {MODULE}
use 0x7::caller
struct Cell has key+drop; value: u8
public entry fun put(s: &signer); move_loc s; ld_u8 1; pack Cell; move_to Cell; ret
fun touch(); {ACCESSES[0]}; ret
public fun callback(){acquires}; {callback}; ret
public fun f(); {code}; ret
""")
    chain.call("put", signers=[0xA])
    return chain


@pytest.mark.parametrize("access", ACCESSES)
@pytest.mark.parametrize("route", ["call_closure <||>", "call caller::back"])
def test_a_reentered_module_cannot_touch_its_resources(access, route):
    chain = reentrant(access, f"pack_closure callback, 0; {route}")
    assert ending(chain.call("f")) == ("RUNTIME_DISPATCH_ERROR", None, "callback", 1)
    assert results(chain.call("callback")) == []


def test_the_rule_reaches_whatever_the_reentered_function_calls():
    chain = reentrant("call touch", "pack_closure callback, 0; call caller::back")
    assert ending(chain.call("f")) == ("RUNTIME_DISPATCH_ERROR", None, "touch", 1)


def test_resources_are_free_again_once_the_closure_returns():
    chain = reentrant("nop", "call touch; pack_closure callback, 0; call caller::back; call touch")
    assert results(chain.call("f")) == []


def test_a_closure_into_a_module_that_is_not_running_may_use_its_resources():
    chain = reentrant(ACCESSES[1], "nop")
    script = f"script\nfun main(); pack_closure {MODULE}::callback, 0; call 0x7::caller::locked; ret"
    assert results(chain.script(script)) == []


def test_a_static_call_made_by_a_closure_can_reenter_too():
    host = f"""module 0x9::host
struct Cell has key; value: u8
public fun call(f: ||); move_loc f; call_closure <||>; ret
public fun touch(); {ACCESSES[0]}; ret
module 0x9::guest
fun visit(); call 0x9::host::touch; ret
public fun f(); pack_closure visit, 0; call 0x9::host::call; ret"""
    assert ending(BothPaths(host).call("0x9::guest::f")) == ("RUNTIME_DISPATCH_ERROR", None, "touch", 1)


def test_a_module_lock_forbids_any_reentry_until_it_returns():
    chain = reentrant("nop", "pack_closure callback, 0; call caller::locked")
    assert ending(chain.call("f"))[0] == "RUNTIME_DISPATCH_ERROR"
    chain = reentrant(
        "nop",
        "pack_closure caller::idle, 0; call caller::locked; pack_closure callback, 0; call caller::back",
    )
    assert results(chain.call("f")) == []


def test_a_stored_closure_may_hold_another_in_a_parameter_that_does_not_ask_for_store():
    chain = BothPaths("""struct Task has key; step: ||u8 has store+copy+drop
#[persistent] fun one(): u8; ld_u8 1; ret
#[persistent] fun wrap(inner: ||u8 has drop): u8; move_loc inner; call_closure <||u8>; ret
entry fun put(s: &signer); move_loc s; pack_closure one, 0; pack_closure wrap, 1; pack Task; move_to Task; ret
public fun get(): u8 acquires Task; ld_const<address> 0xa; borrow_global Task; borrow_field Task, step
    read_ref; call_closure <||u8>; ret""")
    assert results(chain.call("put", signers=[0xA])) == []
    assert results(chain.call("get")) == [1]
