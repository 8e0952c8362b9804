"""What a new version of a module may change, and how each refusal reads."""

import pytest

from tests.vm.move.instructions.both_paths import BothPaths, results
from tests.vm.move.verifier.verdicts import module
from txkiln_vm.errors import Failure
from txkiln_vm.move.verifier.upgrades import check_upgrade
from txkiln_vm.move.verifier.verify import verify

OLD = """struct Balance has key+store; amount: u64; owner: address
struct Tagged<phantom Tag, T: store>; x: u8
enum Shape
  Dot
  Line; length: u64
public fun pay<T: drop>(amount: u64): bool; ld_true; ret
entry fun open(); ret
friend entry fun close(); ret
#[persistent] fun stored(x: u8); ret
friend fun shared(); ret
fun inner(); ret
"""


def upgrade(before, after):
    assert before in OLD
    old, new = module(OLD), module(OLD.replace(before, after))
    verify(new)
    check_upgrade(old, new)


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("ld_true", "ld_false"),
        ("enum Shape", "struct New; x: u8\npublic fun new(); ret\nenum Shape"),
        ("has key+store", "has key+store+drop"),
        ("T: store", "T"),
        ("T: store", "phantom T: store"),
        ("length: u64", "length: u64\n  Box; side: u8"),
        ("T: drop", "T"),
        ("public fun pay", "entry public fun pay"),
        ("entry fun open", "entry public fun open"),
        ("fun inner()", "#[persistent] fun inner(x: u8)"),
        ("fun inner(); ret", ""),
        ("friend fun shared(); ret", ""),
    ],
)
def test_an_upgrade_may_add_relax_and_change_what_is_private(before, after):
    assert upgrade(before, after) is None


@pytest.mark.parametrize(
    ("before", "after", "change"),
    [
        ("struct Balance", "struct Purse", "struct Balance was removed"),
        ("has key+store", "has key", "the abilities of struct Balance changed from store + key to key"),
        ("amount: u64; owner", "amount: u128; owner", "field Balance.amount changed from u64 to u128"),
        ("; owner: address", "", "field Balance.owner was removed"),
        ("owner: address", "owner: address; frozen: bool", "field Balance.frozen was added"),
        ("owner:", "holder:", "field Balance.owner gave its place to holder"),
        ("phantom Tag", "Tag", "type parameter T0 of struct Tagged changed from phantom to not phantom"),
        ("T: store", "T: store, U", "the number of type parameters of struct Tagged changed from 2 to 3"),
        (
            "T: store",
            "T: store+copy",
            "the constraint on T1 of struct Tagged changed from store to copy + store",
        ),
        (
            "struct Tagged<phantom Tag, T: store>",
            "enum Tagged<phantom Tag, T: store>\n  A",
            "a struct to an enum",
        ),
        ("enum Shape\n  Dot\n  Line", "struct Shape", "Shape changed from an enum to a struct"),
        ("\n  Line; length: u64", "", "variant Shape::Line was removed"),
        ("  Dot\n", "  Ring\n  Dot\n", "variant Shape::Dot gave its place to Ring"),
        ("length: u64", "length: i64", "field Shape::Line.length changed from u64 to i64"),
        ("  Dot\n", "  Dot; size: u8\n", "field Shape::Dot.size was added"),
        ("fun pay", "fun send", "function pay was removed"),
        ("public fun pay", "friend fun pay", "function pay is no longer public"),
        ("public fun pay", "#[module_lock] public fun pay", "function pay is no longer #[persistent]"),
        ("(amount: u64)", "(amount: u8)", "parameter 1 of function pay changed from u64 to u8"),
        ("(amount: u64)", "()", "the number of parameters of function pay changed from 1 to 0"),
        ("bool; ld_true", "u8; ld_u8 1", "result 1 of function pay changed from bool to u8"),
        ("T: drop", "T: key", "the constraint on T0 of function pay changed from drop to key"),
        ("entry fun open(); ret", "", "function open was removed"),
        ("entry fun open", "public fun open", "function open is no longer an entry function"),
        ("friend entry fun close", "entry fun close", "function close is no longer open to friends"),
        ("#[persistent] fun stored", "fun stored", "function stored is no longer #[persistent]"),
        ("stored(x: u8)", "stored(x: &u8)", "parameter 1 of function stored changed from u8 to &u8"),
    ],
)
def test_a_refusal_names_what_changed(before, after, change):
    with pytest.raises(Failure) as caught:
        upgrade(before, after)
    assert caught.value.name == "BACKWARD_INCOMPATIBLE_MODULE_UPDATE"
    assert caught.value.message.startswith("0x66::m cannot be upgraded: ")
    assert change in caught.value.message


def test_publishing_applies_the_rules_and_keeps_the_old_code_on_a_refusal():
    chain = BothPaths(OLD)
    outcome = chain.try_publish(module(OLD.replace("bool; ld_true", "u8; ld_u8 1")))
    assert outcome.failure.name == "BACKWARD_INCOMPATIBLE_MODULE_UPDATE"
    assert results(chain.call("pay", "1", types=["u8"])) == [True]
    chain.publish(OLD.replace("ld_true", "ld_false").replace("friend fun shared(); ret", ""))
    assert results(chain.call("pay", "1", types=["u8"])) == [False]
