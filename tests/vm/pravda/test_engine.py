"""The engine's side of the interface: arguments, the ABI, JSON, events and traces."""

import hashlib
import json

import pytest

from tests.vm.pravda.scripts import address, error, results, run, shown
from txkiln_vm.errors import Failure, Rejection
from txkiln_vm.pravda.assembly.assembler import assemble
from txkiln_vm.pravda.data.values import TYPES_BY_NAME
from txkiln_vm.state import code_key
from txkiln_vm.transactions import Argument, Encoding, Script

PROGRAM = 0xB
RECORD = (PROGRAM, "pravda:storage", b"\x0b\x41k")


def word(text):
    return Argument(Encoding.TEXT, text.encode())


def echo(ledger, type_name, argument):
    record = f'meta method {{"name": "echo", 0: {TYPES_BY_NAME[type_name]:d}}}' if type_name else ""
    ledger.deploy(PROGRAM, f"{record} pop")
    return ledger.call("0xb::echo", argument)


@pytest.fixture
def engine(ledger):
    return ledger.executor.engine("pravda")


@pytest.mark.parametrize(
    ("declared", "argument", "expected"),
    [
        ("", word("100"), "int32.100"),
        ("", word("-5000000000"), "int64.-5000000000"),
        ("", word("1.5"), "number.1.5"),
        ("", word("true"), "bool.true"),
        ("", word("null"), "null"),
        ("", word("hello there"), "utf8.hello there"),
        ("", word('"100"'), "utf8.100"),
        ("", word("0xb"), shown(0xB)),
        ("", word("0xc0ffee"), shown(0xC0FFEE)),
        ("", word("@0xdeadbeef"), shown(0xDEADBEEF)),
        ("", "0x" + "11" * 31, "bytes.00" + "11" * 31),
        ("", word("0xdeadbeef"), "bytes.deadbeef"),
        ("", "0x" + "11" * 20, "bytes." + "11" * 20),
        ("", "0x" + "11" * 64, "bytes." + "11" * 64),
        ("", "0x", "bytes."),
        ("", word("x0011"), "bytes.0011"),
        ("", word("bytes.0011"), "bytes.0011"),
        ("", word("int8.5"), "int8.5"),
        ("", word("int16(5)"), "int16.5"),
        ("", word("int8[1, 2]"), ["int8", "1", "2"]),
        ("", word("[1, 2]"), ["int32", "1", "2"]),
        ("", word("{1: x02}"), {"int8.1": "bytes.02"}),
        ("", 7, "int32.7"),
        ("", 2**70, f"bigint.{2**70}"),
        ("", "7", "utf8.7"),
        ("", None, "null"),
        ("", ["int8", "1"], ["int8", "1"]),
        ("", ["a", "b"], ["utf8", "a", "b"]),
        ("", {"name": "[[x", "int8.1": 2}, {"utf8.name": "utf8.[[x", "int8.1": "int32.2"}),
        ("", b"\x02\x05", "int16.5"),
        ("int8", word("100"), "int8.100"),
        ("int64", word("0x10"), "int64.16"),
        ("int64", word("int8.1"), "int64.1"),
        ("bigint", "123", "bigint.123"),
        ("number", 2, "number.2.0"),
        ("bool", word("false"), "bool.false"),
        ("utf8", word("100"), "utf8.100"),
        ("utf8", word("null"), "utf8.null"),
        ("utf8", word("[0xb"), "utf8.[0xb"),
        ("utf8", "utf8.😀", "utf8.😀"),
        ("bytes", "0xb", shown(0xB)),
        ("bytes", word("0011"), "bytes.0011"),
        ("bytes", "x0011", "bytes.0011"),
        ("bytes", "0x" + "11" * 33, "bytes." + "11" * 33),
        ("array", [True], ["bool", "true"]),
    ],
)
def test_an_argument_is_read_by_its_declared_type_or_its_form(ledger, declared, argument, expected):
    assert results(echo(ledger, declared, argument)) == [expected]


@pytest.mark.parametrize(
    ("declared", "argument", "reason"),
    [
        ("int8", 128, "out of range for int8"),
        ("int32", word("ten"), "not an integer"),
        ("int32", True, "expected int32, found bool"),
        ("bytes", word("abc"), "pairs of hex digits"),
        ("", "ref.0", "references and offsets"),
        ("", {"jump": "offset.3"}, "references and offsets"),
        ("", b"\x0a\0\0\0\0", "references and offsets"),
        ("", b"\x01\x01\x01", "follow the value"),
        ("", [1, "a"], "one type"),
        ("", [], "needs its type"),
        ("", Argument(Encoding.JSON, b"[" * 100_000), "only primitives"),
        ("", Argument(Encoding.JSON, b"9" * 100_000), "65536 bits"),
        ("", Argument(Encoding.JSON, b"{"), "not JSON"),
        ("", Argument(Encoding.TEXT, b"\xff"), "UTF-8"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_bad_argument_is_rejected(ledger, declared, argument, reason):
    with pytest.raises(Rejection, match=f"argument 1: .*{reason}"):
        echo(ledger, declared, argument)


@pytest.mark.parametrize(
    "arguments",
    [
        [[1] * 50_000] * 2,
        [word("int8[" + "1," * 140_000 + "]")],
        [b"\x0c\x01" + (3 << 22 | 300_000).to_bytes(3) + bytes(300_000)],
        [None] * 1025,
        ["a" * 2**20] * 2,
    ],
    ids=["json arrays", "literal array", "raw array", "too many", "too long"],
)
def test_arguments_that_would_be_slow_to_read_are_rejected(arguments):
    with pytest.raises(Rejection, match="bytes in all"):
        run("stop", *arguments)


def test_a_call_that_the_method_records_rule_out_is_rejected(ledger):
    ledger.deploy(PROGRAM, 'meta method {"name": "pay", 0: 14, 1: 3} push "unrecorded" eq')
    with pytest.raises(Rejection, match=r"pay\(bytes, int32\) takes 2 arguments, not 1"):
        ledger.call("0xb::pay", "0xa")
    with pytest.raises(Rejection, match="no method 'pat': it has pay"):
        ledger.call("0xb::pat")
    with pytest.raises(Rejection, match="no type arguments"):
        ledger.call("0xb::unrecorded", types=["u8"])
    assert results(ledger.call("0xb::unrecorded")) == ["bool.true"]


def test_a_script_starts_with_its_arguments_and_gives_encoded_results():
    outcome = run("swap", 1, "a")
    assert [(result.type, result.data) for result in outcome.results] == [
        ("utf8", b"\x0b\x41a"),
        ("int32", b"\x03\x01"),
    ]


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("push -5 push int32(7) push int64(7) push bigint(7)", '[-5, 7, "7", "7"]'),
        ("push 1.5 push NaN push -Infinity", '[1.5, "NaN", "-Infinity"]'),
        ('push true push null push "é😀" push x00FF', '[true, null, "é😀", "0x00ff"]'),
        ("new int64[1] push 1 push 10 new_array new 7", '[["1"], [null], 7]'),
        ('new {"a": 1} new {"1": 1, 1: 2}', '[{"a": 1}, {"utf8.1": 1, "int8.1": 2}]'),
        ("push offset(3)", '["offset.3"]'),
    ],
)
def test_results_are_plain_json_with_wide_integers_as_strings(source, expected):
    assert json.dumps([result.json for result in run(source).results], ensure_ascii=False) == expected


def test_the_arguments_of_a_publication_go_to_ctor_and_its_failure_publishes_nothing(ledger):
    assert ledger.deploy(PROGRAM, "throw", 5).failure.message == "ctor"
    assert ledger.state.get(code_key("pravda", PROGRAM)) is None
    results(ledger.deploy(PROGRAM, 'pop push "k" sput', 5))
    assert ledger.state.get(RECORD) == b"\x03\x05"


def test_one_account_cannot_publish_two_programs_at_once(ledger):
    with pytest.raises(Rejection, match="holds one Pravda program"):
        ledger.publish("pravda", [b"\0", b"\0"])


def test_the_block_is_the_ledgers(ledger):
    ledger.version = 2000
    previous_hash = hashlib.sha3_256(b"2000").hexdigest()
    assert results(ledger.run("height hash time")) == [
        "int64.2001",
        f"bytes.{previous_hash}",
        "int64.1700000000002",
    ]


def test_the_abi_comes_from_the_meta_records(ledger, engine):
    source = 'meta program_name "P" meta method {"name": "f", int32(1): 3, int32(0): 14, "returnTpe": 9}'
    ledger.deploy(PROGRAM, source)
    ledger.run("from push x seal", signers=(PROGRAM,))
    assert engine.describe(ledger.state, PROGRAM, "") == {
        "address": "0xb",
        "name": "P",
        "sealed": True,
        "size_bytes": len(assemble(source)),
        "methods": [{"name": "f", "parameters": ["bytes", "int32"], "returns": "bool"}],
    }


def test_storage_is_shown_and_edited_as_json(ledger, engine):
    ledger.deploy(PROGRAM, 'push "k" sget new {"a": 1} push "k" sput')
    ledger.state.values[RECORD] = engine.value_from_json(ledger.state, RECORD, ["int8", "7"])
    assert results(ledger.call("0xb")) == [["int8", "7"]]
    assert engine.value_to_json(ledger.state, RECORD, ledger.state.get(RECORD)) == {"utf8.a": "int8.1"}


@pytest.mark.parametrize(
    ("key", "value"),
    [(RECORD, "ref.0"), (RECORD, 5), (RECORD, ["int8", 5]), (code_key("pravda", PROGRAM), "null")],
)
def test_an_edit_that_no_program_could_have_stored_is_rejected(ledger, engine, key, value):
    with pytest.raises(Rejection, match="INVALID_VALUE"):
        engine.value_from_json(ledger.state, key, value)


def test_raw_arguments_are_shown_decoded_where_they_can_be(ledger, engine):
    arguments = Argument(Encoding.RAW, b"\x01\x05"), Argument(Encoding.RAW, b"\xff"), word("a")
    assert engine.arguments_to_json(ledger.state, Script("pravda", b"", arguments)) == [5, "0xff", "a"]


@pytest.mark.parametrize(
    ("source", "type_", "data"),
    [
        ('push 5 push "Plain" event', "pravda:Plain", 5),
        ('new int8[1] dup push "Early" event push 2 push 0 array_mut', "pravda:Early", [1]),
        (
            'new {} dup dup struct_mut "self" push "Cycle" event',
            "pravda:Cycle",
            {"data": {"self": "ref.0"}, "heap": {"ref.0": {"self": "ref.0"}}},
        ),
        ("from push 7 vupdate", "pravda:vupdate", {"validator": f"0x{0xA:064x}", "power": "7"}),
    ],
)
def test_an_event_has_its_name_its_emitter_and_its_data_at_that_moment(ledger, engine, source, type_, data):
    ledger.deploy(PROGRAM, source)
    (event,) = ledger.call("0xb").events
    assert (event.type, event.address, engine.event_to_json(ledger.state, event)) == (type_, PROGRAM, data)


@pytest.mark.parametrize(
    ("code", "name"),
    [
        (b"", "MALFORMED_CODE"),
        (b"push 1\n", "UNKNOWN_OPCODE"),
        (assemble("push #0"), "WRONG_TYPE"),
        (assemble("push offset(3) call"), "INVALID_JUMP"),
        (bytes(2**19 + 1), "CODE_TOO_LARGE"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_check_refuses_what_is_certain_to_be_wrong(engine, code, name):
    with pytest.raises(Failure, match=name):
        engine.check(code)


def test_a_failure_points_at_a_line_of_the_listing(ledger, engine):
    source = "call @f @f: push 1 jumpi @f"
    outcome = ledger.run(source)
    lines = {(line.function, line.offset): line.text.strip() for line in engine.disassemble(assemble(source))}
    assert error(outcome) == "WRONG_TYPE"
    assert [lines[place.function, place.offset] for place in outcome.failure.stack] == ["jumpi @f", "call @f"]


class Recorder:
    def __init__(self):
        self.calls, self.steps = [], []

    def enter(self, module, function, arguments, gas):
        self.calls.append(("enter", module, function, list(arguments)))

    def leave(self, results, gas):
        self.calls.append(("leave", list(results)))
        self.last_gas = gas

    def step(self, offset, instruction, gas):
        self.steps.append((offset, instruction, gas))

    def access(self, key, write):
        self.calls.append(("write" if write else "read", key))


def test_a_trace_has_calls_and_accesses_and_changes_nothing(ledger):
    ledger.deploy(PROGRAM, 'pop call @save call @finish @save: push "k" sput ret @finish: push "k" sget stop')
    source = f'push 5 push "put" push {address(PROGRAM)} push 2 pcall'
    recorder = Recorder()
    plain, traced = ledger.run(source, commit=False), ledger.run(source, tracer=recorder)
    assert traced == plain
    assert recorder.last_gas == plain.gas_used
    assert recorder.calls == [
        ("enter", "script", "", []),
        ("read", code_key("pravda", PROGRAM)),
        ("enter", "0xb", "put", [5]),
        ("enter", "0xb", "save", []),
        ("write", RECORD),
        ("leave", []),
        ("enter", "0xb", "finish", []),
        ("read", RECORD),
        ("leave", []),
        ("leave", [5]),
        ("leave", [5]),
    ]


def test_a_trace_has_each_instruction_with_the_watts_spent_before_it():
    recorder = Recorder()
    run("push 1 dup add pop", tracer=recorder)
    assert recorder.steps == [(0, "push int8(1)", 0), (3, "dup", 101), (4, "add", 102), (5, "pop", 113)]
