import random
import re
from pathlib import Path

import pytest

from tests.support.outside_data import REPOSITORY, outside
from tests.vm.move.assembly.meaning import meaning
from tests.vm.move.assembly.robustness import check_bytecode, check_source, listing, round_trip
from txkiln_vm.errors import Rejection
from txkiln_vm.move.aptos.genesis import read_genesis
from txkiln_vm.move.assembly import disassembler
from txkiln_vm.move.assembly.assembler import assemble
from txkiln_vm.move.assembly.disassembler import disassemble
from txkiln_vm.move.format.opcodes import Instruction, Opcode
from txkiln_vm.move.format.reader import read_binary
from txkiln_vm.move.format.writer import write_binary

EVERY_FORM = Path(__file__).with_name("every_form.masm").read_text()
COMPILED = sorted(
    [*REPOSITORY.glob("examples/bank/build/**/*.mv"), *REPOSITORY.glob("benchmarks/move/**/*.mv")]
)


def with_code(instructions):
    binary = assemble(EVERY_FORM)
    function = binary.functions[-1]
    binary.functions[-1] = function._replace(code=function.code._replace(instructions=tuple(instructions)))
    return binary


def test_a_listing_ties_each_instruction_to_its_function_and_offset():
    source = 'module 0x66::m\nfun spin(x: u8)\n  nop\nagain: ld_const<vector<u8>> b"hi"\n  branch again'
    lines = [
        (" ".join(line.text.split()), line.function, line.offset) for line in disassemble(assemble(source))
    ]
    assert lines == [
        ("module 0x66::m", "", None),
        ("version 8", "", None),
        ("", "", None),
        ("fun spin(l0: u8)", "spin", None),
        ("nop // @0", "spin", 0),
        ("at1:", "spin", None),
        ('ld_const<vector<u8>> [104, 105] // @1 b"hi"', "spin", 1),
        ("branch at1 // @2", "spin", 2),
    ]


def test_every_opcode_comes_back():
    binary = with_code(Instruction(opcode) for opcode in Opcode if opcode.operand.value != "signatures")
    assert meaning(round_trip(binary)) == meaning(binary)
    vectors = "".join(
        f"  vec_{name} <u8>\n" for name in ("len", "mut_borrow", "push_back", "pop_back", "swap")
    )
    assert check_source(f"{EVERY_FORM}{vectors}  vec_unpack <u8>, 3")


@pytest.mark.parametrize("name", ["u64", "vector", "T0", "has", "acquires", "mut", "local", "phantom"])
def test_a_struct_may_have_the_name_of_a_keyword(name):
    own = f"0x1::m::{name}"
    assert check_source(
        f"module 0x1::m\nstruct {name}\n {name}: u8\nfun {name}<A>(x: ||{own}, y: &{own})\n pack {name}"
    )


def test_two_dependencies_may_share_a_name():
    assert check_source(
        "script\nextern fun 0x2::m::f()\nextern fun 0x3::m::f(x: u8)\nfun main()\n call 0x3::m::f"
    )


@pytest.mark.parametrize("path", COMPILED, ids=lambda path: path.stem)
def test_compiler_output_comes_back(path):
    binary = read_binary(path.read_bytes())
    assert meaning(round_trip(binary)) == meaning(binary)


@pytest.mark.parametrize(("network", "count"), [("devnet", 160), ("mainnet", 70), ("testnet", 63)])
def test_every_genesis_module_comes_back(network, count):
    writes = read_genesis(outside(f"genesis/{network}.blob").read_bytes()).writes
    modules = [read_binary(code) for (_, kind, _), code in writes.items() if kind == "move:code"]
    assert len(modules) == count
    for binary in modules:
        assert meaning(round_trip(binary)) == meaning(binary), binary.id


def test_a_bad_index_is_shown_and_does_not_assemble():
    text = listing(with_code([Instruction(Opcode.CALL, 999), Instruction(Opcode.RET)]))
    assert re.search(r"call \?999 +// @0\n +ret", text)
    with pytest.raises(Rejection, match="expected a function's name"):
        assemble(text)


def test_a_listing_is_bounded(monkeypatch):
    monkeypatch.setattr(disassembler, "MAX_LISTING_CHARACTERS", 500)
    assert listing(assemble(EVERY_FORM)).endswith("the listing stops at 500 characters")


def test_damaged_bytecode_can_still_be_listed():
    chance, code = random.Random(1), write_binary(assemble(EVERY_FORM))

    def damaged():
        position = chance.randrange(len(code))
        return code[:position] + bytes([chance.randrange(40)]) + code[position + 1 :]

    assert sum(check_bytecode(damaged()) for _ in range(400)) > 100


def test_damaged_text_is_refused_or_comes_back():
    chance, words = random.Random(1), re.findall(r"\w+|\s+|.", EVERY_FORM)

    def damaged():
        position = chance.randrange(len(words))
        return "".join([*words[:position], chance.choice(words), *words[position + 1 :]])

    assert 20 < sum(check_source(damaged()) for _ in range(300)) < 280
