"""Signatures, instruction consistency, recursive structs, instantiation loops and acquires lists."""

import pytest

from tests.vm.move.verifier.verdicts import accept, module, place, refusal, replace_instruction, status
from txkiln_vm.move.format.opcodes import Opcode

BOXES = """struct Box<T> has copy+drop+store+key; x: T
struct Copied<T: copy> has drop; x: bool
struct Tag<phantom T> has copy+drop+store; x: bool
struct Coin has store; x: u64
fun copies<T: copy>(); ret
"""


@pytest.mark.parametrize(
    "text",
    [
        "struct S; x: &u8",
        "enum E\n  A; x: &mut u8",
        "fun f(x: vector<&u8>); ret",
        "fun f(x: & &u8); ret",
        "fun f(x: Box<&u8>); ret",
        "fun f(x: |vector<&u8>|); ret",
        "fun f(); call copies<&u8>; ret",
        "fun f(); vec_pack <&u8>, 0; pop; ret",
    ],
)
def test_a_reference_stands_nowhere_that_could_store_it(text):
    assert status(BOXES + text) == "INVALID_SIGNATURE_TOKEN"


def test_a_stored_function_may_take_and_give_references():
    assert accept("struct S has store; f: |&mut u8|(&u8) has store")


@pytest.mark.parametrize(
    "template",
    [
        "struct S<T{}>; x: Copied<T>",
        "fun f<T{}>(x: &Copied<vector<T>>); ret",
        "fun f<T{}>(x: &(|Copied<T>|)); ret",
        "fun f<T{}>(); local x: Copied<Box<T>>; ret",
        "fun f<T{}>(); call copies<T>; ret",
        "fun f<T{}>(); pack_closure copies<T>, 0; pop; ret",
        "fun f<T{}>(); ld_true; pack Copied<T>; unpack Copied<T>; pop; ret",
        "fun f<T{}>(); vec_pack <Copied<T>>, 0; vec_unpack <Copied<T>>, 0; ret",
    ],
)
def test_a_constraint_reaches_the_type_parameter_that_must_meet_it(template):
    assert accept(BOXES + template.format(": copy"))
    failure = refusal(BOXES + template.format(": drop"))
    assert failure.name == "CONSTRAINT_NOT_SATISFIED"
    assert "`T0: copy`" in failure.message


@pytest.mark.parametrize("argument", ["Coin", "signer", "vector<Coin>", "Box<Coin>", "(|| has drop)"])
def test_a_type_argument_meets_its_constraint(argument):
    assert status(f"{BOXES}fun f(); call copies<{argument}>; ret") == "CONSTRAINT_NOT_SATISFIED"


def test_a_phantom_argument_takes_no_ability_away():
    assert accept(BOXES + "fun f(); call copies<Tag<Coin>>; ret")


def test_a_generic_resource_needs_arguments_with_store():
    template = BOXES + "fun f<T: {}>(a: address); move_loc a; exists Box<T>; pop; ret"
    assert accept(template.format("store"))
    assert place(template.format("key")) == ("CONSTRAINT_NOT_SATISFIED", "f", 1)


@pytest.mark.parametrize(
    ("abilities", "field"),
    [
        ("copy", "Coin"),
        ("drop", "vector<Coin>"),
        ("store", "signer"),
        ("key", "Copied<u8>"),
        ("store", "|| has copy+drop"),
    ],
)
def test_a_struct_has_no_ability_that_a_field_lacks(abilities, field):
    assert status(f"{BOXES}struct S has {abilities}; x: {field}") == "FIELD_MISSING_TYPE_ABILITY"
    assert status(f"{BOXES}enum E has {abilities}\n  A\n  B; x: {field}") == "FIELD_MISSING_TYPE_ABILITY"


@pytest.mark.parametrize("field", ["T", "vector<T>", "Box<T>", "Tag<vector<T>>", "|T|", "||T"])
def test_a_phantom_parameter_stays_phantom(field):
    assert accept(BOXES + "struct S<phantom T>; x: Box<Tag<T>>")
    assert status(f"{BOXES}struct S<phantom T>; x: {field}") == "INVALID_PHANTOM_TYPE_PARAM_POSITION"


def test_an_instance_has_as_many_arguments_as_its_function_has_parameters():
    binary = module("fun g<A>(); ret\nfun f(x: u8, y: u8); call g<u8>; ret")
    pair = binary.function_handles[1].parameters
    binary.function_instances[0] = binary.function_instances[0]._replace(type_arguments=pair)
    assert status(binary) == "NUMBER_OF_TYPE_ARGUMENTS_MISMATCH"


def test_a_vector_instruction_names_one_type_and_call_closure_a_function():
    binary = module("fun f(x: u8, y: u8); vec_pack <u8>, 0; pop; ret")
    replace_instruction(binary, 0, operand=binary.function_handles[0].parameters)
    assert place(binary) == ("NUMBER_OF_TYPE_ARGUMENTS_MISMATCH", "f", 0)
    binary = module("fun f(); vec_pack <u8>, 0; ret")
    binary.version = 8
    replace_instruction(binary, 0, opcode=Opcode.CALL_CLOSURE)
    assert place(binary) == ("CLOSURE_CALL_REQUIRES_FUNCTION", "f", 0)


def test_a_generic_member_needs_the_generic_opcode():
    call = replace_instruction(module("fun f<T>(); call f<T>; ret"), 0, opcode=Opcode.CALL)
    assert place(call) == ("GENERIC_MEMBER_OPCODE_MISMATCH", "f", 0)
    pack = module("struct S<T> has drop; x: T\nfun f(); ld_true; pack S<bool>; pop; ret")
    assert place(replace_instruction(pack, 1, opcode=Opcode.PACK)) == (
        "GENERIC_MEMBER_OPCODE_MISMATCH",
        "f",
        1,
    )


def test_an_enum_is_packed_only_as_a_variant():
    binary = module("enum E has drop\n  A\nfun f(); pack_variant E, A; pop; ret")
    assert status(replace_instruction(binary, 0, opcode=Opcode.PACK)) == "PACK_TYPE_MISMATCH_ERROR"


def test_a_closure_captures_only_parameters_that_exist():
    binary = module("fun f(x: u8); ld_u8 1; pack_closure f, 1; pop; ret")
    assert accept(binary)
    assert place(replace_instruction(binary, 1, extra=2)) == ("INVALID_CLOSURE_MASK", "f", 1)


@pytest.mark.parametrize("field", ["A", "vector<A>", "Tag<A>", "|&A|"])
def test_no_struct_contains_itself(field):
    failure = refusal(f"{BOXES}struct A; b: B\nenum B\n  Leaf\n  Node; a: {field}")
    assert failure.name == "RECURSIVE_STRUCT_DEFINITION"
    assert "A -> B" in failure.message


@pytest.mark.parametrize(
    "text",
    [
        "fun f<T>(); call f<vector<T>>; ret",
        "fun f<T>(); call f<Tag<T>>; ret",
        "fun f<T>(); call f<(|T|)>; ret",
        "fun f<T>(); pack_closure f<vector<T>>, 0; pop; ret",
        "fun f<A, B>(); call g<B, Box<A>>; ret\nfun g<A, B>(); call f<A, B>; ret",
    ],
)
def test_generic_recursion_cannot_grow_its_types(text):
    assert place(BOXES + text) == ("LOOP_IN_INSTANTIATION_GRAPH", "f", 0)


def test_generic_recursion_may_swap_its_types_or_wrap_one_that_does_not_come_back():
    assert accept("fun f<A, B>(); call f<B, A>; ret")
    assert accept("fun f<A, B>(); call f<A, vector<A>>; ret")


RESOURCE = """struct R has key+drop; x: u8
fun takes(a: address): R acquires R; move_loc a; move_from R; ret
"""


@pytest.mark.parametrize("use", ["borrow_global R", "mut_borrow_global R", "move_from R", "call takes"])
def test_a_function_lists_what_it_acquires(use):
    template = RESOURCE + "fun f(a: address){}; move_loc a; " + use + "; pop; ret"
    assert accept(template.format(" acquires R"))
    assert place(template.format("")) == ("MISSING_ACQUIRES_ANNOTATION", "f", 1)


@pytest.mark.parametrize("use", ["exists R", "pack_closure takes, 1"])
def test_a_function_lists_nothing_more(use):
    template = RESOURCE + "fun f(a: address){}; move_loc a; " + use + "; pop; ret"
    assert accept(template.format(""))
    assert status(template.format(" acquires R")) == "EXTRANEOUS_ACQUIRES_ANNOTATION"


def test_only_a_resource_is_acquired():
    assert status("struct S; x: u8\nfun f() acquires S; call f; ret") == "INVALID_ACQUIRES_ANNOTATION"


def test_a_script_is_held_to_the_same_rules():
    assert accept("script\nfun main<T: drop>(x: T); ret")
    failure = refusal("script\nfun main<T>(x: T); ret")
    assert (failure.name, str(failure.location)) == (
        "UNSAFE_RET_UNUSED_VALUES_WITHOUT_DROP",
        "script::main at offset 0",
    )
