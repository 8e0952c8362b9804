import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.vm.pravda.strategies import instructions
from txkiln_vm.errors import Failure
from txkiln_vm.pravda.assembly.assembler import assemble
from txkiln_vm.pravda.assembly.disassembler import disassemble

LABELLED = [
    "jump @a",
    "jumpi @b",
    "call @a",
    "push @b",
    "jump",
    "struct_get",
    "xor",
    'struct_mut "k"',
    "push x",
]


def listing(code):
    return [line.text.strip() for line in disassemble(code)]


@pytest.mark.parametrize(
    ("source", "code"),
    [
        ("/* one\ntwo */ add // three\n mul", "60 61"),
        ('push "/* // */"', "11 0b48" + b"/* // */".hex()),
        ("new {}", "20 0d00"),
        ("struct_get struct_get 1 struct_get_static 1", "22 23 0101 23 0101"),
        ("struct_mut xor struct_mut x", "25 83 26 0e00"),
        ("@a: jump @a", "a1000b4161 a1010b4161 110f00000005 01"),
        ("jump @a:", "01 a1000b4161"),
        ('meta custom "c" meta program_name "p"', "a1ff0b4163 a1030b4170"),
        ("@a: ret @a: ret", "a1000b4161 05 a1000b4161 05"),
        ("raw x0102", "0102"),
    ],
)
def test_the_code_of_a_source(source, code):
    assert assemble(source) == bytes.fromhex(code)


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (
            "dup\n  jumi @a",
            "line 2, column 3: expected an instruction or a label, found 'jumi': did you mean jumpi?",
        ),
        ("dup\njump @nowhere", "line 2, column 6: the label @nowhere is not defined"),
        ("@a: dup\n@a: pop", "line 2, column 1: the label @a is defined twice"),
        ("@a dup", "line 1, column 1: expected ':' after the label @a"),
        ("push", "line 1, column 5: expected a primitive value, found the end"),
        ("push int8(128)", "line 1, column 11: '128' is out of range for int8"),
        ('push "open', "line 1, column 6: expected a primitive value, found a string that is not closed"),
        ('push "\\q"', "has an unknown escape"),
        ("/* open", "found a comment that is not closed"),
        ("push xABC", "pairs of hex digits"),
        ("push int8[1]", "expected '(', found '['"),
        ("new int8[1 2]", "expected ',' or ']', found '2'"),
        ("new " + "[" * 10_000, "expected a primitive value, found '['"),
        ("meta method 1", "meta method takes struct, not int8"),
        ("meta other 1", "expected one of label_def"),
        ("\x1b[2J", r"found '\x1b'"),
    ],
    ids=lambda value: ascii(value[:24]),
)
def test_an_error_names_its_place_and_cause(source, message):
    with pytest.raises(Failure) as caught:
        assemble(source)
    assert message in caught.value.message


def test_a_listing_restores_labels():
    statements = ["@top:", "push int8(1)", 'struct_get "k"', "jumpi @end", "push @top", "dup", "@end:"]
    assert listing(assemble("\n".join(statements))) == statements


def test_an_encoding_that_the_assembler_would_not_choose_is_kept_raw():
    assert listing(bytes.fromhex("11034105")) == ["raw x11034105 // push int32(5)"]


@settings(max_examples=200)
@given(st.lists(instructions, max_size=12))
def test_any_instructions_round_trip(sequence):
    code = b"".join(instruction.encode() for instruction in sequence)
    assert assemble("\n".join(listing(code))) == code


@given(st.lists(st.sampled_from(LABELLED)).flatmap(lambda some: st.permutations([*some, "@a:", "@b:"])))
def test_any_placement_of_labels_round_trips(statements):
    code = assemble("\n".join(statements))
    assert assemble("\n".join(listing(code))) == code
