import re
from pathlib import Path

import pytest

from txkiln_vm.errors import Rejection
from txkiln_vm.move.assembly.assembler import assemble, assemble_all
from txkiln_vm.move.format.binary import Attribute, Constant, VariantFieldHandle, Visibility
from txkiln_vm.move.format.opcodes import Instruction, Opcode
from txkiln_vm.move.format.writer import write_binary
from txkiln_vm.move.types import U8, U64, Ability, FunctionType, ModuleId, Reference

EVERY_FORM = Path(__file__).with_name("every_form.masm").read_text()
LIBRARY = (
    "module 0x7::library\nstruct Token has drop\npublic fun mint(x: u8): Token\n    pack Token\n    ret\n"
)
CALLER = "module 0x8::caller\nfun f()\n    call 0x7::library::mint\n"


def function(*lines, header="fun f()"):
    return f"module 0x66::m\n{header}\n" + "".join(f"    {line}\n" for line in lines)


def code(source):
    return assemble(source).functions[-1].code.instructions


def test_a_small_module_has_the_bytes_that_the_format_prescribes():
    expected = (
        "a11ceb0b 0800000a 06  010002 030207 050903 070c04 081020 0c3011"
        "0000"  # the module's handle
        "00 01 00 01 00 01 00"  # f: no type parameters, no access specifiers, no attributes
        "00 0103"  # the signatures () and (u64)
        "016d 0166" + "00" * 31 + "66"
        "00 01 00 00  00 03 060700000000000000 28 02"
        "00"
    )
    source = function("ld_u64 7", "nop", "ret", header="public fun f(): u64")
    assert write_binary(assemble(source)) == bytes.fromhex(expected)


def test_labels_become_offsets_in_both_directions():
    source = function("top: ld_true", "br_true end", "branch top", "end:", "also: ret")
    assert code(source)[1:3] == (Instruction(Opcode.BR_TRUE, 3), Instruction(Opcode.BRANCH, 0))


def test_locals_are_numbered_after_the_parameters():
    source = function(
        "local c: u8", "move_loc b", "St_Loc c", "imm_borrow_loc a", header="fun f(a: u8, b: u8)"
    )
    expected = [(Opcode.MOVE_LOC, 1, 0), (Opcode.ST_LOC, 2, 0), (Opcode.IMM_BORROW_LOC, 0, 0)]
    assert list(code(source)) == expected


def test_declarations_keep_their_modifiers():
    binary = assemble(EVERY_FORM)
    native, friend, everything = binary.functions
    assert (native.code, friend.visibility, everything.visibility) == (
        None,
        Visibility.FRIEND,
        Visibility.PUBLIC,
    )
    assert (everything.is_entry, everything.acquires) == (True, (3, 2))
    assert binary.function_handles[everything.handle].attributes == (
        Attribute.PERSISTENT,
        Attribute.MODULE_LOCK,
    )
    assert binary.struct_handles[2].type_parameters == ((Ability.STORE, False), (Ability.NONE, True))
    assert [struct.fields for struct in binary.structs[:2]] == [None, ()]
    assert VariantFieldHandle(4, 0, (1, 2)) in binary.variant_field_handles
    assert binary.metadata == [(b"note", b"\0\xff")]
    assert [binary.module_id(each) for each in binary.friends] == [ModuleId(0xC0DE, "partner")]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("||", FunctionType((), (), Ability.NONE)),
        ("| |u64 has drop", FunctionType((), (U64,), Ability.DROP)),
        ("|u8| has copy + drop", FunctionType((U8,), (), Ability.COPY | Ability.DROP)),
        ("|&mut u8, u64|(u8, u8)", FunctionType((Reference(U8, True), U64), (U8, U8), Ability.NONE)),
        ("|(|u8|)|(||)", FunctionType((FunctionType((U8,), (), 0),), (FunctionType((), (), 0),), 0)),
    ],
)
def test_function_types(text, expected):
    binary = assemble(function("ret", header=f"fun f(x: {text})"))
    assert binary.signatures[binary.function_handles[0].parameters] == (expected,)


@pytest.mark.parametrize(
    ("text", "data"),
    [
        ("<u16> 0x1234", "3412"),
        ("<i16>, -2", "feff"),
        ("<bool> 1", "01"),
        ("<bool> false", "00"),
        ("<address> 0xab", "00" * 31 + "ab"),
        ("<vector<vector<u8>>> [[1, 2], []]", "02 020102 00"),
        ('<vector<u8>> b"é\\n\\x00"', "04 c3a9 0a 00"),
        ('<vector<u8>> x"00FF"', "02 00ff"),
        ('<u64> bcs x"01"', "01"),
    ],
)
def test_constants_are_bcs(text, data):
    assert assemble(function(f"ld_const{text}")).constants[0].data == bytes.fromhex(data)


def test_equal_rows_are_shared():
    binary = assemble(function("ld_const<u8> 1", "ld_const<u8> 0x01", "vec_len <u8>", "vec_swap <u8>"))
    assert (binary.constants, binary.signatures) == ([Constant(U8, b"\1")], [(), (U8,)])


@pytest.mark.parametrize(
    ("line", "version"),
    [("nop", 8), ("ld_i8 1", 9), ("local x: vector<i64>", 9), ("negate", 9), ("abort_msg", 10)],
)
def test_the_version_rises_to_what_the_code_needs(line, version):
    assert assemble(function(line, "ret")).version == version


def test_a_fixed_version_refuses_newer_features():
    assert assemble("module 0x1::m\nversion 6").version == 6
    with pytest.raises(Rejection, match="line 3: ld_i8 needs bytecode version 9, not 7"):
        assemble(function("ld_i8 1"), version=7)


def test_the_standard_library_needs_no_dependency():
    binary = assemble(function("call std::string::try_utf8"))
    results = binary.resolve_signature(binary.function_handles[1].results)
    assert list(map(str, results)) == ["0x1::option::Option<0x1::string::String>"]


def test_an_import_repeats_the_declarations_of_its_dependency():
    library = assemble(LIBRARY)
    binary = assemble(CALLER, {library.id: library}.get)
    assert list(map(str, binary.resolve_signature(binary.function_handles[1].results))) == [
        "0x7::library::Token"
    ]
    assert binary.struct_handles[0].abilities == Ability.DROP
    assert write_binary(assemble(LIBRARY + CALLER)) == write_binary(binary)


def test_a_test_file_gives_every_unit_and_its_last_is_the_main_one():
    source = f"//# init\n//# publish\n{LIBRARY}//# publish\n{LIBRARY}//# publish\n{CALLER}"
    source += "//# run 0x8::caller::f\n\n//# run --verbose\nscript\nfun main()\n    ret"
    assert [each.label for each in assemble_all(source)] == [*["0x7::library"] * 2, "0x8::caller", "script"]
    assert assemble(source).main.code.instructions == (Instruction(Opcode.RET),)


def test_windows_text_assembles_alike():
    windows = "\ufeff" + EVERY_FORM.replace("\n", "\r\n")
    assert write_binary(assemble(windows)) == write_binary(assemble(EVERY_FORM))


MISTAKES = [
    ("// nothing", "there is nothing to assemble"),
    ("fun f()", "line 1: expected `module ADDRESS::NAME` or `script`, but found 'fun'"),
    ("module 0x1::m {", "line 1: this is Move source, not assembly"),
    ("{% for x in y %}", "line 1: this is a template"),
    ("module me::m", "line 1: the address me is unknown: put `address me = 0x...` first"),
    ("module 0x1::_", "line 1: expected a module's name, but found '_'"),
    ("\n//# publish\n\nmodule 0x1::m\nret", "line 5: expected `fun`, `struct` or `enum`"),
    ("module 0x1::m\nenum E", "line 2: the enum E needs a variant"),
    ("module 0x1::m\nstruct S\n  a: u8\n  b: Gone", "line 4: no type Gone is declared here"),
    ("module 0x1::m\nstruct S\nstruct S", "line 3: the struct S is declared twice"),
    ("module 0x1::m\nstruct S has move", "line 2: expected copy, drop, store or key, but found 'move'"),
    ("module 0x1::m\nstruct S\nfun f()\n  borrow_field S, a", "line 4: S has no field a"),
    ("script\nfun a()\n  ret\nfun b()\n  ret", "line 1: a script has exactly one function"),
    (function("ld_u8 256"), "line 3: 256 is out of range: a value of u8 is 0 to 255"),
    (function("ld_i8 -129"), "line 3: -129 is out of range"),
    (function("ld_u256 " + "9" * 5000), "line 3: expected a value of u256"),
    (function("mvoe_loc x"), "line 3: mvoe_loc is no instruction: did you mean move_loc?"),
    (function("move_loc x"), "line 3: this function has no local x"),
    (function("branch away"), "line 3: this function has no label away"),
    (function("a: nop", "a: nop"), "line 4: the label a is declared twice"),
    (function("ret", "end:"), "line 2: no instruction follows the label end"),
    (function("ret 1"), "line 3: expected the end of the line, but found '1'"),
    (function("ret \x1b"), "line 3: expected the end of the line, but found '\\x1b'"),
    (function("ret", "local x: u8"), "line 4: locals are declared before the first instruction"),
    (function("call g"), "line 3: no function g is declared here"),
    (function("call other::g"), "line 3: the module other is unknown: add `use ADDRESS::other`"),
    (CALLER, "line 3: the function 0x7::library::mint is unknown: put its module earlier in the file"),
    (LIBRARY + CALLER.replace("mint", "burn"), "line 8: 0x7::library has no function burn"),
    (function("ld_const<signer> 1"), "line 3: a constant cannot hold signer"),
    (function('ld_const<vector<u8>> x"0"'), "line 3: expected bytes"),
    (function(f'ld_const<vector<u8>> b"{"a" * 70000}"'), "line 3: the constant takes 70003 bytes"),
    (function("vec_len <" + "vector<" * 5000), "line 3: a type nests more than 100 deep"),
    (function(*(f"local l{i}: u8" for i in range(256))), "line 258: the format has room for only 255 locals"),
]


@pytest.mark.parametrize(("source", "message"), MISTAKES, ids=[message for _, message in MISTAKES])
def test_a_mistake_is_named_with_its_line(source, message):
    with pytest.raises(Rejection, match=re.escape(f"INVALID_ASSEMBLY: {message}")):
        assemble(source)
