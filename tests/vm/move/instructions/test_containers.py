import pytest

from tests.vm.move.instructions.both_paths import BothPaths, ending, results, run

TYPES = """
struct Point has copy+drop; x: u8; y: u64
struct Box<T> has copy+drop; tag: u8; item: T
enum Shape has copy+drop; Dot; Line; n: u8; Square; n: u8; side: u64; Ring; m: u8
enum Maybe<T> has copy+drop; None; Some; item: T; Both; item: T; other: T
"""
# Two values of each kind of element: how to make them, and their JSON.
ELEMENTS = {
    "u8": [("ld_u8 1", 1), ("ld_u8 255", 255)],
    "bool": [("ld_true", True), ("ld_false", False)],
    "i128": [("ld_i128 -1", -1), ("ld_i128 2", 2)],
    "address": [("ld_const<address> 0xa", "0xa"), ("ld_const<address> 0xb", "0xb")],
    "vector<u8>": [("ld_const<vector<u8>> [1]", "0x01"), ("vec_pack <u8>, 0", "0x")],
    "Point": [
        ("ld_u8 1; ld_u64 2; pack Point", {"x": 1, "y": 2}),
        ("ld_u8 1; ld_u64 3; pack Point", {"x": 1, "y": 3}),
    ],
    "Shape": [
        ("ld_u8 4; pack_variant Shape, Line", {"__variant__": "Line", "n": 4}),
        ("ld_u8 4; pack_variant Shape, Ring", {"__variant__": "Ring", "m": 4}),
    ],
}
each_element = pytest.mark.parametrize("type_", ELEMENTS)


def with_pair(type_, code, returns):
    """Runs code in which `T` is the type, `A` and `B` push its two values, and `v` holds both."""
    (first, _), (second, _) = ELEMENTS[type_]
    code = f"local v: vector<T>; local b: Box<T>; local m: Maybe<T>; A; B; vec_pack <T>, 2; st_loc v; {code}"
    code = code.replace("A;", f"{first};").replace("B;", f"{second};").replace("<T>", f"<{type_}>")
    return run(code, returns.replace("T", type_), TYPES)


def pair(type_):
    return [json for _, json in ELEMENTS[type_]]


@each_element
def test_vectors_keep_their_order(type_):
    a, b = pair(type_)
    read = "borrow_loc v; ld_u64 1; vec_borrow <T>; read_ref; borrow_loc v; vec_len <T>"
    assert results(with_pair(type_, f"{read}; move_loc v; vec_unpack <T>, 2", "T, u64, T, T")) == [b, 2, a, b]


@each_element
def test_push_swap_and_pop(type_):
    a, b = pair(type_)
    code = "mut_borrow_loc v; B; vec_push_back <T>; mut_borrow_loc v; ld_u64 2; ld_u64 0; vec_swap <T>"
    code += (
        "; mut_borrow_loc v; ld_u64 1; ld_u64 1; vec_swap <T>" + "; mut_borrow_loc v; vec_pop_back <T>" * 3
    )
    assert results(with_pair(type_, f"{code}; move_loc v; vec_unpack <T>, 0", "T, T, T")) == [a, b, b]


@each_element
def test_writing_an_element_leaves_a_copy_of_the_vector_alone(type_):
    a, b = pair(type_)
    code = "copy_loc v; vec_unpack <T>, 2; B; mut_borrow_loc v; ld_u64 0; vec_mut_borrow <T>; write_ref"
    assert results(with_pair(type_, f"{code}; move_loc v; vec_unpack <T>, 2", "T, T, T, T")) == [a, b, b, b]


@pytest.mark.parametrize("type_", ["u8", "bool", "Point"])
@pytest.mark.parametrize("index", [2, 2**63, 2**64 - 1])
@pytest.mark.parametrize(
    "code",
    [
        "borrow_loc v; ld_u64 {}; vec_borrow <T>; pop",
        "borrow_loc v; ld_u64 {}; vec_borrow <T>; read_ref; pop",
        "mut_borrow_loc v; ld_u64 {}; vec_mut_borrow <T>; pop",
        "A; mut_borrow_loc v; ld_u64 {}; vec_mut_borrow <T>; write_ref",
        "mut_borrow_loc v; ld_u64 0; ld_u64 {}; vec_swap <T>",
        "mut_borrow_loc v; ld_u64 {0}; ld_u64 {0}; vec_swap <T>",
    ],
)
def test_an_index_past_the_end_fails_even_if_the_element_is_unused(type_, index, code):
    width = ELEMENTS[type_][0][0].count(";") + 1
    before = code.partition("vec_")[0]
    offset = 2 * width + 2 + before.count(";") + (width - 1) * before.count("A;")
    assert ending(with_pair(type_, code.format(index), "")) == ("VECTOR_OPERATION_ERROR", 1, "f", offset)


@pytest.mark.parametrize("type_", ["u8", "u64"])
def test_popping_an_empty_vector_fails(type_):
    code = f"local v: vector<{type_}>; vec_pack <{type_}>, 0; st_loc v"
    code += f"; mut_borrow_loc v; vec_pop_back <{type_}>; pop"
    assert ending(run(code)) == ("VECTOR_OPERATION_ERROR", 2, "f", 3)


@pytest.mark.parametrize("type_", ["u8", "u64"])
@pytest.mark.parametrize("count", [0, 1, 3])
def test_unpacking_needs_the_exact_length(type_, count):
    outcome = run(f"ld_const<vector<{type_}>> [1, 2]; vec_unpack <{type_}>, {count}" + "; pop" * count)
    assert ending(outcome) == ("VECTOR_OPERATION_ERROR", 3, "f", 1)


def test_a_vector_of_a_thousand_values_is_packed_and_unpacked():
    code = (
        "; ".join(f"ld_u16 {number}" for number in range(1000))
        + "; vec_pack <u16>, 1000; vec_unpack <u16>, 1000"
    )
    assert results(run(f"{code}; vec_pack <u16>, 1000", "vector<u16>")) == [[*range(1000)]]


def test_a_constant_is_fresh_at_every_load():
    load = "ld_const<vector<vector<u8>>> [[1], []]"
    edit = "mut_borrow_loc v; ld_u64 0; vec_mut_borrow <vector<u8>>; ld_u8 9; vec_push_back <u8>"
    header = "public fun f(): (vector<vector<u8>>, vector<vector<u8>>); local v: vector<vector<u8>>"
    chain = BothPaths(f"{header}; {load}; st_loc v; {edit}; move_loc v; {load}; ret")
    for _ in range(2):
        assert results(chain.call("f")) == [["0x0109", "0x"], ["0x01", "0x"]]


def test_fields_are_packed_and_unpacked_in_their_order():
    code = "local p: Point; ld_u8 1; ld_u64 2; pack Point; st_loc p"
    code += "; borrow_loc p; borrow_field Point, y; read_ref"
    code += "; ld_u8 7; mut_borrow_loc p; mut_borrow_field Point, x; write_ref; move_loc p; unpack Point"
    assert results(run(code, "u64, u8, u64", TYPES)) == [2, 7, 2]


@each_element
def test_generic_structs(type_):
    a, b = pair(type_)
    code = "ld_u8 9; A; pack Box<T>; st_loc b; borrow_loc b; borrow_field Box<T>, item; read_ref"
    code += "; B; mut_borrow_loc b; mut_borrow_field Box<T>, item; write_ref; move_loc b; unpack Box<T>"
    assert results(with_pair(type_, code, "T, u8, T")) == [a, 9, b]


@each_element
def test_generic_enums(type_):
    a, b = pair(type_)
    code = "A; A; pack_variant Maybe<T>, Both; st_loc m; borrow_loc m; test_variant Maybe<T>, Some"
    code += "; borrow_loc m; borrow_variant_field Maybe<T>, Some::item, Both::item; read_ref"
    code += "; B; mut_borrow_loc m; mut_borrow_variant_field Maybe<T>, Both::other; write_ref"
    assert results(
        with_pair(type_, f"{code}; move_loc m; unpack_variant Maybe<T>, Both", "bool, T, T, T")
    ) == [False, a, a, b]


@each_element
def test_equality_looks_at_contents(type_):
    code = "A; A; eq; A; B; eq; A; B; neq; copy_loc v; A; vec_pack <T>, 1; eq"
    code += "; borrow_loc v; ld_u64 0; vec_borrow <T>; borrow_loc v; ld_u64 1; vec_borrow <T>; eq"
    code += "; ld_u8 0; B; pack Box<T>; st_loc b; mut_borrow_loc b; mut_borrow_field Box<T>, item"
    code += "; mut_borrow_loc v; ld_u64 1; vec_mut_borrow <T>; eq"
    assert results(with_pair(type_, code, ", ".join(["bool"] * 6))) == [True, False, True, False, False, True]


SHAPES = {"Dot": "nop; nop", "Line": "nop; ld_u8 1", "Square": "ld_u8 2; ld_u64 3", "Ring": "nop; ld_u8 4"}


def with_shape(variant, code, returns=""):
    return run(
        f"local s: Shape; {SHAPES[variant]}; pack_variant Shape, {variant}; st_loc s; {code}", returns, TYPES
    )


@pytest.mark.parametrize("variant", SHAPES)
def test_a_variant_is_only_itself(variant):
    code = "; ".join(f"borrow_loc s; test_variant Shape, {each}" for each in SHAPES)
    assert results(with_shape(variant, code, "bool, bool, bool, bool")) == [
        each == variant for each in SHAPES
    ]


@pytest.mark.parametrize("prefix", ["", "mut_"])
def test_a_variant_field_is_borrowed_from_any_listed_variant_and_no_other(prefix):
    code = f"{prefix}borrow_loc s; {prefix}borrow_variant_field Shape, Line::n, Square::n"
    assert [results(with_shape(each, f"{code}; read_ref", "u8")) for each in ("Line", "Square")] == [[1], [2]]
    for variant in ("Dot", "Ring"):
        assert ending(with_shape(variant, f"{code}; pop")) == ("STRUCT_VARIANT_MISMATCH", None, "f", 5)


def test_unpacking_needs_the_right_variant():
    assert results(with_shape("Square", "move_loc s; unpack_variant Shape, Square", "u8, u64")) == [2, 3]
    assert results(with_shape("Dot", "move_loc s; unpack_variant Shape, Dot")) == []
    for code in ("unpack_variant Shape, Ring; pop", "unpack_variant Shape, Dot"):
        assert ending(with_shape("Line", f"move_loc s; {code}")) == ("STRUCT_VARIANT_MISMATCH", None, "f", 5)


def test_a_write_through_a_reference_can_change_the_variant():
    code = "pack_variant Shape, Dot; mut_borrow_loc s; write_ref; move_loc s"
    outcome = with_shape("Square", code, "Shape")
    assert (results(outcome), outcome.results[0].data) == ([{"__variant__": "Dot"}], b"\0")


@pytest.mark.parametrize(
    "use",
    [
        "borrow_loc v; vec_len <u64>; pop",
        "copy_loc v; st_loc w; mut_borrow_loc w; vec_pop_back <u64>; pop",
        "mut_borrow_loc v; vec_pop_back <u64>; pop",
        "move_loc v; pop",
        "move_loc v; st_loc w; mut_borrow_loc w; vec_pop_back <u64>; pop",
        "copy_loc v; copy_loc v; eq; pop",
        "vec_pack <u64>, 0; st_loc v",
    ],
)
def test_a_large_constant_in_a_local_is_whole_again_whatever_was_done_with_it(use):
    load = f"ld_const<vector<u64>> {list(range(50))}; st_loc v"
    body = f"local v: vector<u64>; local w: vector<u64>; {load}; {use}; {load}; borrow_loc v; vec_len <u64>"
    chain = BothPaths(f"public fun f(): u64; {body}; ret")
    assert [results(chain.call("f")) for _ in range(2)] == [[50], [50]]
