"""The instructions that mrbc seldom or never writes, and the translation of unusual shapes."""

from pathlib import Path

import pytest

from tests.support.memory_ledger import MemoryLedger
from tests.vm.mruby.assembling import FIXTURES, body, encode, file_of
from tests.vm.mruby.oracle import find_tool, printed_lines
from txkiln_vm.mruby.format.opcodes import WIDENED, Opcode
from txkiln_vm.mruby.format.verifier import load_program
from txkiln_vm.mruby.translation import function

PRINT = "; SSEND 1 0 1; STOP"  # `p` of register 2


def printing(code, *symbols, **parts):
    return file_of(body(code + PRINT, ["p", *symbols], **parts))


CASES = {
    "NOP": (printing("NOP; LOADI__1 2"), "-1"),
    "LOADI16": (printing("LOADI16 2 -300"), "-300"),
    "LOADI32": (printing("LOADI32 2 -2 1"), "-131071"),
    "SETSV": (printing("LOADI_1 2; SETSV 2 1; GETSV 2 1", "$~"), "0"),
    "ARRAY2": (printing("LOADI_6 3; LOADI_7 4; ARRAY2 2 3 2"), "[6, 7]"),
    "ASET": (printing("ARRAY 2 0; LOADI_5 3; ASET 3 2 1"), "[nil, 5]"),
    "ARYSPLAT": (printing("LOADI_1 2; LOADI_3 3; RANGE_EXC 2; ARYSPLAT 2"), "[1, 2]"),
    "SYMBOL": (printing("SYMBOL 2 0", pool=["a b"]), ':"a b"'),
    "HASHADD": (printing("HASH 2 0; LOADI_1 3; LOADI_2 4; HASHADD 2 1"), "{1 => 2}"),
    "OCLASS": (printing("OCLASS 2; GETMCNST 2 1", "Array"), "Array"),
    "SETMCNST": (printing("LOADI_4 2; OCLASS 3; SETMCNST 2 1; GETCONST 2 1", "Four"), "4"),
    "DEF": (printing("TCLASS 2; METHOD 3 0; DEF 2 1; SSEND0 2 1", "f", children=[body("RETFALSE")]), "false"),
    "UNDEF": (printing("UNDEF 1; LOADSYM 3 1; SSEND 2 2 1", "then", "respond_to?"), "false"),
    "RETSELF": (printing("TDEF 2 1 0; SSEND0 2 1", "f", children=[body("RETSELF")]), "main"),
    "RETTRUE": (printing("TDEF 2 1 0; SSEND0 2 1", "f", children=[body("RETTRUE")]), "true"),
    "CALL": (
        printing("BLOCK 2 0; MOVE 3 2; SDEF 3 1 1; SEND0 2 1", "f", children=[body("RETTRUE"), body("CALL")]),
        "true",
    ),
    "EXT": (printing("EXT1; LOADI_3 300; EXT3; MOVE 301 300; EXT2; MOVE 2 301", registers=310), "3"),
    "ERR": (
        file_of(body("ERR 0; EXCEPT 2" + PRINT, ["p"], ["stray"], handlers=[(0, 0, 2, 2)])),
        "#<LocalJumpError: stray>",
    ),
    "DEBUG": (file_of(body("DEBUG 1 2 3; STOP")), "OP_DEBUG 1 2 3"),
}


@pytest.mark.parametrize("name", CASES)
def test_an_instruction_does_what_the_reference_says(name):
    code, expected = CASES[name]
    outcome = MemoryLedger().script("mruby", code)
    assert (outcome.failure, outcome.logs) == (None, [expected])


def test_mruby_agrees_with_those_expectations():
    mruby = find_tool("mruby") or pytest.skip("there is no mruby 4.0")
    for name, (code, expected) in CASES.items():
        if name != "DEBUG":  # its default build hands this one to a debugger
            assert printed_lines(mruby, code) == [expected]


def test_the_fixtures_hold_every_instruction():
    files = [path.read_bytes() for path in Path(__file__).parent.glob("programs/*.mrb")]
    programs = map(load_program, files + [code for code, _ in CASES.values()])
    used = {at.opcode for program in programs for part in program.bodies for at in part.instructions}
    assert set(Opcode) - used - set(WIDENED) == set()


def test_deep_branches_and_many_handlers_hit_none_of_pythons_limits():
    count = 500
    nested = encode("LOADTRUE 2") + encode("JMPIF 2 1; RETNIL") * count
    guarded = encode("NOP") * count + encode(PRINT[1:])
    end = len(nested) + 2 * count
    handlers = [(level % 2, len(nested) + level, len(nested) + count, end - count) for level in range(count)]
    outcome = MemoryLedger().script("mruby", file_of(body(nested + guarded, ["p"], handlers=handlers)))
    assert (outcome.failure, outcome.logs) == (None, ["true"])


def test_generated_code_holds_no_text_of_the_program_and_sees_no_builtins(monkeypatch):
    sources = []
    monkeypatch.setattr(
        function, "compile", lambda *given: sources.append(given[0]) or compile(*given), raising=False
    )
    for part in load_program((FIXTURES / "probe.mrb").read_bytes()).bodies:
        for traced in (False, True):
            visible = function.translate(part, traced).make.__builtins__
            assert not {"open", "eval", "exec", "__import__", "globals"} & set(visible)
    assert sources
    for text in ("Probe", "Chain", "mark", "printed", "fail_deep", "probe.rb"):
        assert text not in "".join(sources)
