"""NEF files, manifests and assembly: what is refused, and with what cause."""

import json
from dataclasses import replace

import pytest

from tests.vm.neo.contracts import script
from tests.vm.neo.fuzzing import KINDS, TOKEN, fuzz
from tests.vm.neo.random_scripts import random_script
from txkiln_vm.errors import Failure
from txkiln_vm.neo.format.nef import encode_nef, parse_nef
from txkiln_vm.neo.format.opcodes import GENERAL_FORMS, Op
from txkiln_vm.neo.instructions import HANDLERS
from txkiln_vm.neo.syscalls import SYSCALLS
from txkiln_vm.registry import ENGINES

ENGINE = ENGINES["neo"].load()


def test_there_are_196_opcodes_and_41_syscalls():
    assert (len(Op), len(SYSCALLS)) == (196, 41)
    assert {GENERAL_FORMS[op][0] for op in Op} == set(HANDLERS)


def test_a_nef_cut_at_any_byte_is_called_truncated():
    for size in range(len(TOKEN.nef)):
        with pytest.raises(Failure, match=r"INVALID_NEF.*truncated"):
            ENGINE.check(TOKEN.nef[:size])


def test_a_nef_with_any_byte_changed_is_refused():
    for index, byte in enumerate(TOKEN.nef):
        with pytest.raises(Failure, match="INVALID_NEF"):
            ENGINE.check(TOKEN.nef[:index] + bytes([byte ^ 1]) + TOKEN.nef[index + 1 :])


@pytest.mark.parametrize(
    ("code", "cause"),
    [
        ("ff", "0xff at offset 0 is not an opcode"),
        ("210c05", "ends inside PUSHDATA1 at offset 1"),
        ("2201", "inside an instruction"),
        ("227f", "outside the script"),
        ("db00", "cannot take the type Any"),
    ],
)
def test_a_bad_script_is_not_stored(ledger, code, cause):
    nef = encode_nef(replace(parse_nef(TOKEN.nef), script=bytes.fromhex(code)))

    outcome = ledger.publish("neo", [nef, TOKEN.manifest])

    assert cause in outcome.failure.message
    assert not [key for key in outcome.writes if key[1].startswith("neo:")]


def edited(old, new):
    assert old in TOKEN.manifest
    return TOKEN.manifest.replace(old, new, 1)


@pytest.mark.parametrize(
    ("manifest", "cause"),
    [
        (TOKEN.manifest[:-9], "not valid JSON"),
        (b"[" * 50_000, "nests more than"),
        (b"\xff", "not UTF-8"),
        (edited(b'"abi"', b'"api"'), "lacks the field `abi`"),
        (edited(b'"offset":6', b'"offset":"6"'), "abi.methods[1].offset must be an integer"),
        (edited(b'"offset":6', b'"offset":1'), "where no instruction starts"),
        (edited(b'"decimals"', b'"symbol"'), "'symbol/0' twice"),
        (edited(b'"String"', b'"Text"'), "abi.methods[0].returntype is 'Text'"),
        (edited(b'"extra":null', b'"extra":1e999'), "too large"),
        (edited(b"null", json.dumps("a" * 70_000).encode()), "the limit is 65535"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_a_bad_manifest_is_refused_with_its_cause(ledger, manifest, cause):
    failure = ledger.publish("neo", [TOKEN.nef, manifest]).failure

    assert failure.name == "INVALID_MANIFEST"
    assert cause in failure.message


@pytest.mark.parametrize("code", [TOKEN.nef, random_script(3), script('PUSH "a;\\"b" | PUSH 0x00')], ids=len)
def test_a_listing_assembles_to_the_same_code(code):
    again = parse_nef(ENGINE.assemble("\n".join(line.text for line in ENGINE.disassemble(code))))

    if code == TOKEN.nef:
        assert replace(again, compiler="") == replace(parse_nef(code), compiler="")
    else:
        assert again.script == code


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("NOP\nHALT", "line 2: 'HALT' is not an instruction"),
        ("JMP away", "no label 'away'"),
        ("a:\n" + "NOP\n" * 200 + "JMP a", "use JMP_L"),
        ("PUSHINT8 128", "does not fit"),
        ("SYSCALL System.Nope", "no syscall"),
    ],
    ids=range(5),
)
def test_bad_assembly_names_its_line_and_cause(source, cause):
    with pytest.raises(Failure, match=cause):
        ENGINE.assemble(source)


@pytest.mark.parametrize("kind", KINDS)
def test_fuzzed_input_causes_no_fault(kind):
    fuzz(kind, seed=0, count=150)
