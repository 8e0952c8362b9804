import pytest

from tests.vm.move.instructions.both_paths import BothPaths, ending, results

AT_A, AT_B = "ld_const<address> 0xa", "ld_const<address> 0xb"
DECLARATIONS = "struct Plain has key+drop; value: u64\nstruct Generic<phantom T> has key+drop; value: u64\n"
OPERATIONS = """
public entry fun put(s: &signer, value: u64); move_loc s; move_loc value; pack R; move_to R; ret
public fun has(a: address): bool; move_loc a; exists R; ret
public fun get(a: address): u64 acquires NAME
    move_loc a; borrow_global R; borrow_field R, value; read_ref; ret
public entry fun set(a: address, value: u64) acquires NAME
    move_loc value; move_loc a; mut_borrow_global R; mut_borrow_field R, value; write_ref; ret
public entry fun remove(a: address) acquires NAME; move_loc a; move_from R; pop; ret
"""
A = {"signers": [0xA]}


@pytest.fixture(params=["Plain", "Generic<u8>"])
def resource(request):
    return request.param


def chain_of(resource, more=""):
    text = (OPERATIONS + more).replace(" R", f" {resource}").replace("NAME", resource.partition("<")[0])
    return BothPaths(DECLARATIONS + text)


def stored(chain, resource, address=0xA):
    value = chain.stored(address, f"0x66::m::{resource}")
    return value and int.from_bytes(value, "little")


def test_a_resource_is_stored_read_changed_and_removed(resource):
    chain = chain_of(resource)
    results(chain.call("put", 5, **A))
    assert [results(chain.call("has", address)) for address in ("0xa", "0xb")] == [[True], [False]]
    assert (results(chain.call("get", "0xa")), stored(chain, resource)) == ([5], 5)
    results(chain.call("set", "0xa", 6, **A))
    assert stored(chain, resource) == 6
    results(chain.call("remove", "0xa", **A))
    assert (results(chain.call("has", "0xa")), stored(chain, resource)) == ([False], None)


def test_what_is_missing_cannot_be_borrowed_or_moved(resource):
    chain = chain_of(resource)
    assert ending(chain.call("get", "0xa")) == ("MISSING_DATA", None, "get", 1)
    assert ending(chain.call("set", "0xa", 1, **A)) == ("MISSING_DATA", None, "set", 2)
    assert ending(chain.call("remove", "0xa", **A)) == ("MISSING_DATA", None, "remove", 1)


def test_an_unused_borrow_still_fails(resource):
    chain = chain_of(resource, f"public fun f() acquires NAME; {AT_A}; borrow_global R; pop; ret")
    assert ending(chain.call("f")) == ("MISSING_DATA", None, "f", 1)


def test_an_address_holds_one_resource_of_a_type(resource):
    chain = chain_of(resource)
    chain.call("put", 5, **A)
    assert ending(chain.call("put", 6, **A)) == ("RESOURCE_ALREADY_EXISTS", None, "put", 3)
    assert stored(chain, resource) == 5


def test_a_transaction_sees_its_own_changes_in_their_order(resource):
    has, get = f"{AT_A}; exists R", f"{AT_A}; borrow_global R; borrow_field R, value; read_ref"
    code = f"{has}; {get}; {AT_A}; ld_u64 6; call set; {get}; {AT_A}; call remove; {has}; ret"
    chain = chain_of(resource, f"public fun f(): (bool, u64, u64, bool) acquires NAME; {code}")
    chain.call("put", 5, **A)
    assert results(chain.call("f")) == [True, 5, 6, False]
    assert stored(chain, resource) == 5


def test_a_resource_moves_between_addresses_and_is_replaced(resource):
    code = f"move_loc b; {AT_A}; move_from R; move_to R; move_loc a; ld_u64 1; call put"
    code += f"; {AT_B}; ld_u64 9; call set; ret"
    chain = chain_of(resource, f"public entry fun f(a: &signer, b: &signer) acquires NAME; {code}")
    chain.call("put", 5, **A)
    results(chain.call("f", signers=[0xA, 0xB]))
    assert (stored(chain, resource), stored(chain, resource, 0xB)) == (1, 9)


def test_a_whole_resource_is_overwritten_through_its_reference(resource):
    code = f"ld_u64 8; pack R; {AT_A}; mut_borrow_global R; write_ref; ret"
    chain = chain_of(resource, f"public entry fun f() acquires NAME; {code}")
    chain.call("put", 5, **A)
    results(chain.call("f", **A))
    assert stored(chain, resource) == 8


@pytest.mark.parametrize(
    "failure", ["ld_u64 1; abort", "ld_u8 1; ld_u8 0; div; pop; ret", "spin: branch spin"]
)
def test_a_failure_leaves_no_trace_in_storage_or_in_any_cache(resource, failure):
    chain = chain_of(resource, f"public entry fun f() acquires NAME; {AT_A}; ld_u64 6; call set; {failure}")
    chain.call("put", 5, **A)
    assert chain.call("f", max_gas=20_000_000, **A).failure.location.function == "f"
    assert (stored(chain, resource), results(chain.call("get", "0xa"))) == (5, [5])


def test_each_instantiation_is_a_resource_of_its_own():
    chain = chain_of("Generic<u8>", f"public fun other<T>(): bool; {AT_A}; exists Generic<T>; ret")
    chain.call("put", 5, **A)
    found = [results(chain.call("other", types=[each]))[0] for each in ("u8", "i8", "vector<u8>")]
    assert found == [True, False, False]
