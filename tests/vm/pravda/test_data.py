"""The three forms of a value: binary, literal and JSON."""

import json

import pytest
from hypothesis import given, settings

from tests.vm.pravda.strategies import values
from txkiln_vm.pravda.data.binary import decode, encode
from txkiln_vm.pravda.data.json_form import from_json, to_json
from txkiln_vm.pravda.data.literals import format_literal, parse_literal
from txkiln_vm.pravda.data.values import BigInt, DataError


@pytest.mark.parametrize(
    ("literal", "binary", "as_json"),
    [
        ("null", "00", "null"),
        ("0", "01 00", "int8.0"),
        ("63", "01 3f", "int8.63"),
        ("64", "01 41 40", "int8.64"),
        ("-1", "01 41 ff", "int8.-1"),
        ("-500", "02 42 fe0c", "int16.-500"),
        ("int32(0x100)", "03 42 0100", "int32.256"),
        ("0x80000000", "05 44 80000000", "int64.2147483648"),
        ("bigint(128)", "04 42 0080", "bigint.128"),
        ("2.0", "08 48 4000000000000000", "number.2.0"),
        ("number(0)", "08 00", "number.0.0"),
        ("1e10", "08 48 4202a05f20000000", "number.1.0E10"),
        ("true", "09 01", "bool.true"),
        ("#0x0102", "0a 00000102", "ref.258"),
        ('""', "0b 00", "utf8."),
        (r'"a.\n\u00e9"', "0b 45 612e0ac3a9", "utf8.a.\né"),
        ("x" + "AB" * 64, "0e 8040" + "ab" * 64, "bytes." + "ab" * 64),
        ("x" + "AB" * 16384, "0e c04000" + "ab" * 16384, "bytes." + "ab" * 16384),
        ("offset(5)", "0f 00000005", "offset.5"),
        ("int8[1, 100]", "0c 01 42 01 4164", ["int8", "1", "100"]),
        ("[int8(1), int16(2)]", "0c 02 42 01 02", ["int16", "1", "2"]),
        ('utf8["a"]', "0c 0b 41 4161", ["utf8", "a"]),
        ("boolean[]", "0c 09 00", ["bool"]),
        ('{0: "a", x11: null}', "0d 42 0100 0b4161 0e4111 00", {"int8.0": "utf8.a", "bytes.11": "null"}),
    ],
    ids=lambda value: str(value)[:24],
)
def test_the_forms_of_a_value(literal, binary, as_json):
    assert encode(parse_literal(literal)) == encode(from_json(as_json)) == bytes.fromhex(binary)
    assert to_json(decode(bytes.fromhex(binary))) == as_json


@settings(max_examples=300)
@given(values)
def test_every_form_round_trips(value):
    binary = encode(value)
    assert to_json(decode(binary)) == to_json(value)
    assert encode(parse_literal(format_literal(value))) == binary
    assert encode(from_json(json.loads(json.dumps(to_json(value))))) == binary
    assert format_literal(value).isprintable()


def test_the_largest_integer_has_a_decimal_form():
    largest = BigInt(2**65536 - 1)
    assert from_json(to_json(largest)) == largest


@pytest.mark.parametrize(
    ("binary", "reason"),
    [
        ("", "ends in the middle"),
        ("06", "not a type tag"),
        ("01 42 0101", "written with 2"),
        ("0b 41 ff", "UTF-8"),
        ("0e ffffff", "ends in the middle"),
        ("0c 00 cfffff", "cannot hold null"),
        ("0c 01 ffffff", "over the limit"),
        ("0d 41 0d00 00", "expected a primitive"),
        ("04 a001" + "7f" * 8193, "65536 bits"),
    ],
    ids=lambda value: value[:20],
)
def test_malformed_binary_is_refused(binary, reason):
    with pytest.raises(DataError, match=reason):
        decode(bytes.fromhex(binary))
