from pathlib import Path

import pytest

from tests.service.cli.runner import txkiln
from tests.support.sample_contracts import BANK, BANK_MODULE, EXAMPLES, TRADE_SCRIPT, assembled

UNBALANCED = "module 0x90::m\nfun broken(): u8\n    ret\n"


def test_check_gives_a_verdict_for_each_file_with_no_server():
    Path("cut.mv").write_bytes(BANK_MODULE.read_bytes()[:100])
    Path("unsound.mv").write_bytes(assembled(UNBALANCED))
    paths = [str(BANK_MODULE), "cut.mv", "unsound.mv", "missing.mv", str(TRADE_SCRIPT)]

    ended = txkiln("check", *paths, "--json")

    files = ended.json["files"]
    assert ended.code == 1
    assert [(file["path"], file["ok"]) for file in files] == list(
        zip(paths, [True, False, False, False, True], strict=True)
    )
    assert files[0] == {"path": paths[0], "ok": True, "error": None}
    assert "NEGATIVE_STACK_SIZE_WITHIN_BLOCK" in files[2]["error"]
    assert "broken" in files[2]["error"]


def test_check_takes_a_package():
    ended = txkiln("check", BANK)

    assert (ended.code, ended.out.count("ok ")) == (0, 2)


@pytest.mark.parametrize("original", [BANK_MODULE, TRADE_SCRIPT, EXAMPLES / "pravda_token/token.pravda"])
def test_a_disassembly_assembles_to_code_with_the_same_disassembly(original):
    engine = "pravda" if original.suffix == ".pravda" else "move"
    listing = txkiln("disasm", original).out
    Path("listing.txt").write_text(listing)

    assert txkiln("asm", "listing.txt", "-o", "again.bin", "--engine", engine).code == 0

    assert txkiln("check", "again.bin").code == 0
    assert txkiln("disasm", "again.bin").out == listing


def test_asm_names_the_line_of_a_mistake_and_writes_nothing():
    Path("typo.masm").write_text("module 0x90::m\nfun f()\n    jump_around\n")

    ended = txkiln("asm", "typo.masm", "-o", "typo.mv")

    assert ended.code in (1, 2)
    assert "line 3" in ended.err
    assert not Path("typo.mv").exists()


def test_asm_never_replaces_its_source():
    Path("source.masm").write_text(UNBALANCED)

    assert txkiln("asm", "source.masm", "-o", "./source.masm").code == 2
    assert Path("source.masm").read_text() == UNBALANCED


def test_the_engine_of_a_raw_script_is_not_guessed():
    Path("raw.bin").write_bytes((EXAMPLES / "pravda_token/token.pravda").read_bytes())

    assert "--engine" in txkiln("script", "raw.bin").err
