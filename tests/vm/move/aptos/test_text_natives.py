"""Formatting, debug printing, type names and decoding. The texts are those of Aptos's `string_utils`."""

import pytest

from tests.vm.move.aptos.tiny_genesis import SENDER, abort_code, string
from txkiln_vm.errors import Failure, OutOfGas

STRING, POINT = "0x1::string::String", "0xbe::probe::Point"
NIL = "0x1::string_utils::NIL"


def formatted(ledger, type_, value, full=False, long=False, one_line=True, suffixes=False, **options):
    arguments = value, full, long, one_line, suffixes
    return ledger.native("string_utils::native_format", *arguments, types=[type_], **options)[0].decode()


def filled(ledger, template, *numbers):
    type_, values = NIL, [False]
    for number in reversed(numbers):
        type_, values = f"0x1::string_utils::Cons<u64, {type_}>", [number, values]
    return ledger.native("string_utils::native_format_list", template, values, types=[type_])[0].decode()


@pytest.mark.parametrize(
    ("type_", "value", "style", "text"),
    [
        ("bool", False, {}, "false"),
        ("u256", 12, {}, "12"),
        ("i8", -1, {"suffixes": True}, "-1i8"),
        ("address", 1, {}, "@0x1"),
        ("address", 1, {"long": True}, "@" + "0" * 63 + "1"),
        ("signer", (0xAB,), {}, "signer(@0xab)"),
        ("vector<u8>", b"\1\xab", {}, "0x01ab"),
        ("vector<u16>", [], {}, "[]"),
        ("vector<u16>", [1, 2], {"one_line": False}, "[ 1, 2 ]"),
        ("vector<vector<u16>>", [[1], []], {"one_line": False}, "[\n  [ 1 ],\n  []\n]"),
        (STRING, string('é "q" \\'), {}, r'"é \"q\" \\"'),
        ("0x1::option::Option<u8>", [0], {}, "None"),
        ("0x1::option::Option<u8>", [1, 5], {"suffixes": True}, "Some(5u8)"),
        (POINT, [7, [string("a")]], {}, 'Point { x: 7, tags: [ "a" ] }'),
        (POINT, [7, []], {"full": True, "one_line": False}, "0xbe::probe::Point {\n  x: 7,\n  tags: []\n}"),
        ("vector<0xbe::probe::Shape>", [[0], [1, 2, 3]], {}, "[ #0{}, #1{ 2, 3 } ]"),
    ],
)
def test_values_are_written_as_aptos_writes_them(ledger, type_, value, style, text):
    assert formatted(ledger, type_, value, **style) == text


def test_a_closure_shows_its_function_and_what_it_captured(ledger):
    def work(call):
        function = ledger.function("aptos_account::transfer")
        closure = ledger.machine.calls.pack_closure(function, 0b010, 0xB)
        return call("string_utils::native_format", closure, *[True, False] * 2, types=["|&signer, u64|()"])

    assert ledger.run(work) == string("0x1::aptos_account::transfer(_, @0xb, ..)")


def test_a_format_takes_one_value_for_each_pair_of_braces(ledger):
    assert filled(ledger, "{{é}} {} and {{{}}}".encode(), 1, 2) == "{é} 1 and {2}"
    assert abort_code(filled, ledger, b"{} {}", 1) == 1
    assert abort_code(filled, ledger, b"{}", 1, 2) == 1
    for template in (b"{", b"}", b"{x}", b"{}}", b"\xff{}"):
        assert abort_code(filled, ledger, template, 1) == 2


def test_text_is_paid_for_as_it_is_written(ledger):
    with pytest.raises(OutOfGas):
        formatted(ledger, "vector<bool>", [True] * 1000, gas=10)
    with pytest.raises(OutOfGas):
        formatted(ledger, "vector<u8>", bytes(100_000), gas=10)


def test_printed_lines_reach_the_logs_even_if_the_transaction_fails(either_ledger):
    outcome = either_ledger.call("0xbe::probe::print_and_abort", signers=[SENDER])
    assert outcome.failure.code == 1
    assert outcome.logs[:6] == ["0xbe::probe::Point {", "  x: 7,", "  tags: [", '    "a"', "  ]", "}"]
    functions = [line.split()[1].removeprefix("0xbe::probe::") for line in outcome.logs[6:]]
    assert functions == ["trace", "descend", "descend", "print_and_abort"]


def test_both_paths_print_the_same_stack_for_the_same_gas(tiny_ledgers):
    compiled, interpreted = (each.view("0xbe::probe::descend", 900) for each in tiny_ledgers[0])
    assert len(compiled.logs) == 902
    assert (compiled.logs, compiled.gas_used) == (interpreted.logs, interpreted.gas_used)


def test_newer_frameworks_format_first_and_then_print(ledger):
    ledger.native("debug::native_print", string("one\ntwo"))
    assert ledger.session.logs == ["one", "two"]
    assert ledger.native("debug::native_stack_trace") == string("")


def test_types_are_named_with_short_addresses(ledger):
    table = "0x1::table::Table<u8, vector<0xbe::probe::Point>>"
    assert ledger.native("type_info::type_name", types=[table]) == string(table)
    assert ledger.native("type_info::type_of", types=[table]) == [
        1,
        b"table",
        b"Table<u8, vector<0xbe::probe::Point>>",
    ]
    assert abort_code(ledger.native, "type_info::type_of", types=["vector<u8>"]) == 1


@pytest.mark.parametrize("name", ["from_bcs::from_bytes", "util::from_bytes"])
def test_bytes_decode_only_if_they_are_exactly_a_value(ledger, name):
    assert ledger.native(name, b"\7" + bytes(7) + b"\1\1a", types=[POINT]) == [7, [string("a")]]
    for type_, data in (("bool", b"\2"), ("u8", b"\1\1"), ("vector<u8>", b"\5a"), ("signer", bytes(32))):
        assert abort_code(ledger.native, name, data, types=[type_]) == 0x1_0001


def test_formatted_text_counts_as_memory(ledger):
    def work(call):
        ledger.machine.meter.memory.cell_contents = 1000.0
        call("string_utils::native_format", bytes(1000), *[True] * 4, types=["vector<u8>"])

    with pytest.raises(Failure, match="MEMORY_LIMIT_EXCEEDED"):
        ledger.run(work)
