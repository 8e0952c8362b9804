"""Bundles, initializers, and that no stale code ever runs."""

import itertools

import pytest

from tests.vm.move.instructions.both_paths import results
from tests.vm.move.runtime.programs import codes_of, ledger_with
from txkiln_vm.errors import Rejection

OWNER = 0x66


def library(answer, padding=""):
    return f"module 0x66::base\npublic fun answer(): u64; {padding}ld_u64 {answer}; ret\n"


def initialized(name, body):
    return f"""module 0x66::{name}
struct Seen has key; value: u64
fun init_module(s: &signer); move_loc s; {body}; pack Seen; move_to Seen; ret
public fun seen(): u64 acquires Seen; ld_const<address> 0x66; borrow_global Seen; borrow_field Seen, value
    read_ref; ret
"""


CALLER = "module 0x66::caller\npublic fun ask(): u64; call 0x66::base::answer; ret\n"
TOP = "module 0x66::top\npublic fun ask(): u64; call 0x66::caller::ask; ret\n"
NOT_INLINED = "again: ld_false; br_true again; "


def publish(ledger, text, only=slice(None), **options):
    return ledger.publish("move", codes_of(text)[only], signers=[OWNER], **options)


@pytest.mark.parametrize("order", list(itertools.permutations(range(3))))
def test_a_bundle_may_come_in_any_order_and_initializers_run_after_those_they_need(order):
    text = library(7) + initialized("z", "call 0x66::base::answer") + initialized("a", "call 0x66::z::seen")
    codes, ledger = codes_of(text), ledger_with()
    assert results(ledger.publish("move", [codes[at] for at in order], signers=[OWNER]))
    assert results(ledger.view("0x66::a::seen")) == [7]


def test_an_upgrade_does_not_initialize_again():
    ledger = ledger_with(initialized("m", "ld_u64 1"))
    assert results(publish(ledger, initialized("m", "ld_u64 2"))) == ["0x66::m"]
    assert results(ledger.view("0x66::m::seen")) == [1]


def test_an_initializer_that_aborts_leaves_no_module_of_its_bundle():
    ledger = ledger_with()
    outcome = publish(ledger, library(7) + initialized("m", "call 0x66::base::answer; ld_u64 0; div"))
    assert (outcome.failure.name, outcome.failure.location.function) == ("ARITHMETIC_ERROR", "init_module")
    with pytest.raises(Rejection, match="MODULE_NOT_FOUND"):
        ledger.view("0x66::base::answer")


@pytest.mark.parametrize("padding", ["", NOT_INLINED])
def test_callers_that_were_translated_follow_an_upgrade(padding):
    ledger = ledger_with(library(1, padding) + CALLER + TOP)
    assert results(ledger.view("0x66::top::ask")) == [1]
    assert results(publish(ledger, library(2, padding)))
    assert results(ledger.view("0x66::top::ask")) == [2]


@pytest.mark.parametrize("fails", [True, False])
def test_code_that_ran_in_a_failed_or_simulated_publication_never_runs_again(fails):
    ledger = ledger_with(library(1) + CALLER)
    body = "call 0x66::caller::ask; " + ("abort" if fails else "nop")
    text = (
        library(2) + CALLER + initialized("m", body).replace("abort; pack Seen; move_to Seen; ret", "abort")
    )
    codes = codes_of(text.replace("move_loc s; call", "call") if fails else text)
    outcome = ledger.publish("move", [codes[0], codes[2]], signers=[OWNER], commit=fails)
    assert (outcome.failure and outcome.failure.code) == (2 if fails else None)
    assert results(ledger.view("0x66::caller::ask")) == [1]


def test_one_engine_serves_two_states_with_different_code_in_turn():
    ledgers = [ledger_with(library(answer) + CALLER) for answer in (1, 2)]
    ledgers[1].executor = ledgers[0].executor
    assert [results(ledger.view("0x66::caller::ask")) for ledger in ledgers * 2] == [[1], [2]] * 2


def test_a_generic_that_was_instantiated_with_an_enum_sees_its_new_variants():
    holder = """module 0x66::holder
struct Box<T> has key; item: T
public fun put<T: store>(s: &signer, item: T); move_loc s; move_loc item; pack Box<T>; move_to Box<T>; ret
"""
    user = "module 0x66::m\nenum Kind has store\n  Old\n{}entry fun f(s: &signer); move_loc s; {}"
    user += "; call 0x66::holder::put<Kind>; ret"
    ledger = ledger_with(holder + user.format("", "pack_variant Kind, Old"))
    assert ledger.call("0x66::m::f", signers=[0xA]).failure is None
    upgrade = user.format("  New\n    size: u8\n", "ld_u8 9; pack_variant Kind, New")
    assert results(publish(ledger, holder + upgrade, only=slice(1, None)))
    written = ledger.call("0x66::m::f", signers=[0xB]).writes
    assert written[0xB, "0x66::holder::Box<0x66::m::Kind>", b""] == b"\1\x09"


@pytest.mark.parametrize(
    ("codes", "sender", "name", "cause"),
    [
        (codes_of(library(1)), 0x67, "MODULE_ADDRESS_DOES_NOT_MATCH_SENDER", "was built for 0x66"),
        (codes_of(library(1)) * 2, OWNER, "DUPLICATE_MODULE_NAME", "0x66::base twice"),
        (codes_of(library(1) + CALLER)[1:], OWNER, "LINKER_ERROR", "0x66::base"),
        (codes_of("script\nfun main(); ret"), OWNER, "CODE_DESERIALIZATION_ERROR", "this is a script"),
        ([*codes_of(library(1)), b"text"], OWNER, "BAD_MAGIC", "module 2 of 2"),
        (codes_of("module 0x66::m\nfun init_module(); ret"), OWNER, "INVALID_INIT_MODULE", "one signer"),
        ([], OWNER, "EMPTY_BUNDLE", "no module"),
    ],
)
def test_a_refused_bundle_names_its_cause_and_writes_no_code(codes, sender, name, cause):
    outcome = ledger_with().publish("move", codes, signers=[sender])
    assert outcome.failure.name == name and cause in outcome.failure.message
    assert [key[1] for key in outcome.writes] == ["ledger:account"]


def test_only_a_reserved_address_publishes_more_than_64_kibibytes_at_once():
    def module(owner):
        return codes_of(f'module {owner:#x}::big\nfun f(); ld_const<vector<u8>> x"{"00" * 65_500}"; pop; ret')

    assert results(ledger_with().publish("move", module(3), signers=[3])) == ["0x3::big"]
    with pytest.raises(Rejection, match="EXCEEDED_MAX_TRANSACTION_SIZE"):
        ledger_with().publish("move", module(OWNER), signers=[OWNER])
