"""Arguments as BCS, as JSON and as words, and which functions an outsider may call."""

import pytest

from tests.vm.move.runtime.programs import ledger_with
from txkiln_vm.errors import Rejection
from txkiln_vm.transactions import Argument, Encoding

STRING, OPTION = "0x1::string::String", "0x1::option::Option"
B = "00" * 31 + "0b"


@pytest.fixture(scope="module")
def ledger():
    return ledger_with("""module 0x66::m
struct Coin has drop; value: u64
struct Receipt; paid: bool
public fun echo<T>(skipped: bool, value: T): T; move_loc value; ret
public fun lend(a: &u64, b: &mut u64, c: &vector<u8>): (u64, u64, u64)
    move_loc a; read_ref; move_loc b; read_ref; move_loc c; vec_len <u8>; ret
public fun needs_key<T: key>(); ret
public entry fun pair(a: &signer, b: signer); ret
public entry fun borrow(): Receipt; ld_true; pack Receipt; ret
fun private(); ret
""")


def echo(ledger, type_, argument):
    (result,) = ledger.view("0x66::m::echo", True, argument, types=[type_]).results
    return result


def word(text):
    return Argument(Encoding.TEXT, text.encode())


@pytest.mark.parametrize(
    ("type_", "bcs", "json", "words"),
    [
        ("bool", "01", True, ["true", "True"]),
        ("u8", "ff", 255, ["255", "0xff", "255u8"]),
        ("i16", "feff", -2, ["-2"]),
        ("u64", "e803000000000000", "1000", ["1_000", " 1000 "]),
        ("u256", "ff" * 32, str(2**256 - 1), ["0x" + "F" * 64]),
        ("address", B, "0xb", ["0xB", "b", "@0xb", B]),
        ("vector<u8>", "026869", "0x6869", ["hi", "0x6869", "[104, 105]"]),
        ("vector<address>", "01" + B, ["0xb"], ["[0xb]", '["0xb"]']),
        ("vector<vector<u16>>", "020001e803", [[], [1000]], ["[[], [1_000]]"]),
        (STRING, "04c3a95b31", "é[1", ["é[1"]),
        (f"vector<{STRING}>", "0103307862", ["0xb"], ['["0xb"]']),
        (f"{OPTION}<u8>", "00", {"vec": []}, ["null", "none", "[]"]),
        (f"{OPTION}<u8>", "0107", {"vec": [7]}, ["7", "[7]", '{"vec": [7]}']),
        (f"{OPTION}<{STRING}>", "01026869", {"vec": ["hi"]}, ["hi", '"hi"']),
        (f"{OPTION}<vector<u16>>", "01010700", {"vec": [[7]]}, ["[7]", "[[7]]"]),
        (f"vector<{OPTION}<bool>>", "02000101", [{"vec": []}, {"vec": [True]}], ["[null, true]"]),
    ],
)
def test_every_form_gives_the_same_value(ledger, type_, bcs, json, words):
    for argument in (bytes.fromhex(bcs), json, *map(word, words)):
        result = echo(ledger, type_, argument)
        assert (result.data.hex(), result.json) == (bcs, json), argument


@pytest.mark.parametrize(
    ("type_", "argument", "cause"),
    [
        ("u8", 256, "outside the range of u8"),
        ("u64", word("-1"), "outside the range of u64"),
        ("u64", 1.5, "not a whole number"),
        ("u64", True, "not a whole number"),
        ("u64", word("1u8"), "not a whole number"),
        ("u64", b"\1", "ends too early"),
        ("u8", b"\1\2", "left over"),
        ("bool", b"\2", "a bool is 0 or 1"),
        ("address", "0xg", "0xg"),
        ("vector<u8>", "0x123", "two digits each"),
        ("vector<vector<u16>>", [[1], [2, "x"]], "at [1][1], 'x' is not a whole number"),
        ("vector<u64>", word("[1,"), "is not JSON"),
        ("vector<u64>", word("[" * 5000), "nests too deep"),
        ("vector<u64>", b"\xff\xff\xff\xff\x07", "elements"),
        (STRING, b"\1\xff", "not UTF-8"),
        (STRING, "\ud800", "not valid Unicode"),
        (f"{OPTION}<u8>", [1, 2], "one value at most"),
    ],
)
def test_a_bad_argument_is_named_with_its_position_and_type(ledger, type_, argument, cause):
    with pytest.raises(Rejection) as caught:
        echo(ledger, type_, argument)
    assert caught.value.details == {"position": "2", "expected": type_}
    assert "argument 2 of 0x66::m::echo" in caught.value.message and cause in caught.value.message


@pytest.mark.parametrize("type_", ["0x66::m::Coin", "vector<0x66::m::Coin>", "signer", f"{OPTION}<signer>"])
def test_no_argument_forges_a_struct_or_a_signer(ledger, type_):
    with pytest.raises(Rejection, match="INVALID_MAIN_FUNCTION_SIGNATURE"):
        echo(ledger, type_, bytes(32))


@pytest.mark.parametrize(
    ("function", "types", "signers", "expected"),
    [
        ("pair", [], [1], "takes 2 signers, but the transaction has 1"),
        ("pair", [], [], "a view has none"),
        ("pairs", [], [1], "Did you mean pair?"),
        ("private", [], [], "neither public nor marked"),
        ("private", [], [1], "not an entry function"),
        ("borrow", [], [1], "cannot be dropped"),
        ("echo", ["u8"], [], r"takes 2 arguments \(bool, u8\), not 0"),
        ("echo", [], [], "takes 1 type argument, not 0"),
        ("echo", ["0x66::m::Nothing"], [], "has no struct Nothing"),
        ("needs_key", ["0x66::m::Coin"], [], "it lacks key"),
    ],
)
def test_a_call_that_cannot_start_is_rejected(ledger, function, types, signers, expected):
    with pytest.raises(Rejection, match=expected):
        ledger.call(f"0x66::m::{function}", types=types, signers=signers)


def test_a_reference_parameter_takes_its_targets_value(ledger):
    assert [each.json for each in ledger.view("0x66::m::lend", 1, 2, "abc").results] == ["1", "2", "3"]


def test_several_signers(ledger):
    assert ledger.call("0x66::m::pair", signers=[1, 2]).status == "success"
