"""The binary format, read and written. Expected bytes are the compiler's, or spelled out from the format."""

import pytest

from tests.vm.move.format.robustness import SCRIPT
from tests.vm.move.verifier.mutants import MODERN, seeds
from tests.vm.move.verifier.verdicts import module, units
from txkiln_vm.move.bcs import DecodeError, sequence, uleb
from txkiln_vm.move.format.binary import MAGIC, AccessSpecifier
from txkiln_vm.move.format.metadata import read_annotations
from txkiln_vm.move.format.opcodes import Instruction, Opcode
from txkiln_vm.move.format.reader import is_script, read_binary, read_module, read_script
from txkiln_vm.move.format.writer import write_binary
from txkiln_vm.move.types import ModuleId

FUNCTION_HANDLES, SIGNATURES, IDENTIFIERS, STRUCTS, FUNCTIONS = 0x03, 0x05, 0x07, 0x0A, 0x0C


def file(tables, version=10):
    """A module with these bytes for its tables, which need not make sense together."""
    directory, contents = [], b""
    for kind, rows in tables.items():
        directory.append(bytes([kind]) + uleb(len(contents)) + uleb(len(rows)))
        contents += rows
    word = version | (0x0A000000 if version >= 7 else 0)
    return MAGIC + word.to_bytes(4, "little") + sequence(directory) + contents + b"\0"


def with_instruction(encoded):
    return {FUNCTIONS: bytes([0, 0, 0, 0, 0, 1]) + bytes.fromhex(encoded)}


def refusal(data, read=read_module):
    with pytest.raises(DecodeError) as caught:
        read(data)
    return caught.value


@pytest.mark.parametrize("name", sorted(seeds().keys() - {MODERN}), ids=str)
def test_the_compilers_output_is_written_back_byte_for_byte(name):
    assert write_binary(read_module(seeds()[name])) == seeds()[name]


def test_there_are_104_opcodes_numbered_from_one():
    assert sorted(Opcode) == list(range(1, 105))


@pytest.mark.parametrize(
    ("encoded", "instruction"),
    [
        ("05 ac02", Instruction(Opcode.BRANCH, 300)),
        ("0b c801", Instruction(Opcode.MOVE_LOC, 200)),
        ("40 03 0201000000000000", Instruction(Opcode.VEC_PACK, 3, 258)),
        ("48 3412", Instruction(Opcode.LD_U16, 0x1234)),
        ("58 02 8101", Instruction(Opcode.PACK_CLOSURE, 2, 129)),
        ("5c feff", Instruction(Opcode.LD_I16, -2)),
        ("68", Instruction(Opcode.ABORT_MSG)),
    ],
)
def test_an_operand_has_the_encoding_that_real_bytecode_has(encoded, instruction):
    data = file(with_instruction(encoded))
    binary = read_module(data)
    assert binary.functions[0].code.instructions == (instruction,)
    assert write_binary(binary) == data


@pytest.mark.parametrize(
    ("version", "tables"),
    [
        (6, {SIGNATURES: b"\1\x0d"}),  # u16
        (6, with_instruction("4d")),  # cast_u256
        (7, {STRUCTS: bytes([0, 3, 1, 0, 0])}),  # an enum
        (7, {0x13: b"\0\0"}),  # a variant handle
        (7, with_instruction("52 00")),  # pack_variant
        (8, {SIGNATURES: b"\1\x10\0\0\0"}),  # a function type
        (8, with_instruction("5a 00")),  # call_closure
        (9, {SIGNATURES: b"\1\x11"}),  # i8
        (9, with_instruction("67")),  # negate
        (9, {IDENTIFIERS: b"\2a$"}),
        (10, with_instruction("68")),  # abort_msg
    ],
)
def test_a_feature_needs_the_version_that_brought_it(version, tables):
    assert write_binary(read_module(file(tables, version))) == file(tables, version)
    assert f"needs bytecode version {version}" in refusal(file(tables, version - 1)).message


@pytest.mark.parametrize(("version", "tail"), [(6, b""), (7, b"\1"), (8, b"\1\2\1\2")])
def test_a_function_handle_grows_with_the_version(version, tail):
    data = file({FUNCTION_HANDLES: bytes(5) + tail}, version)
    [handle] = read_module(data).function_handles
    assert (handle.access_specifiers, handle.attributes) == (None, (1, 2) if version == 8 else ())
    assert write_binary(read_module(data)) == data


def test_access_specifiers_survive_reading_and_writing():
    data = file({FUNCTION_HANDLES: bytes(5) + bytes([2, 1, 1, 2, 5, 3, 4, 3, 0, 2, 7])}, 7)
    [handle] = read_module(data).function_handles
    assert handle.access_specifiers == (AccessSpecifier(1, 2, (5, 3, 4), (3, 0, 2, 7)),)
    assert write_binary(read_module(data)) == data


@pytest.mark.parametrize(
    ("data", "name", "cause"),
    [
        (b"", "BAD_MAGIC", "not Move bytecode"),
        (b"module 0x1::m {}", "BAD_MAGIC", "not Move bytecode"),
        (file({}, 4), "UNKNOWN_VERSION", "compile for 5 to 10"),
        (file({}, 11), "UNKNOWN_VERSION", "version 11"),
        (MAGIC + b"\7\0\0\5", "UNKNOWN_VERSION", "Sui"),
        (file({SIGNATURES: bytes(1 << 20)}), "EXCEEDED_MAX_TRANSACTION_SIZE", "limit of 1,048,576"),
        (file({0x09: b"\0"}), "UNKNOWN_TABLE_TYPE", "kind 9"),
        (file({SIGNATURES: b""}), "BAD_HEADER_TABLE", "empty"),
        (MAGIC + b"\6\0\0\0" + bytes([1, 5, 1, 1, 0, 0, 0]), "BAD_HEADER_TABLE", "out of its place"),
        (MAGIC + b"\6\0\0\0" + bytes([2, 5, 0, 1, 5, 1, 1, 0, 0, 0]), "DUPLICATE_TABLE", "twice"),
        (file({SIGNATURES: bytes(9)})[:-4], "BAD_HEADER_TABLE", "cut short"),
        (file({SIGNATURES: b"\1\x7f"}), "UNKNOWN_SERIALIZED_TYPE", "in the table of signatures"),
        (file({SIGNATURES: b"\1\x0b\0\0"}), "MALFORMED", "no type arguments"),
        (file({SIGNATURES: b"\1" + b"\x0b\0\1" * 5000}), "MALFORMED", "nests more than 256"),
        (file({IDENTIFIERS: b"\3a b"}), "MALFORMED", "'a b' is not an identifier"),
        (file({IDENTIFIERS: uleb(256) + b"a" * 256}), "MALFORMED", "limit of 255"),
        (file(with_instruction("69")), "UNKNOWN_OPCODE", "0x69"),
        (file({FUNCTIONS: bytes([0, 0, 8, 0])}), "INVALID_FLAG_BITS", "0x8"),
        (file({FUNCTIONS: bytes([0, 2, 2, 0])}), "MALFORMED", "not a visibility"),
        (file({FUNCTION_HANDLES: bytes(5) + b"\1\1\3"}, 9), "MALFORMED", "3 is not a function attribute"),
        (
            file({FUNCTION_HANDLES: bytes(5) + b"\1\1\3"}),
            "FEATURE_NOT_ENABLED",
            "attribute 3 is not supported",
        ),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_a_refusal_names_its_cause(data, name, cause):
    error = refusal(data)
    assert error.name == name
    assert cause in error.message


def test_a_file_cut_short_anywhere_is_refused():
    for data in (seeds()[MODERN], write_binary(module(SCRIPT))):
        read = read_script if is_script(data) else read_module
        assert all(refusal(data[:length], read) for length in range(len(data)))


@pytest.mark.parametrize("version", range(5, 11))
def test_scripts_and_modules_are_told_apart_in_every_version(version):
    for binary in units("module 0x66::empty\nscript\nfun main(); ret"):
        binary.version = version
        read = read_binary(write_binary(binary))
        assert (read.version, read.main, read.label) == (version, binary.main, binary.label)


def test_a_module_is_not_read_as_a_script():
    assert refusal(seeds()[ModuleId(0x5EED, "base")], read_script)


def test_an_abort_code_finds_its_constant_under_any_category():
    entry = "01" + "0300000000000000" + "04" + b"ELOW".hex() + "09" + b" Too low.".hex()
    annotations = read_annotations(module(f'metadata b"aptos::metadata_v0" = x"{entry}"'))
    assert annotations.error(3) == annotations.error(0x10003) == ("ELOW", "Too low.")
    assert annotations.error(4) == ("", "")
