"""Tables, aggregators, objects and event streams. Abort codes are Aptos's."""

from hashlib import sha3_256

import pytest

from tests.vm.move.aptos.tiny_genesis import abort_code, string
from txkiln_vm.errors import Failure, OutOfGas
from txkiln_vm.move.keys import table_key, table_types_key
from txkiln_vm.outcome import Event

TABLE = [0x7AB]
TYPES = ("vector<u8>", "u16", "0x1::table::Box<u16>")
ROW = table_key(0x7AB, b"\1k")


def on_table(ledger, name, *arguments):
    return ledger.native(f"table::{name}", TABLE, *arguments, types=TYPES)


def test_an_item_is_a_row_of_bcs_from_when_it_is_added_until_it_is_removed(ledger):
    assert on_table(ledger, "contains_box", b"k") is False
    on_table(ledger, "add_box", b"k", [258])
    assert ledger.state.get(ROW) == b"\2\1"
    assert on_table(ledger, "contains_box", b"k") is True
    assert on_table(ledger, "borrow_box", b"k") == [258]
    assert on_table(ledger, "remove_box", b"k") == [258]
    assert ledger.state.get(ROW) is None
    on_table(ledger, "destroy_empty_box")
    on_table(ledger, "drop_unchecked_box")
    assert not ledger.session.state.writes


def test_readers_get_an_items_key_and_value_for_as_long_as_its_table_lives(ledger):
    def create(call):
        table = [call("table::new_table_handle", types=TYPES[:2])]
        call("table::add_box", table, b"k", [258], types=TYPES)
        return table

    def shown(row):
        return ledger.executor.engine("move").value_to_json(ledger.state, row, ledger.state.get(row))

    table = ledger.run(create)
    types_row = table_types_key(table[0])
    assert shown(table_key(table[0], b"\1k")) == {"key": "0x6b", "value": 258}
    assert shown(types_row) == {"key": "vector<u8>", "value": "u16"}

    ledger.native("table::remove_box", table, b"k", types=TYPES)
    ledger.native("table::drop_unchecked_box", table, types=TYPES)
    assert ledger.state.get(types_row) is None


@pytest.mark.parametrize("types", [None, b"vector<u8>\nbool", b"\xff", b"u8\n0x1::no::Such"])
def test_an_item_whose_types_are_unknown_or_wrong_is_shown_in_hex(ledger, types):
    ledger.state.apply({table_types_key(TABLE[0]): types})
    assert ledger.executor.engine("move").value_to_json(ledger.state, ROW, b"\2\1") == {
        "key": "0x016b",
        "value": "0x0201",
    }


def test_a_table_that_comes_and_goes_in_one_transaction_is_never_written(ledger):
    def work(call):
        call("table::drop_unchecked_box", [call("table::new_table_handle", types=TYPES[:2])], types=TYPES)

    ledger.run(work)
    assert not ledger.session.state.writes


def test_an_item_that_comes_and_goes_in_one_transaction_is_never_written(ledger):
    def work(call):
        call("table::add_box", TABLE, b"k", [1], types=TYPES)
        return call("table::remove_box", TABLE, b"k", types=TYPES)

    assert ledger.run(work) == [1]
    assert not ledger.session.state.writes


def test_a_key_cannot_be_added_twice_or_used_when_absent(ledger):
    on_table(ledger, "add_box", b"k", [1])
    assert abort_code(on_table, ledger, "add_box", b"k", [2]) == 25607
    for name in ("borrow_box", "borrow_box_mut", "remove_box"):
        assert abort_code(on_table, ledger, name, b"other") == 25863


def test_a_change_through_a_reference_is_kept_unless_the_transaction_fails(either_ledger):
    assert either_ledger.call("0xbe::probe::count", False, signers=[0xBE]).results[0].json == "1"
    assert either_ledger.call("0xbe::probe::count", True, signers=[0xBE]).failure.code == 1
    assert either_ledger.call("0xbe::probe::count", False, signers=[0xBE]).results[0].json == "2"


def test_a_table_cannot_be_read_as_another_type(ledger):
    def work(call):
        call("table::add_box", TABLE, b"k", [1], types=TYPES)
        call("table::borrow_box", TABLE, b"k", types=("vector<u8>", "bool", "0x1::table::Box<bool>"))

    with pytest.raises(Failure, match="is used for both"):
        ledger.run(work)
    with pytest.raises(Failure, match="not in a u16"):
        ledger.native("table::contains_box", TABLE, b"k", types=("vector<u8>", "u16", "u16"))


def test_a_key_is_paid_for_by_its_size(ledger):
    with pytest.raises(OutOfGas):
        ledger.native("table::contains_box", TABLE, bytes(100_000), types=TYPES, gas=2)


def test_a_stored_aggregator_is_a_u128_in_its_factorys_table(ledger):
    counter = ledger.native("aggregator_factory::new_aggregator", [TABLE], 10)
    row = table_key(0x7AB, counter[1].to_bytes(32))
    ledger.native("aggregator::add", counter, 10)
    ledger.native("aggregator::sub", counter, 3)
    assert ledger.native("aggregator::read", counter) == 7
    assert ledger.state.get(row) == (7).to_bytes(16, "little")
    assert abort_code(ledger.native, "aggregator::add", counter, 4) == 0x2_0001
    assert abort_code(ledger.native, "aggregator::sub", counter, 8) == 0x2_0002
    ledger.native("aggregator::destroy", counter)
    assert ledger.state.get(row) is None


def test_an_aggregator_stays_between_zero_and_its_limit(ledger):
    def call(name, *arguments):
        return ledger.native("aggregator_v2::" + name, *arguments, types=["u64"])

    counter = call("create_aggregator", 10)
    assert [call("try_add", counter, amount) for amount in (7, 4, 3)] == [True, False, True]
    assert [call("try_sub", counter, amount) for amount in (11, 4)] == [False, True]
    assert [call("is_at_least_impl", counter, least) for least in (6, 7)] == [True, False]
    taken = call("snapshot", counter)
    call("try_sub", counter, 1)
    assert (call("read", counter), call("read_snapshot", taken)) == (5, 6)
    assert call("read_snapshot", call("create_snapshot", 9)) == 9
    assert call("create_unbounded_aggregator") == [0, 2**64 - 1]
    assert abort_code(call, "copy_snapshot", taken) == 0x3_0009
    assert abort_code(call, "string_concat", string(""), taken, string("")) == 0x3_0009


def test_aggregators_are_of_u64_or_u128_only(ledger):
    assert abort_code(ledger.native, "aggregator_v2::create_aggregator", 1, types=["u8"]) == 0x3_0007
    assert abort_code(ledger.native, "aggregator_v2::create_snapshot", True, types=["bool"]) == 0x3_0005


def test_a_derived_string_is_padded_to_the_width_of_its_largest_number(ledger):
    concat, create = "aggregator_v2::derive_string_concat", "aggregator_v2::create_derived_string"
    derived = ledger.native(concat, string("#"), [42], string("!"), types=["u64"])
    assert derived == [string("#42!"), bytes(20 - 2)]
    assert ledger.native(concat, string(""), [42], string(""), types=["u128"])[1] == bytes(39 - 2)
    assert ledger.native("aggregator_v2::read_derived_string", derived) == string("#42!")
    assert ledger.native(create, string("abc")) == [string("abc"), bytes(20 - 3)]
    assert ledger.native(create, string("a" * 1024))[1] == b""
    assert abort_code(ledger.native, create, string("a" * 1025)) == 0x3_0008


def test_an_object_argument_must_hold_its_type(ledger):
    tally = ["0xbe::probe::Tally"]
    assert ledger.view("0xbe::wallet::balance", "0xbe", types=tally).failure is None
    assert ledger.view("0xbe::wallet::balance", "0xbf", types=tally).failure.code == 7


def test_a_derived_address_is_the_hash_of_both_addresses_and_its_scheme(ledger):
    expected = sha3_256((5).to_bytes(32) + (6).to_bytes(32) + bytes([252])).digest()
    assert ledger.native("object::create_user_derived_object_address_impl", 5, 6).to_bytes(32) == expected


def test_an_event_of_a_handle_carries_its_stream(ledger):
    key = (3).to_bytes(8, "little") + (0xAB).to_bytes(32)
    ledger.native("event::write_to_event_store", key, 9, 258, types=["u16"])
    assert ledger.session.events == [Event("u16", 0xAB, b"\2\1", (3, 9))]
    with pytest.raises(Failure, match="EVENT_KEY_MISMATCH"):
        ledger.native("event::write_to_event_store", key[1:], 9, 258, types=["u16"])
