"""Type tags as text and as BCS."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from txkiln_vm.errors import Rejection
from txkiln_vm.move.bcs import DecodeError, Reader
from txkiln_vm.move.type_tags import encode_type_tag, parse_type, read_type_tag
from txkiln_vm.move.types import PRIMITIVES, Ability, FunctionType, ModuleId, Reference, StructTag, Vector

# In the order of their tags. The three in brackets hold more than a tag.
TAG_ORDER = (
    "bool u8 u64 u128 address signer [vector] [struct] u16 u32 u256 [function] i8 i16 i32 i64 i128 i256"
)
NAMES = st.sampled_from(["a", "Coin", "_x", "u8", "vector", "has", "a$1", "<SELF>"])


def compound(inner):
    def tuples(items):
        return st.lists(items, max_size=2).map(tuple)

    passed = tuples(inner | st.builds(Reference, inner, st.booleans()))
    return (
        st.builds(Vector, inner)
        | st.builds(StructTag, st.builds(ModuleId, st.integers(0, 2**256 - 1), NAMES), NAMES, tuples(inner))
        | st.builds(FunctionType, passed, passed, st.integers(0, 15).map(Ability))
    )


@given(st.recursive(st.sampled_from(list(PRIMITIVES.values())), compound, max_leaves=6))
def test_any_type_comes_back_from_its_text_and_from_its_bytes(type_):
    assert parse_type(str(type_)) == type_
    assert read_type_tag(Reader(encode_type_tag(type_))) == type_


@pytest.mark.parametrize("name", PRIMITIVES)
def test_a_primitive_has_its_tag(name):
    assert encode_type_tag(parse_type(name)) == bytes([TAG_ORDER.split().index(name)])


@pytest.mark.parametrize(
    ("text", "encoded"),
    [
        ("vector<u8>", b"\6\1"),
        ("0x1::coin::Coin<bool>", b"\7" + bytes(31) + b"\1\4coin\4Coin\1\0"),
        ("|&u8, &mut u64|(bool) has copy + store", b"\x0b" + b"\2\0\1\1\2" + b"\1\2\0" + b"\5"),
    ],
)
def test_a_compound_type_has_its_bytes(text, encoded):
    assert encode_type_tag(parse_type(text)) == encoded
    assert str(read_type_tag(Reader(encoded))) == text


def test_spaces_and_leading_zeros_make_no_other_type():
    loose = f" 0x{'0' * 62}CA :: m :: Pair < u8 ,vector <u8>> "
    assert str(parse_type(loose)) == "0xca::m::Pair<u8, vector<u8>>"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "found the end"),
        ("u7", "found 'u7'"),
        ("&u8", "found '&'"),
        ("u8 u8", "expected the end"),
        ("vector<u8", "expected '>'"),
        ("0x1::coin", "expected '::'"),
        ("0x1::coin::Coin<>", "found '>'"),
        ("0x1::coin::1st", "expected a name"),
        ("0x1::coin::" + "a" * 256, "expected a name"),
        ("std::coin::Coin", "std"),
        ("||() has speed", "expected an ability"),
        ("vector<" * 20 + "u8" + ">" * 20, "nests more than 20"),
        ("u8" + " " * 70_000, "characters long"),
        ("\x1b[2J", "\\x1b"),
    ],
    ids=lambda each: ascii(each[:24]),
)
def test_bad_text_is_refused_with_its_cause(text, cause):
    with pytest.raises(Rejection) as caught:
        parse_type(text)
    assert caught.value.name == "INVALID_TYPE_TAG"
    assert cause in caught.value.message


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"\x12", "18 is not a type tag"),
        (b"\6", "ends too early"),
        (b"\6" * 20 + b"\1", "nests more than 20"),
        (b"\7" + bytes(32) + b"\1m\2a-\0", "not an identifier"),
        (b"\x0b\0\0\x10", "limit of 15"),
    ],
)
def test_bad_bytes_are_refused_with_their_cause(data, cause):
    with pytest.raises(DecodeError, match=cause):
        read_type_tag(Reader(data))
