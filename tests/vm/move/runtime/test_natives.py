"""The standard library's natives, on both paths. Hashes are FIPS 180-4's and FIPS 202's examples."""

import pytest

from tests.vm.move.instructions.both_paths import BothPaths, ending, results
from tests.vm.move.runtime.programs import both_paths_with, codes_of, ledger_with

TYPES = """
struct Point has copy+drop; x: u16; y: i8
enum Shape has copy+drop
  Dot
  Line
    ends: vector<Point>
"""
POINT = "ld_u16 258; ld_i8 -1; pack Point"


def call(native, results_, *parameters, after=""):
    """Each parameter is its type, which may be a reference, and the code that makes its value."""
    text = f"{TYPES}public fun f(): ({results_})"
    for at, (type_, _) in enumerate(parameters):
        text += f"; local p{at}: {type_.removeprefix('&').removeprefix('mut ')}"
    for at, (_, make) in enumerate(parameters):
        text += f"; {make}; st_loc p{at}"
    for at, (type_, _) in enumerate(parameters):
        load = "mut_borrow_loc" if type_.startswith("&mut") else "borrow_loc" if "&" in type_ else "move_loc"
        text += f"; {load} p{at}"
    return both_paths_with(f"{text}; call 0x1::{native}; {after or 'nop'}; ret").call("f")


def text(content, kind="&"):
    return f"{kind}vector<u8>", f'ld_const<vector<u8>> x"{content.hex()}"'


def number(value):
    return "u64", f"ld_u64 {value}"


def test_a_signer_has_its_address():
    chain = both_paths_with(
        "public entry fun f(s: &signer): address; move_loc s; call 0x1::signer::borrow_address; read_ref; ret"
    )
    assert results(chain.call("f", signers=[0xCAFE])) == ["0xcafe"]


@pytest.mark.parametrize(
    ("name", "digest"),
    [
        ("sha2_256", "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad"),
        ("sha3_256", "3a985da74fe225b2045c172d6bd390bd855f086e3e9d525b46bfe24511431532"),
    ],
)
def test_hashes(name, digest):
    assert results(call(f"hash::{name}", "vector<u8>", text(b"abc", ""))) == [f"0x{digest}"]


@pytest.mark.parametrize(
    ("type_", "make", "encoded", "constant"),
    [
        ("bool", "ld_true", "01", [1]),
        ("i128", "ld_i128 -2", "fe" + "ff" * 15, [16]),
        ("address", "ld_const<address> 0xb", "00" * 31 + "0b", [32]),
        ("Point", POINT, "0201ff", [3]),
        ("Shape", "pack_variant Shape, Dot", "00", []),
        ("Shape", f"{POINT}; vec_pack <Point>, 1; pack_variant Shape, Line", "01010201ff", []),
        ("vector<u8>", text(bytes(128))[1], "8001" + "00" * 128, []),
    ],
)
def test_bcs(type_, make, encoded, constant):
    value = f"&{type_}", make
    assert results(call(f"bcs::to_bytes<{type_}>", "vector<u8>", value)) == [f"0x{encoded}"]
    assert results(call(f"bcs::serialized_size<{type_}>", "u64", value)) == [len(encoded) // 2]
    size = call(f"bcs::constant_serialized_size<{type_}>", "0x1::option::Option<u64>")
    assert results(size) == [{"vec": constant}]


@pytest.mark.parametrize(
    ("content", "is_valid"),
    [(b"", True), ("é😀".encode(), True), (b"\xc3", False), (b"\xc0\x80", False), (b"\xed\xa0\x80", False)],
)
def test_utf8_is_checked_strictly(content, is_valid):
    assert results(call("string::internal_check_utf8", "bool", text(content))) == [is_valid]


def test_strings_are_cut_and_searched_by_byte():
    word = text("aéb".encode())
    found = [results(call("string::internal_is_char_boundary", "bool", word, number(at))) for at in range(6)]
    assert found == [[True], [True], [False], [True], [True], [False]]
    assert results(call("string::internal_sub_string", "vector<u8>", word, number(1), number(3))) == [
        "0xc3a9"
    ]
    backwards = call("string::internal_sub_string", "vector<u8>", word, number(3), number(1))
    assert ending(backwards)[:3] == ("ABORTED", 1, "internal_sub_string")
    for part, index in ((b"b", 3), (b"", 0), (b"x", 4)):
        assert results(call("string::internal_index_of", "u64", word, text(part))) == [index]


LINE = "vec_pack <Point>, 0; pack_variant Shape, Line"
ASCENDING = [
    ("i8", "ld_i8 -1", "ld_i8 0"),
    ("bool", "ld_false", "ld_true"),
    ("address", "ld_const<address> 0xff", "ld_const<address> 0x100"),
    ("vector<u8>", text(b"ab")[1], text(b"b")[1]),
    ("Point", POINT, "ld_u16 258; ld_i8 0; pack Point"),
    ("Shape", "pack_variant Shape, Dot", LINE),
    ("Shape", LINE, f"{POINT}; vec_pack <Point>, 1; pack_variant Shape, Line"),
]


@pytest.mark.parametrize(("type_", "low", "high"), ASCENDING)
def test_values_compare_lexicographically(type_, low, high):
    for left, right, order in ((low, high, "Less"), (high, high, "Equal"), (high, low, "Greater")):
        outcome = call(
            f"cmp::compare<{type_}>", "0x1::cmp::Ordering", (f"&{type_}", left), (f"&{type_}", right)
        )
        assert results(outcome) == [{"__variant__": order}]


@pytest.mark.parametrize(("type_", "left", "right"), ASCENDING[3:] + ASCENDING[:1])
def test_a_swap_exchanges_two_values(type_, left, right):
    check = f"move_loc p0; {right}; eq; move_loc p1; {left}; eq"
    pair = (f"&mut {type_}", left), (f"&mut {type_}", right)
    assert results(call(f"mem::swap<{type_}>", "bool, bool", *pair, after=check)) == [True, True]


def test_a_range_moves_between_vectors():
    def move(start, count, at):
        parameters = (
            text(b"\1\2\3", "&mut "),
            number(start),
            number(count),
            text(b"\7\7", "&mut "),
            number(at),
        )
        both = "move_loc p0; move_loc p3"
        return call("vector::move_range<u8>", "vector<u8>, vector<u8>", *parameters, after=both)

    assert results(move(1, 2, 1)) == ["0x01", "0x07020307"]
    assert ending(move(2, 2, 0))[:2] == ending(move(0, 1, 3))[:2] == ("ABORTED", 1)


def test_the_vector_operations_work_as_calls_too():
    body = "call V::empty<u64>; st_loc v; "
    body += "".join(f"mut_borrow_loc v; ld_u64 {each}; call V::push_back<u64>; " for each in (5, 6))
    body += "mut_borrow_loc v; ld_u64 0; ld_u64 1; call V::swap<u64>"
    body += "; ld_u64 9; mut_borrow_loc v; ld_u64 0; call V::borrow_mut<u64>; write_ref"
    body += "; borrow_loc v; call V::length<u64>; borrow_loc v; ld_u64 1; call V::borrow<u64>; read_ref"
    body += "; mut_borrow_loc v; call V::pop_back<u64>" * 2 + "; move_loc v; call V::destroy_empty<u64>; ret"
    source = f"public fun f(): (u64, u64, u64, u64); local v: vector<u64>; {body}"
    assert results(both_paths_with(source.replace("V::", "0x1::vector::")).call("f")) == [2, 5, 5, 9]


def test_only_a_reserved_address_declares_natives():
    codes = codes_of("module 0x66::hash\npublic native fun sha2_256(data: vector<u8>): vector<u8>")
    failure = ledger_with().publish("move", codes, signers=[0x66]).failure
    assert failure.name == "USER_DEFINED_NATIVE_NOT_ALLOWED"


@pytest.mark.parametrize(
    ("name", "cause"), [("sha2_256", "must be declared as (vector<u8>)"), ("md5", "is not implemented")]
)
def test_a_native_that_is_unknown_or_misdeclared_fails_by_name(name, cause):
    chain = BothPaths(f"module 0x1::hash\npublic native fun {name}(data: u64): u64")
    failure = chain.call(f"0x1::hash::{name}", 1).failure
    assert f"0x1::hash::{name} {cause}" in failure.message
