"""Reading a genesis file."""

import contextlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.vm.move.aptos.tiny_genesis import (
    PROBES,
    code_write,
    genesis_bytes,
    module_event,
    resource_write,
    tiny_genesis,
    write,
)
from txkiln_vm.addresses import address_bytes
from txkiln_vm.errors import Failure
from txkiln_vm.move.aptos.genesis import read_genesis, verify_framework
from txkiln_vm.move.bcs import DecodeError, sequence, sized
from txkiln_vm.move.keys import EPOCH_KEY
from txkiln_vm.move.type_tags import encode_module_id, encode_struct_tag, encode_type_tag, parse_type
from txkiln_vm.move.types import U8, ModuleId
from txkiln_vm.outcome import Event


def tag(name):
    return encode_struct_tag(parse_type(f"0x1::m::{name}"))


EVERY_KIND = genesis_bytes(
    [
        resource_write(5, "0x1::m::Plain<u8>", b"p"),
        write(6, b"\2" + tag("Group"), sequence([tag("First") + sized(b"1"), tag("Second") + sized(b"2")])),
        b"\1" + address_bytes(7) + sized(b"key") + b"\1" + sized(b"item"),
        b"\1" + address_bytes(7) + sized(b"gone") + b"\2",
    ],
    [
        module_event("0x1::m::Said", b"s"),
        b"\0"
        + (3).to_bytes(8, "little")
        + address_bytes(8)
        + (4).to_bytes(8, "little")
        + encode_type_tag(U8)
        + sized(b"e"),
    ],
)


def test_resources_members_of_groups_and_table_items_all_become_plain_rows():
    genesis = read_genesis(EVERY_KIND)
    del genesis.writes[EPOCH_KEY]
    assert genesis.writes == {
        (5, "0x1::m::Plain<u8>", b""): b"p",
        (6, "0x1::m::First", b""): b"1",
        (6, "0x1::m::Second", b""): b"2",
        (7, "move:table", b"key"): b"item",
    }
    assert genesis.events == [Event("0x1::m::Said", 1, b"s"), Event("u8", 8, b"e", (3, 4))]


@given(st.integers(0, len(EVERY_KIND) - 1), st.integers(0, 255))
def test_a_damaged_file_is_read_or_refused_and_a_cut_one_is_refused(position, byte):
    with pytest.raises(DecodeError):
        read_genesis(EVERY_KIND[:position])
    with contextlib.suppress(DecodeError):
        read_genesis(EVERY_KIND[:position] + bytes([byte]) + EVERY_KIND[position + 1 :])


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (tiny_genesis(without=("transaction_validation",)), "it has no 0x1::transaction_validation"),
        (tiny_genesis(without=("signer",)), "0x1::signer"),
        (genesis_bytes([code_write(PROBES["probe"])[:-1] + b"\xff"]), "early"),
        (
            genesis_bytes([write(1, b"\0" + encode_module_id(ModuleId(1, "m")), PROBES["probe"])]),
            "another name",
        ),
    ],
    ids=["no prologue", "missing dependency", "damaged module", "misnamed module"],
)
def test_a_framework_that_could_not_run_is_refused(data, words):
    with pytest.raises(Failure, match=words):
        list(verify_framework(read_genesis(data)))
