"""The instructions that need no ledger. Operands are pushed in order, so the last one is on top."""

import pytest

from tests.vm.pravda.scripts import error, results, run
from txkiln_vm.errors import Status
from txkiln_vm.pravda.instructions import HANDLERS, INLINE_HANDLERS
from txkiln_vm.pravda.opcodes import Inline, Opcode

STACKS = {
    # the stack
    "push 1 push 2 pop": "int8.1",
    "push 1 dup": "int8.1 int8.1",
    "push 1 push 2 swap": "int8.2 int8.1",
    "push 7 push 8 push 1 dupn": "int8.7 int8.8 int8.8",
    "push 7 push 8 push 9 push 3 dupn": "int8.7 int8.8 int8.9 int8.7",
    "push 7 push 8 push 1 swapn": "int8.7 int8.8",
    "push 7 push 8 push 9 push 3 swapn": "int8.9 int8.8 int8.7",
    # control
    "push 1 stop push 2": "int8.1",
    "jump @end push 1 @end: push 2": "int8.2",
    "push true jumpi @end push 1 @end:": "",
    "push false jumpi @end push 1 @end:": "int8.1",
    "push true push @end jumpi push 1 @end:": "",
    "call @f push 2 stop @f: push 1 ret": "int8.1 int8.2",
    "call @f push 2 @f: push 1 stop": "int8.1",
    'meta custom "skipped" push 1': "int8.1",
    # arithmetic
    "push 2 push 3 add": "int8.5",
    "push 127 push 1 add": "int8.-128",
    "push 127 push int16(1) add": "int16.128",
    "push int32(2147483647) push 1 add": "int32.-2147483648",
    "push int64(9223372036854775807) push int32(1) add": "int64.-9223372036854775808",
    "push int64(9223372036854775807) push bigint(1) add": "bigint.9223372036854775808",
    "push 1 push 0.5 add": "number.1.5",
    "push 16 push 17 mul": "int8.16",
    "push 1.5 push -2 mul": "number.-3.0",
    "push 2 push 7 div": "int8.3",
    "push 2 push -7 div": "int8.-3",
    "push -2 push 7 div": "int8.-3",
    "push -1 push -128 div": "int8.-128",
    "push bigint(2) push -7 div": "bigint.-3",
    "push 2.0 push 7 div": "number.3.5",
    "push 0 push -1.0 div": "number.-Infinity",
    "push 0 push 0.0 div": "number.NaN",
    "push 3 push 7 mod": "int8.1",
    "push 3 push -7 mod": "int8.-1",
    "push -3 push 7 mod": "int8.1",
    "push 2 push -7.5 mod": "number.-1.5",
    "push 0 push 1.0 mod": "number.NaN",
    f"push 0x1{'0' * 300} push 1.0 mul": "number.Infinity",
    # comparison and logic
    "push 2 push 1 lt": "bool.true",
    "push 1 push 1 lt": "bool.false",
    "push 2 push 1 gt": "bool.false",
    "push 1 push 1.5 gt": "bool.true",
    "push 1 push int64(1) eq": "bool.true",
    "push 1 push 1.0 eq": "bool.true",
    "push NaN dup eq": "bool.false",
    "push 1 push true eq": "bool.false",
    'push "a" push x61 eq': "bool.false",
    'push "a" push "a" eq': "bool.true",
    "push null push null eq": "bool.true",
    "new {} dup eq": "bool.true",
    "new {} new {} eq": "bool.false",
    "push true not": "bool.false",
    "push true push false and": "bool.false",
    "push true push false or": "bool.true",
    "push true push true xor": "bool.false",
    "push -1 push int32(255) and": "int32.255",
    "push 12 push 10 or": "int8.14",
    "push 12 push bigint(10) xor": "bigint.6",
    # strings
    'push "tail" push "head" concat': "utf8.headtail",
    "push x02 push x01 concat": "bytes.0102",
    'push "abcde" push 3 push 1 slice': "utf8.bc",
    "push x010203 push 3 push 3 slice": "bytes.",
    'push "a😀" length': "int32.3",
    'push "a😀b" push 3 push 1 slice': "utf8.😀",
    'push "😀" push 1 push 0 slice': "utf8.?",
    'push "😀" dup push 2 push 1 slice swap push 1 push 0 slice concat': "utf8.😀",
    'push "😀" push 0 array_get': f"int16.{0xD83D - 0x10000}",
    "push x01FF push 1 array_get": "int8.-1",
    "push x0102 length": "int32.2",
    # the heap
    "new int8[5, 6] push 1 array_get": "int8.6",
    "new int8[5, 6] length": "int32.2",
    "new int8[5, 6] dup push 9 push 0 array_mut push 0 array_get": "int8.9",
    "new int16[5] dup push int32(100) push 0 array_mut push 0 array_get": "int16.100",
    "push 3 push 5 new_array dup length swap push 2 array_get": "int32.3 int64.0",
    "push 1 push 11 new_array push 0 array_get": "utf8.",
    "new {} pop push 1 push 10 new_array push 0 array_get": "null",
    "push 1 push 10 new_array dup new 7 push 0 array_mut push 0 array_get primitive_get": "int8.7",
    "push 1 push 10 new_array dup push null push 0 array_mut push 0 array_get": "null",
    'new {"a": 1} push "a" struct_get': "int8.1",
    'new {"a": 1} struct_get "a"': "int8.1",
    'new {} dup push 5 push "a" struct_mut struct_get "a"': "int8.5",
    'new {"a": 1} dup push 5 struct_mut "a" struct_get "a"': "int8.5",
    "new {1: 10, int32(1): 20, true: 30, 1.0: 40} struct_get int32(1)": "int8.20",
    "new {NaN: 1} struct_get NaN": "int8.1",
    "push 7 primitive_put push 7 eq": "bool.false",
    "push 7 primitive_put primitive_get": "int8.7",
    # casts
    "push 300 push 1 cast": "int8.44",
    "push -1 push 4 cast": "bigint.-1",
    "push 3 push 8 cast": "number.3.0",
    "push -2.9 push 3 cast": "int32.-2",
    "push 1e30 push 3 cast": "int32.2147483647",
    "push 1e30 push 1 cast": "int8.-1",
    "push -Infinity push 5 cast": "int64.-9223372036854775808",
    "push NaN push 3 cast": "int32.0",
    "push 1e20 push 4 cast": "bigint.100000000000000000000",
    "push true push 3 cast": "int32.1",
    "push 0 push 9 cast": "bool.false",
    "push x0001 push 9 cast": "bool.true",
    "push int32(258) push 14 cast": "bytes.02010000",
    "push bigint(-129) push 14 cast": "bytes.7fff",
    "push x7FFF push 4 cast": "bigint.-129",
    "push x0201 push 3 cast": "int32.258",
    "push 1.0 push 14 cast": "bytes.000000000000f03f",
    "push x000000000000F03F push 8 cast": "number.1.0",
    "push true push 14 cast": "bytes.01",
    'push "é" push 14 cast': "bytes.c3a9",
    "push xC3A9FF push 11 cast": "utf8.é\ufffd",
    "push -12 push 11 cast": "utf8.-12",
    "push 1e7 push 11 cast": "utf8.1.0E7",
    'push "-12" push 3 cast': "int32.-12",
    'push "true" push 9 cast': "bool.true",
    "new {} dup push 10 cast eq": "bool.true",
}

ERRORS = {
    "WRONG_TYPE": [
        "push #0",
        "new #0",
        "new #[0]",
        "new {#0: 1}",
        "new {} push 1 struct_mut #0",
        "push 0 jump",
        "push 0 call",
        "push 1 jumpi @end @end:",
        "push 1 throw",
        'push "1" dupn',
        'push 1 push "1" add',
        "push true push 1 mul",
        "push null push 1 div",
        "push x01 push 1 mod",
        'push "a" push "b" lt',
        "push null push 1 gt",
        "push 1 not",
        "push true push 1 and",
        "push 1.0 push 1 or",
        'push "a" push "a" xor',
        'push "a" push x61 concat',
        "push 1 push 0 push 0 slice",
        "push 1 length",
        "new {} length",
        "new {} push 0 array_get",
        "push x01 push 1 push 0 array_mut",
        "new int8[1] push 128 push 0 array_mut",
        'new int8[1] push "a" push 0 array_mut',
        "new int8[1] struct_get 0",
        "push null push 1 push 1 struct_mut",
        "new {} primitive_get",
        "push 0 primitive_get",
        'push "1" push 1 new_array',
        "push null push 3 cast",
        "new {} push 3 cast",
        "push 0 push 10 cast",
        "push 0 push 15 cast",
        "push 0 push 12 cast",
        "push 1 push 0 pcall",
        "push 1 push 1 event",
        "new {} sget",
        "push 1 push 1 push 1 pcreate",
    ],
    "INVALID_ARGUMENT": [
        "push 1 push 0 dupn",
        "push 1 push -1 swapn",
        "push 1 push 0x10000000000000000 dupn",
        "new int8[1] push 1 array_get",
        "push x01 push -1 array_get",
        "new int8[1] push 1 push -1 array_mut",
        'push "abc" push 4 push 0 slice',
        'push "abc" push 1 push 2 slice',
        'push "abc" push 1 push -1 slice',
        "push -1 push 1 new_array",
        "push 1 push 13 new_array",
        "push 1 push 6 cast",
        'push "twelve" push 3 cast',
        'push "300" push 1 cast',
        "push NaN push 4 cast",
        "from push -1 pcall",
        'push 1 push "" event',
        'push 1 push "a\\u0000" event',
    ],
    "INVALID_ADDRESS": ["push x01 balance", "push x01 code", "push x01 pexist", "push x01 push 1 transfer"],
    "ARITHMETIC_ERROR": ["push 0 push 1 div", "push 0 push 1 mod", "push 0 push bigint(1) div"],
    "NO_SUCH_FIELD": ['new {} struct_get "a"', "new {1: 1} push int32(1) struct_get"],
    "NO_SUCH_PROGRAM": ["from code", "from push 0 pcall", "from push 0 lcall", "from push x seal"],
    "STACK_UNDERFLOW": ["push 1 push 2 dupn", "push 1 push 2 swapn", "from push 1 pcall"],
    "CALL_STACK_UNDERFLOW": ["ret"],
    "INVALID_JUMP": ["push offset(1) jump", "push offset(-1) call", "push true push offset(99) jumpi"],
    "UNKNOWN_OPCODE": ["raw x03"],
    "MALFORMED_CODE": ["raw x11", "raw x110C0100", "raw xA1020B00"],
}


@pytest.mark.parametrize("source", STACKS, ids=lambda source: source[:70])
def test_the_final_stack(source):
    assert results(run(source)) == STACKS[source].split()


@pytest.mark.parametrize(("name", "source"), [(name, each) for name in ERRORS for each in ERRORS[name]])
def test_the_error(name, source):
    assert error(run(source)) == name


def test_each_of_the_61_opcodes_has_a_handler():
    assert len(Opcode) == len(HANDLERS) + len(INLINE_HANDLERS) == 61


@pytest.mark.parametrize(
    "opcode", [each for each in Opcode if each.operand_count], ids=lambda each: each.name
)
def test_an_instruction_with_one_operand_too_few_underflows(opcode):
    inline = "" if opcode.inline is Inline.NOTHING else '"key"'
    outcome = run("push 1 " * (opcode.operand_count - 1) + f"{opcode.mnemonic} {inline}")
    assert error(outcome) == "STACK_UNDERFLOW"
    assert opcode.mnemonic in outcome.failure.message


def test_a_literal_is_made_anew_each_time_it_runs(ledger):
    source = "new int8[1] dup push 0 array_get swap push 9 push 0 array_mut"
    assert results(ledger.run(source)) == results(ledger.run(source)) == ["int8.1"]


def test_throw_aborts_with_its_message_and_the_stack_of_calls():
    outcome = run('call @outer @outer: call @inner @inner: meta source_mark {"sl": int32(7)} push "no" throw')
    assert (outcome.status, outcome.failure.message) == (Status.ABORTED, "no")
    assert [(place.module, place.function, place.line) for place in outcome.failure.stack] == [
        ("script", "inner", 7),
        ("script", "outer", None),
        ("script", "", None),
    ]


def test_a_result_is_its_object_and_what_that_refers_to_is_printed():
    outcome = run('new "unreachable" pop new int8[1, 2] new {} dup push 3 dupn struct_mut "a"')
    assert results(outcome) == [["int8", "1", "2"], {"utf8.a": "ref.1"}]
    assert outcome.logs == ["ref.1 = int8[1, 2]"]
