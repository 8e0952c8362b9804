"""The reader, the verifier and the disassembler."""

import re

import pytest

from tests.support.outside_data import outside
from tests.vm.mruby.assembling import FIXTURES, body, file_of
from txkiln_vm.errors import Failure
from txkiln_vm.mruby.format.opcodes import Opcode
from txkiln_vm.registry import ENGINES

ENGINE = ENGINES["mruby"].load()
SMALLEST = file_of(body("RETNIL"))

REFUSED = {
    "no register 200": body("LOADNIL 200; RETNIL"),
    "no register 9": body("ARRAY 5 5; RETNIL"),
    "no register 10": body("SENDB 7 0 2; RETNIL", ["f"]),
    "no symbol 1": body("LOADSYM 1 1; RETNIL", ["a"]),
    "no literal 0": body("LOADL 1 0; RETNIL"),
    "literal 0 is not a string": body("STRING 1 0; RETNIL", pool=[5]),
    "literal 0 is not a number": body("LOADL 1 0; RETNIL", pool=["a"]),
    "no child 0": body("BLOCK 1 0; RETNIL"),
    "jump target 4": body("JMP 1; LOADNIL 1; RETNIL"),
    "jump target -7": body("JMP -10"),
    "runs off the end": body("LOADNIL 1"),
    "has no code": body(b""),
    "not a run of instructions": body("LOADNIL 1; RETNIL", handlers=[(0, 1, 2, 2)]),
    "no instruction starts at handler 9": body("LOADNIL 1; RETNIL", handlers=[(0, 0, 2, 9)]),
    "no variable 1 at 1 levels": body("GETUPVAR 1 1 0; RETNIL"),
    "no variable 99 at 1 levels": body("BLOCK 1 0; RETNIL", children=[body("SETUPVAR 1 99 0; RETNIL")]),
    "no variable 2 at 1 levels": body("TDEF 1 0 0; RETNIL", ["f"], children=[body("GETUPVAR 1 2 0; RETNIL")]),
    "used as a block and a class": body("BLOCK 1 0; EXEC 1 0; RETNIL", children=[body("RETNIL")]),
    "ENTER is not the first": body("NOP; ENTER 0; RETNIL"),
    "parameters do not fit": body("BLOCK 1 0; RETNIL", children=[body("ENTER 0x7c0000; RETNIL")]),
    "jumps for optional parameters": body("BLOCK 1 0; RETNIL", children=[body("ENTER 0x2000; RETNIL")]),
    "takes no keywords": body("KEYEND; RETNIL"),
    "119 is not an opcode": body(bytes([119])),
    "one EXT prefix follows another": body("EXT1; EXT2; RETNIL"),
    "last instruction is cut short": body(bytes([Opcode.MOVE.number, 1])),
}


@pytest.mark.parametrize("complaint", REFUSED)
def test_code_that_names_what_is_not_there_is_refused(complaint):
    with pytest.raises(Failure, match=complaint) as refusal:
        ENGINE.check(file_of(REFUSED[complaint]))
    assert refusal.value.name in ("INVALID_BYTECODE", "MALFORMED_BYTECODE")


@pytest.mark.parametrize(
    ("code", "name", "advice"),
    [
        (b"puts 1\n", "MALFORMED_BYTECODE", "Compile the source with mrbc"),
        (SMALLEST.replace(b"RITE0400", b"RITE0300"), "UNSUPPORTED_VERSION", "RITE 0300, from mruby 3.1"),
        (SMALLEST + b"\0", "MALFORMED_BYTECODE", "header promises"),
        (SMALLEST + bytes(300_000), "LIMIT_EXCEEDED", "the most is 262144"),
        (file_of(body("RETNIL", registers=5000)), "LIMIT_EXCEEDED", "registers"),
    ],
)
def test_a_file_of_the_wrong_kind_is_refused_with_advice(code, name, advice):
    with pytest.raises(Failure, match=advice) as refusal:
        ENGINE.check(code)
    assert refusal.value.name == name


def test_every_shortened_file_is_refused():
    for size in range(len(SMALLEST)):
        with pytest.raises(Failure):
            ENGINE.check(SMALLEST[:size])


def test_bodies_cannot_nest_without_bound():
    nested = body("RETNIL")
    for _ in range(100):
        nested = body("BLOCK 1 0; RETNIL", children=[nested])
    with pytest.raises(Failure, match="nest more than 64"):
        ENGINE.check(file_of(nested))


def test_the_table_of_opcodes_is_that_of_the_reference():
    rows = re.findall(r"\| *(\d+) \| `OP_(\w+)` *\| `(\w+)`", outside("spec/mruby-opcodes.md").read_text())
    sizes = {"B": (1,), "S": (2,), "W": (3,), "Z": ()}
    expected = [(int(number), name, sum(map(sizes.get, letters), ())) for number, name, letters in rows]
    assert [(opcode.number, opcode.name, opcode.sizes) for opcode in Opcode] == expected


def test_a_listing_names_operands_and_escapes_text():
    code = file_of(body("STRING 2 0; SSEND 1 0 1; JMPNIL 1 0; RETURN 1", ["puts"], ["a\x1b[2J"]))
    assert [line.text.split(maxsplit=1) for line in ENGINE.disassemble(code)[1:]] == [
        ["0000", r"STRING R2 'a\x1b[2J'"],
        ["0003", "SSEND R1 :puts n=1"],
        ["0007", "JMPNIL R1 0011"],
        ["0011", "RETURN R1"],
    ]


def test_a_listing_has_the_instruction_that_a_failure_names(ledger):
    place = ledger.call("0xa::Probe::fail_deep").failure.location
    listing = ENGINE.disassemble((FIXTURES / "probe.mrb").read_bytes())
    [line] = [line for line in listing if (line.function, line.offset) == (place.function, place.offset)]
    assert ":raise" in line.text
