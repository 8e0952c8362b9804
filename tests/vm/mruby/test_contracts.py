"""Publishing classes, calling their methods, and what passes between Ruby and the ledger."""

import pytest

from tests.support.memory_ledger import MemoryLedger
from tests.support.outside_data import REPOSITORY, outside
from tests.vm.mruby.assembling import FIXTURES, body, file_of
from txkiln_vm.errors import Rejection, Status
from txkiln_vm.transactions import Argument, Encoding

TOKEN = (REPOSITORY / "examples/ruby_token/token.mrb").read_bytes()
UNTOUCHED = [None, None, 0, False, False, False, 3]


def result(outcome):
    assert outcome.failure is None
    return outcome.results[0].json


def typed(word):
    return Argument(Encoding.TEXT, word.encode())


@pytest.mark.parametrize(
    "code", [lambda: TOKEN, lambda: outside("mruby/token.mrb").read_bytes()], ids=["ours", "given"]
)
def test_the_token_gives_the_balances_and_refusals_of_its_scenario(code):
    ledger = MemoryLedger()
    assert result(ledger.publish("mruby", [code()])) == "0xa::Token"
    ledger.call("0xa::Token::init", 1_000_000)
    ledger.call("0xa::Token::transfer", "bob", 250)
    assert result(ledger.call("0xa::Token::airdrop", {"carol": 5, "dave": 7})) == 12
    refusals = [
        ledger.call("0xa::Token::transfer", "bob", amount).failure for amount in (10_000_000, -1, "1")
    ]
    assert [(refusal.name, refusal.message) for refusal in refusals] == [
        ("TokenError", "balance 999738 is below 10000000"),
        ("TokenError", "bad amount"),
        ("TokenError", "bad amount"),
    ]
    with pytest.raises(Rejection, match="no public method 'credit'"):
        ledger.call("0xa::Token::credit", "0xa", 1)
    assert dict(ledger.state.scan(0xA, "mruby:Token")) == {
        b"supply": b"1000000",
        b"symbol": b'"SMP"',
        b"bal/0xa": b"999738",
        b"bal/bob": b"250",
        b"bal/carol": b"5",
        b"bal/dave": b"7",
    }


def test_only_top_level_classes_that_need_no_arguments_are_published(ledger):
    assert [name for name, _ in ledger.state.scan(0xA, "mruby:code")] == [b"Probe", b"Sibling"]


@pytest.mark.parametrize(
    "method",
    ["inner", "guarded", "top_level_function", "initialize", "send", "instance_variable_set", "class", ""],
)
def test_only_the_public_methods_that_the_file_wrote_can_be_called(ledger, method):
    with pytest.raises(Rejection, match=r"FUNCTION_NOT_FOUND.* it has chain, steps|MODULE_NOT_FOUND"):
        ledger.call(f"0xa::Probe::{method}" if method else "0xa::Probe")


def test_a_method_of_an_included_module_can_be_called(ledger):
    assert [result(ledger.call("0xa::Probe::count")) for _ in range(2)] == [1, 2]


def test_a_file_with_no_contract_is_refused_with_advice():
    failure = MemoryLedger().publish("mruby", [file_of(body("STOP"))]).failure
    assert (failure.name, "txkiln script" in failure.message) == ("NO_CONTRACT", True)


def test_a_file_cannot_use_the_chain_while_it_loads():
    failure = MemoryLedger().publish("mruby", [(FIXTURES / "uses_chain_early.mrb").read_bytes()]).failure
    assert (failure.name, failure.location.function) == ("RuntimeError", "<class Early>")


def test_publishing_calls_init_in_the_same_transaction_and_again_keeps_the_storage():
    ledger = MemoryLedger()
    assert ledger.publish("mruby", [TOKEN], -1).status is Status.ABORTED
    assert list(ledger.state.scan(0xA, "mruby:code")) == []
    ledger.publish("mruby", [TOKEN], 50, {"symbol": "GEM"})
    ledger.publish("mruby", [TOKEN])
    assert result(ledger.view("0xa::Token::balance_of", "0xa")) == 50
    assert ledger.state.get((0xA, "mruby:Token", b"symbol")) == b'"GEM"'


def test_two_files_cannot_publish_one_name():
    assert MemoryLedger().publish("mruby", [TOKEN, TOKEN]).failure.name == "DUPLICATE_MODULE_NAME"


def test_a_last_hash_gives_the_keywords(ledger):
    assert result(ledger.view("0xa::Probe::options", 1, {"mode": "x"})) == [1, 2, "x"]
    assert result(ledger.view("0xa::Probe::options", {"mode": "x"})) == [{"mode": "x"}, 2, "plain"]
    assert ledger.view("0xa::Probe::options", 1, {"other": 1}).failure.message == "unknown keyword: other"
    with pytest.raises(Rejection, match="takes 1 to 2 arguments, not 3"):
        ledger.view("0xa::Probe::options", 1, 2, 3)


def test_a_typed_word_is_json_if_it_looks_like_it_and_otherwise_a_string(ledger):
    words = [
        "1_00",
        "-1.5",
        "true",
        "null",
        "0xb",
        "hello",
        '"100"',
        "007",
        "1e5",
        "",
        '[1_0,{":a1_1":2}]',
        str(2**70),
    ]
    assert result(ledger.view("0xa::Probe::show", *map(typed, words))) == (
        f'[100, -1.5, true, nil, "0xb", "hello", "100", "007", "1e5", "", [10, {{a1_1: 2}}], {2**70}]'
    )


@pytest.mark.parametrize(
    "data",
    [
        b"[1,",
        b"NaN",
        b"1e999",
        b'"\\ud800"',
        b"\xff",
        b"[" * 60_000,
        b'{"$bytes":"f"}',
        b'{"$hash":[1]}',
        b"9" * 5000,
    ],
    ids=lambda data: repr(data[:16]),
)
def test_a_malformed_argument_is_rejected(ledger, data):
    with pytest.raises(Rejection, match="INVALID_ARGUMENT: argument 1"):
        ledger.view("0xa::Probe::echo", data)


@pytest.mark.parametrize(
    ("exact", "inspected", "plain"),
    [
        (b'{"$symbol":"open"}', ":open", "open"),
        (b'{"$integer":"9007199254740992"}', "9007199254740992", "9007199254740992"),
        (b"9007199254740991", "9007199254740991", 9007199254740991),
        (b"2.0", "2.0", 2.0),
        (b'{"$float":"-Infinity"}', "-Infinity", "-Infinity"),
        (b'{"$bytes":"ff00"}', r'"\xff\x00"', "0xff00"),
        ('"é"'.encode(), r'"\xc3\xa9"', "é"),
        (b'{":a":1,"b":[null]}', '{a: 1, "b" => [nil]}', {"a": 1, "b": [None]}),
        (b'{":a":1,"a":2}', '{a: 1, "a" => 2}', [["a", 1], ["a", 2]]),
        (
            b'{"$hash":[["$symbol","x"],[":y",2],[3,4]]}',
            '{"$symbol" => "x", ":y" => 2, 3 => 4}',
            {"$symbol": "x", ":y": 2, "3": 4},
        ),
    ],
)
def test_a_value_comes_back_from_storage_as_it_went_in(ledger, exact, inspected, plain):
    assert result(ledger.view("0xa::Probe::show", exact)) == f"[{inspected}]"
    ledger.call("0xa::Probe::chain", "put", "key", exact)
    [stored] = ledger.view("0xa::Probe::chain", "get", "key").results
    assert (stored.data, stored.json) == (exact, plain)

    engine, key = ledger.executor.engine("mruby"), (0xA, "mruby:Probe", b"key")
    assert engine.value_from_json(ledger.state, key, engine.value_to_json(ledger.state, key, exact)) == exact


def test_a_result_that_is_not_data_is_shown_but_cannot_be_stored(ledger):
    assert result(ledger.view("0xa::Probe::point")) == {"x": 1, "y": [2]}
    assert result(ledger.view("0xa::Probe::me")).startswith("#<Probe:")
    assert ledger.call("0xa::Probe::store_object").failure.name == "TypeError"
    assert ledger.call("0xa::Probe::store_cycle").failure.name == "LIMIT_EXCEEDED"
    assert ledger.call("0xa::Probe::store_long", 70_000).failure.name == "LIMIT_EXCEEDED"


def test_an_uncaught_exception_aborts_with_its_backtrace_and_rolls_back(ledger):
    outcome = ledger.call("0xa::Probe::fail_deep")
    failure, source = outcome.failure, (FIXTURES / "probe.rb").read_text().splitlines()
    assert (outcome.status, failure.name, failure.message) == (Status.ABORTED, "ProbeError", "probe says no")
    assert [(place.module, place.function, source[place.line - 1].strip()) for place in failure.stack] == [
        ("0xa::Probe", "inner", 'raise ProbeError, "no"'),
        ("0xa::Probe", "block in fail_deep", "[1].each { inner }"),
        ("0xa::Probe", "fail_deep", "[1].each { inner }"),
    ]
    assert (outcome.events, outcome.logs) == ([], ["printed"])
    assert result(ledger.view("0xa::Probe::chain", "get", "half")) is None


def test_nothing_but_storage_reaches_the_next_transaction_or_another_contract(ledger):
    assert result(ledger.call("0xa::Probe::leave_traces")) == UNTOUCHED
    assert result(ledger.call("0xa::Probe::leave_traces")) == UNTOUCHED
    assert result(ledger.call("0xa::Probe::leave_traces_and_call", "0xb::Probe")) == UNTOUCHED


def test_gas_and_results_do_not_depend_on_what_is_cached(ledger):
    cold = MemoryLedger()
    cold.state = ledger.state
    outcomes = [each.view("0xa::Probe::unordered") for each in (cold, cold, ledger)]
    assert len({(outcome.gas_used, outcome.results[0].data) for outcome in outcomes}) == 1


def test_there_are_no_files_clock_or_randomness(ledger):
    assert result(ledger.view("0xa::Probe::escape")) == []


def test_the_description_lists_methods_with_their_parameters(ledger):
    methods = ledger.executor.engine("mruby").describe(ledger.state, 0xA, "Probe")["methods"]
    assert next(method for method in methods if method["name"] == "options")["parameters"] == [
        {"name": "first", "kind": "req"},
        {"name": "second", "kind": "opt"},
        {"name": "mode", "kind": "key"},
    ]


def test_bytes_that_ruby_could_not_have_stored_are_not_shown_as_a_value(ledger):
    with pytest.raises(ValueError, match="needs a list"):
        ledger.executor.engine("mruby").value_to_json(
            ledger.state, (0xA, "mruby:Probe", b"key"), b'{"$hash":1}'
        )
