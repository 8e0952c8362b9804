"""Each instruction gets operands of its types, and copies, drops or stores only what may be."""

import pytest

from tests.vm.move.verifier.verdicts import accept, refusal

DECLARATIONS = """struct Coin has store; value: u64
struct R has key; x: u8
enum E has drop
  A; x: u8
  B; x: u8
  C; x: bool
fun g(x: u8); ret
fun holds<T>(x: T): T; move_loc x; ret
#[persistent] fun stays<T>(x: T): T; move_loc x; ret
"""
PURE, COPYABLE = "|| has drop", "|| has copy+drop"


def function(operands, code, results=""):
    """Moves one parameter of each type to the stack, runs the code, and returns what it leaves."""
    parameters = ", ".join(f"p{index}: ({type_})" for index, type_ in enumerate(operands))
    loads = "".join(f"; move_loc p{index}" for index in range(len(operands)))
    header = f"fun f({parameters}): ({results}); local n: u8; local r: &u8"
    return f"{DECLARATIONS}{header}{loads}; {code}\nend: ret"


@pytest.mark.parametrize(
    ("code", "good", "results", "bad", "expected"),
    [
        ("add", ["u8", "u8"], "u8", ["u8", "u64"], "INTEGER_OP"),
        ("div", ["i64", "i64"], "i64", ["i64", "u64"], "INTEGER_OP"),
        ("lt", ["i8", "i8"], "bool", ["address", "address"], "INTEGER_OP"),
        ("xor", ["u16", "u16"], "u16", ["i16", "i16"], "INTEGER_OP"),
        ("shl", ["u256", "u8"], "u256", ["u64", "u64"], "INTEGER_OP"),
        ("shr", ["u8", "u8"], "u8", ["i8", "u8"], "INTEGER_OP"),
        ("negate", ["i256"], "i256", ["u256"], "INTEGER_OP"),
        ("cast_i8", ["u256"], "i8", ["bool"], "INTEGER_OP"),
        ("and", ["bool", "bool"], "bool", ["bool", "u8"], "BOOLEAN_OP"),
        ("not", ["bool"], "bool", ["u8"], "BOOLEAN_OP"),
        ("eq", ["&Coin", "&Coin"], "bool", ["Coin", "Coin"], "EQUALITY_OP"),
        ("neq", [PURE, PURE], "bool", [PURE, COPYABLE], "EQUALITY_OP"),
        ("eq", ["E", "E"], "bool", ["&u8", "&mut u8"], "EQUALITY_OP"),
        ("br_true end", ["bool"], "", ["u8"], "BR"),
        ("abort", ["u64"], "", ["u8"], "ABORT"),
        ("abort_msg", ["u64", "vector<u8>"], "", ["vector<u8>", "u64"], "ABORT"),
        ("st_loc n", ["u8"], "", ["bool"], "STLOC"),
        ("st_loc r", ["&u8"], "", ["&mut u8"], "STLOC"),
        ("nop", ["u8"], "u8", ["u64"], "RET"),
        ("call g", ["u8"], "", ["i8"], "CALL"),
        ("call holds<Coin>", ["Coin"], "Coin", ["u64"], "CALL"),
        ("pack Coin", ["u64"], "Coin", ["u8"], "PACK"),
        ("pack_variant E, C", ["bool"], "E", ["u8"], "PACK"),
        ("unpack Coin", ["Coin"], "u64", ["&Coin"], "UNPACK"),
        ("unpack_variant E, A", ["E"], "u8", ["R"], "UNPACK"),
        ("test_variant E, A", ["&mut E"], "bool", ["E"], "TEST_VARIANT"),
        ("borrow_field Coin, value", ["&mut Coin"], "&u64", ["&R"], "BORROWFIELD"),
        ("mut_borrow_field Coin, value", ["&mut Coin"], "&mut u64", ["&Coin"], "BORROWFIELD"),
        ("mut_borrow_variant_field E, A::x, B::x", ["&mut E"], "&mut u8", ["&E"], "BORROWFIELD"),
        ("freeze_ref", ["&mut u8"], "&u8", ["&u8"], "FREEZEREF"),
        ("read_ref", ["&mut u8"], "u8", ["u8"], "READREF"),
        ("write_ref", ["u8", "&mut u8"], "", ["u64", "&mut u8"], "WRITEREF"),
        ("move_to R", ["&signer", "R"], "", ["address", "R"], "MOVETO"),
        ("move_to R", ["&signer", "R"], "", ["&mut signer", "R"], "MOVETO"),
        ("pack_closure g, 1", ["u8"], COPYABLE, ["u64"], "PACK"),
        ("call_closure <|u8|>", ["u8", "|u8| has drop"], "", ["u64", "|u8|"], "CALL"),
        ("call_closure <|u8|>", ["u8", "|u8|"], "", ["u8", "|u64|"], "CALL"),
        (f"call_closure <{COPYABLE}>", [COPYABLE], "", [PURE], "CALL"),
    ],
)
def test_an_instruction_takes_operands_of_its_own_types(code, good, results, bad, expected):
    assert accept(function(good, code, results))
    failure = refusal(function(bad, code, results))
    assert failure.name == f"{expected}_TYPE_MISMATCH_ERROR"


@pytest.mark.parametrize(
    ("code", "good", "results", "bad"),
    [
        ("vec_pack <u8>, 2", ["u8", "u8"], "vector<u8>", ["u8", "bool"]),
        ("vec_unpack <u8>, 1", ["vector<u8>"], "u8", ["vector<bool>"]),
        ("vec_len <u8>", ["&mut vector<u8>"], "u64", ["vector<u8>"]),
        ("vec_borrow <u8>", ["&vector<u8>", "u64"], "&u8", ["&vector<u8>", "u8"]),
        ("vec_mut_borrow <u8>", ["&mut vector<u8>", "u64"], "&mut u8", ["&vector<u8>", "u64"]),
        ("vec_push_back <u8>", ["&mut vector<u8>", "u8"], "", ["&mut vector<u8>", "u64"]),
        ("vec_pop_back <u8>", ["&mut vector<u8>"], "u8", ["&vector<u8>"]),
        ("vec_swap <u8>", ["&mut vector<u8>", "u64", "u64"], "", ["&vector<u8>", "u64", "u64"]),
    ],
)
def test_a_vector_instruction_takes_the_element_type_that_it_names(code, good, results, bad):
    assert accept(function(good, code, results))
    assert refusal(function(bad, code, results)).name == "TYPE_MISMATCH"


@pytest.mark.parametrize(
    ("operands", "code", "expected"),
    [
        (["Coin"], "pop", "POP_WITHOUT_DROP_ABILITY"),
        (["vector<Coin>"], "pop", "POP_WITHOUT_DROP_ABILITY"),
        (["Coin"], "copy_loc p0; pop; pop", "COPYLOC_WITHOUT_COPY_ABILITY"),
        (["signer"], "copy_loc p0; pop; pop", "COPYLOC_WITHOUT_COPY_ABILITY"),
        (["&Coin"], "read_ref; pop", "READREF_WITHOUT_COPY_ABILITY"),
        (["Coin", "&mut Coin"], "write_ref", "WRITEREF_WITHOUT_DROP_ABILITY"),
        (["u8", "&u8"], "write_ref", "WRITEREF_NO_MUTABLE_REFERENCE_ERROR"),
        ([], "borrow_loc r; pop", "BORROWLOC_REFERENCE_ERROR"),
        (["&E"], "borrow_variant_field E, A::x, C::x; pop", "BORROWFIELD_TYPE_MISMATCH_ERROR"),
        (["address"], "exists Coin; pop", "EXISTS_WITHOUT_KEY_ABILITY_OR_BAD_ARGUMENT"),
        (["u64"], "exists R; pop", "EXISTS_WITHOUT_KEY_ABILITY_OR_BAD_ARGUMENT"),
        (["address"], "borrow_global Coin; pop", "BORROWGLOBAL_WITHOUT_KEY_ABILITY"),
        (["&signer"], "borrow_global R; pop", "BORROWGLOBAL_TYPE_MISMATCH_ERROR"),
        (["address"], "move_from Coin; pop", "MOVEFROM_WITHOUT_KEY_ABILITY"),
        (["u256"], "move_from R; pop", "MOVEFROM_TYPE_MISMATCH_ERROR"),
        (["&signer", "Coin"], "move_to Coin", "MOVETO_WITHOUT_KEY_ABILITY"),
    ],
)
def test_a_value_is_never_forged_copied_or_lost(operands, code, expected):
    assert refusal(function(operands, code)).name == expected


def test_a_mismatch_names_the_place_and_both_types():
    assert str(refusal(function(["bool"], "call g"))) == (
        "CALL_TYPE_MISMATCH_ERROR: call needs u8 as argument 1 of 0x66::m::g, but finds bool "
        "(in 0x66::m::f at offset 1)"
    )


@pytest.mark.parametrize(
    ("callee", "captured", "has", "lacks"),
    [
        ("stays", "u8", "copy+drop+store", "key"),
        ("holds", "u8", "copy+drop", "store"),
        ("stays", "Coin", "store", "copy"),
        ("stays", "Coin", "store", "drop"),
        ("stays", "signer", "drop", "store"),
    ],
)
def test_a_closure_has_the_abilities_of_what_it_captures_and_store_only_if_persistent(
    callee, captured, has, lacks
):
    code = f"pack_closure {callee}<{captured}>, 1"
    assert accept(function([captured], code, f"||{captured} has {has}"))
    assert refusal(function([captured], code, f"||{captured} has {lacks}")).name == "RET_TYPE_MISMATCH_ERROR"


def test_a_closure_captures_no_reference():
    text = "fun f(x: &u8); move_loc x; pack_closure f, 1; pop; ret"
    assert refusal(text).name == "PACK_TYPE_MISMATCH_ERROR"


@pytest.mark.parametrize("template", ["{}", "&({})"])
def test_a_function_value_may_forget_an_ability_but_not_gain_one(template):
    weak, strong = template.format(PURE), template.format(COPYABLE)
    assert accept(function([strong], "nop", weak))
    assert refusal(function([weak], "nop", strong)).name == "RET_TYPE_MISMATCH_ERROR"


@pytest.mark.parametrize("template", ["&mut ({})", "vector<({})>", "|({})|", "||({})"])
def test_it_forgets_none_where_a_weaker_value_could_be_put_in_its_place(template):
    text = function([template.format(COPYABLE)], "nop", template.format(PURE))
    assert refusal(text).name == "RET_TYPE_MISMATCH_ERROR"
