"""BCS's primitives. The ULEB128 values are the examples of the BCS specification."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from txkiln_vm.move import bcs
from txkiln_vm.move.bcs import DecodeError, Reader


@pytest.mark.parametrize(
    ("number", "encoded"),
    [
        (0, "00"),
        (1, "01"),
        (127, "7f"),
        (128, "8001"),
        (9487, "8f4a"),
        (16384, "808001"),
        (2**28, "8080808001"),
    ],
)
def test_uleb128(number, encoded):
    assert bcs.uleb(number).hex() == encoded
    assert Reader(bytes.fromhex(encoded)).uleb() == number


def test_integers_are_little_endian_and_addresses_big_endian():
    reader = Reader(bytes.fromhex("3412 cced") + bytes(30) + b"\xca\xfe")
    assert (reader.integer(2), reader.integer(2, signed=True), reader.address()) == (4660, -4660, 0xCAFE)


@given(st.lists(st.text()))
def test_a_sequence_of_texts_comes_back(texts):
    reader = Reader(bcs.sequence(map(bcs.sized, texts)))
    assert reader.sequence(reader.text) == texts
    assert reader.remaining == 0


@pytest.mark.parametrize(
    ("encoded", "read", "cause"),
    [
        ("8000", Reader.uleb, "shortest form"),
        ("ff" * 40, Reader.uleb, "shortest form"),
        ("8080808008", Reader.uleb, "over its limit"),
        ("80", Reader.uleb, "ends too early"),
        ("02", Reader.boolean, "a bool is 0 or 1"),
        ("01ff", Reader.text, "not UTF-8"),
        ("03eda080", Reader.text, "not UTF-8"),
        ("ffffffff07", Reader.sized, "ends too early"),
        ("ffffffff07", lambda reader: reader.sequence(reader.byte), "ends too early"),
        ("00", Reader.finish, "1 bytes are left over"),
    ],
)
def test_bytes_that_are_not_canonical_are_refused(encoded, read, cause):
    with pytest.raises(DecodeError, match=cause):
        read(Reader(bytes.fromhex(encoded)))


def test_a_reader_stays_within_its_part_of_the_data():
    reader = Reader(b"abcd", 1, 3)
    assert reader.take(2) == b"bc"
    with pytest.raises(DecodeError):
        reader.byte()
