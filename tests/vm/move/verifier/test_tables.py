"""Bounds, duplicates, features, constants and friends: the passes over a binary's tables."""

import pytest

from tests.vm.move.verifier.verdicts import accept, module, place, refusal, replace_instruction, status
from txkiln_vm.move.format.binary import AccessSpecifier, Constant, ModuleHandle
from txkiln_vm.move.types import BOOL, BYTES, SIGNER, U8, U64, Reference, StructUse, TypeParameter, Vector

EVERY_TABLE = """friend 0x66::other
struct S<T> has drop; x: T
enum E<T> has drop
  A; x: T
fun g<T>(); ret
fun f(s: &S<u8>, e: &E<u8>)
top: move_loc s; borrow_field S<u8>, x; pop; move_loc e; borrow_variant_field E<u8>, A::x; pop
    ld_const<u8> 1; pack S<u8>; pack_variant E<S<u8>>, A; pop; call g<u8>; branch end
end: ret"""
INSTANCES = ["function", "struct", "field", "variant", "variant_field"]
POINTERS = {
    "module_handles": ["address", "name"],
    "friends": ["address", "name"],
    "struct_handles": ["module", "name"],
    "function_handles": ["module", "name", "parameters", "results"],
    "structs": ["handle"],
    "functions": ["handle"],
    "field_handles": ["struct", "field"],
    "variant_handles": ["struct", "variant"],
    "variant_field_handles": ["struct", "field"],
    **{f"{kind}_instances": ["generic", "type_arguments"] for kind in INSTANCES},
}


def changed(table, row=0, **changes):
    binary = module(EVERY_TABLE)
    rows = getattr(binary, table)
    rows[row] = rows[row]._replace(**changes)
    return binary


def test_the_module_that_these_tests_change_is_valid():
    assert accept(EVERY_TABLE)


@pytest.mark.parametrize(
    ("table", "column"), [(table, each) for table in POINTERS for each in POINTERS[table]]
)
def test_every_index_in_a_table_must_point_at_something(table, column):
    assert status(changed(table, **{column: 99})) == "INDEX_OUT_OF_BOUNDS"


@pytest.mark.parametrize("offset", [0, 1, 4, 6, 7, 8, 10, 11])
def test_every_operand_must_point_at_something(offset):
    binary = replace_instruction(module(EVERY_TABLE), offset, operand=99)
    assert place(binary) == ("INDEX_OUT_OF_BOUNDS", "f", offset)


def test_an_acquires_list_a_variant_list_and_the_own_handle_are_indices_too():
    assert status(changed("functions", acquires=(9,))) == "INDEX_OUT_OF_BOUNDS"
    assert status(changed("variant_field_handles", variants=(1,))) == "INDEX_OUT_OF_BOUNDS"
    binary = module(EVERY_TABLE)
    binary.self_handle = 9
    assert status(binary) == "INDEX_OUT_OF_BOUNDS"
    binary.module_handles.clear()
    assert status(binary) == "NO_MODULE_HANDLES"


def test_a_field_handle_cannot_name_an_enum_nor_a_variant_handle_a_struct():
    assert status(changed("field_handles", struct=1)) == "INDEX_OUT_OF_BOUNDS"
    assert status(changed("variant_handles", struct=0)) == "INDEX_OUT_OF_BOUNDS"


@pytest.mark.parametrize(
    "text", ["fun f(x: u16); ret", "fun f(); local x: u16; ret", "fun f(); vec_pack <u16>, 0; pop; ret"]
)
def test_a_type_parameter_must_be_declared(text):
    binary = module(text)
    binary.signatures = [each and (TypeParameter(0),) for each in binary.signatures]
    assert status(binary) == "INDEX_OUT_OF_BOUNDS"


@pytest.mark.parametrize(
    ("type_", "expected"),
    [
        (StructUse(9), "INDEX_OUT_OF_BOUNDS"),
        (StructUse(0), "NUMBER_OF_TYPE_ARGUMENTS_MISMATCH"),
        (StructUse(0, (U8, U8)), "NUMBER_OF_TYPE_ARGUMENTS_MISMATCH"),
    ],
)
def test_a_struct_type_must_fit_its_handle_even_if_nothing_uses_it(type_, expected):
    binary = module(EVERY_TABLE)
    binary.signatures.append((type_,))
    assert status(binary) == expected


def test_nothing_is_empty():
    assert status(changed("structs", fields=())) == "INDEX_OUT_OF_BOUNDS"  # its field is still borrowed
    assert status("struct S") == "ZERO_SIZED_STRUCT"
    assert status(changed("structs", 1, variants=())) == "ZERO_VARIANTS_ERROR"
    assert status(changed("variant_field_handles", variants=())) == "ZERO_VARIANTS_ERROR"


@pytest.mark.parametrize("table", [*POINTERS, "identifiers", "addresses", "signatures", "constants"])
def test_no_table_repeats_a_row(table):
    binary = module(EVERY_TABLE)
    getattr(binary, table).append(getattr(binary, table)[0])
    assert status(binary) == "DUPLICATE_ELEMENT"


def test_a_struct_cannot_have_a_second_handle_with_more_abilities():
    binary = module("struct Coin; value: u64")
    binary.struct_handles.append(binary.struct_handles[0]._replace(abilities=15))
    assert status(binary) == "DUPLICATE_ELEMENT"


def test_fields_variants_and_acquired_resources_are_named_once():
    struct, enum = module(EVERY_TABLE).structs
    assert status(changed("structs", fields=struct.fields * 2)) == "DUPLICATE_ELEMENT"
    assert status(changed("structs", 1, variants=enum.variants * 2)) == "DUPLICATE_ELEMENT"
    assert status(changed("functions", acquires=(0, 0))) == "DUPLICATE_ACQUIRES_ANNOTATION"


@pytest.mark.parametrize("table", ["struct_handles", "function_handles"])
def test_a_module_cannot_define_what_is_anothers(table):
    binary = changed(table, module=1)
    binary.module_handles.append(binary.friends[0])
    failure = refusal(binary)
    assert failure.name == "INVALID_MODULE_HANDLE"
    assert "of 0x66::other" in failure.message


@pytest.mark.parametrize(("text", "table"), [("struct S; x: u8", "structs"), ("fun f(); ret", "functions")])
def test_a_module_defines_all_that_bears_its_name(text, table):
    binary = module(text)
    getattr(binary, table).clear()
    assert status(binary) == "UNIMPLEMENTED_HANDLE"


def test_access_specifiers_and_native_structs_are_refused():
    reads_anything = AccessSpecifier(1, 2, (1,), (1,))
    assert status(changed("function_handles", access_specifiers=(reads_anything,))) == "FEATURE_NOT_ENABLED"
    assert status("native struct S") == "MISSING_DEPENDENCY"


def with_constant(type_, data):
    binary = module("struct S has copy+drop; x: u8")
    binary.constants.append(Constant(type_, data))
    return binary


@pytest.mark.parametrize("type_", [SIGNER, StructUse(0), Vector(SIGNER), Reference(U8)])
def test_a_constant_is_plain_data(type_):
    assert status(with_constant(type_, b"\0")) == "INVALID_CONSTANT_TYPE"


@pytest.mark.parametrize(
    ("type_", "good", "bad"),
    [
        (U64, bytes(8), bytes(7)),
        (U8, b"\7", b"\7\0"),
        (BOOL, b"\1", b"\2"),
        (Vector(BOOL), b"\3\1\0\1", b"\3\1\2\1"),
        (BYTES, b"\0", b"\x80\0"),
        (Vector(BYTES), b"\2\1a\0", b"\xff\xff\xff\xff\7"),
    ],
)
def test_the_bytes_of_a_constant_are_a_value_of_its_type(type_, good, bad):
    assert accept(with_constant(type_, good))
    assert status(with_constant(type_, bad)) == "MALFORMED_CONSTANT_DATA"


def test_a_friend_is_another_module_at_the_same_address():
    assert status("friend 0x67::other") == "INVALID_FRIEND_DECL_WITH_MODULES_OUTSIDE_ACCOUNT_ADDRESS"
    binary = module("")
    binary.friends.append(ModuleHandle(0, 0))
    assert status(binary) == "INVALID_FRIEND_DECL_WITH_SELF"
