"""Arguments as people type them, and stored rows as people read and edit them."""

import json

import pytest

from txkiln_vm.errors import Rejection
from txkiln_vm.neo.arguments import ArgumentReader
from txkiln_vm.neo.format.manifest import Parameter, ParameterType
from txkiln_vm.neo.host.accounts import hash_of
from txkiln_vm.neo.host.storage_keys import row_from_json, row_to_json
from txkiln_vm.neo.values.display import Display
from txkiln_vm.neo.values.items import Array, Map, Struct
from txkiln_vm.transactions import Argument, Encoding


def read(declared, word, encoding=Encoding.TEXT):
    argument = Argument(encoding, word if isinstance(word, bytes) else word.encode())
    return ArgumentReader(hash_of).read_all([argument], [Parameter("x", ParameterType[declared])])[0]


@pytest.mark.parametrize(
    ("declared", "word", "expected"),
    [
        ("Integer", "-1_000", -1000),
        ("Integer", "007", 7),
        ("Integer", "0xff", 255),
        ("Boolean", "True", True),
        ("String", "null", b"null"),
        ("String", "0x12", b"0x12"),
        ("ByteArray", "0x12", b"\x12"),
        ("ByteArray", "é", "é".encode()),
        ("Hash160", "0xa0b", b"\x0b\x0a" + bytes(18)),
        ("Hash160", "NKuyBkoGdZZSLyPbJEetheRhMjeznFZszf", bytes(20)),
        ("Hash160", "null", None),
        ("Hash256", "0x01" + "00" * 31, bytes(31) + b"\1"),
        ("PublicKey", "02" + "00" * 32, b"\2" + bytes(32)),
        ("Array", '[1, "a", "0x00", null, [true]]', Array([1, b"a", b"\0", None, Array([True])])),
        ("Map", '{"a": 1}', Map([(b"a", 1)])),
        ("Any", "12", 12),
        ("Any", '"12"', b"12"),
        ("Any", "hello", b"hello"),
        ("Any", '{"type": "Hash160", "value": "0xa"}', b"\x0a" + bytes(19)),
    ],
)
def test_a_word_is_read_by_its_parameters_type(declared, word, expected):
    assert Display().show(read(declared, word)) == Display().show(expected)


@pytest.mark.parametrize(
    ("declared", "word", "cause"),
    [
        ("Integer", "1.5", "expected an integer"),
        ("Integer", str(2**255), "256 bits"),
        ("Boolean", "1", "true or false"),
        ("ByteArray", "0x123", "pairs of hex digits"),
        ("Hash160", "NKuyBkoGdZZSLyPbJEetheRhMjeznFZszg", "checksum"),
        ("Hash256", "0x01", "expected 32 bytes"),
        ("Array", "[1,", "Expecting value"),
        ("Array", "[" * 5000, "nests more than"),
        ("Map", "[]", "a JSON object"),
    ],
)
def test_a_bad_word_is_rejected_with_its_cause(declared, word, cause):
    with pytest.raises(Rejection, match=cause):
        read(declared, word)


def test_a_result_can_be_given_back_as_an_argument():
    shown = Display().show(Struct([None, True, -5, b"\xff", bytearray(b"a"), Map([(1, Array([]))])]))

    assert Display().show(read("Any", json.dumps(shown), Encoding.JSON)) == shown


def test_a_raw_argument_is_a_serialized_item():
    assert read("Integer", b"\x21\x01\x07", Encoding.RAW) == 7


@pytest.mark.parametrize("row", [b"", b"\0", b"\xfa\0", b"text", bytes(40)])
def test_a_row_comes_back_from_its_json(row):
    assert row_from_json(row_to_json(row)) == row


@pytest.mark.parametrize("edit", [{"hex": "0x01", "integer": "2"}, {}, "01", None, {"text": "a" * 65_536}])
def test_an_unclear_edit_is_rejected(edit):
    with pytest.raises(Rejection, match="give one of"):
        row_from_json(edit)
