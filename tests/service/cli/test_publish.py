import shutil
from pathlib import Path

import pytest

from tests.service.cli.runner import txkiln
from tests.support.sample_contracts import BANK, BANK_BUILD, BANK_MODULE, EXAMPLES, INTEREST_MODULE, assembled
from tests.vm.move.aptos.tiny_genesis import tiny_genesis
from txkiln.client import TransactionFailed, payloads
from txkiln.testing import start_devnet


def names_at(devnet, address):
    return [module.name for module in devnet.client.modules(address)]


def build_folder(own, *libraries):
    modules = Path("build/Own/bytecode_modules")
    (modules / "dependencies/Library").mkdir(parents=True)
    (modules / "own.mv").write_bytes(assembled(own))
    for index, library in enumerate(libraries):
        (modules / f"dependencies/Library/{index}.mv").write_bytes(assembled(library))
    return "build"


def calling(name, *needs, friend=""):
    """A module whose function calls that of each module that it needs."""
    short = [need.partition("::")[2] for need in needs]
    lines = [f"module {name}", *([f"friend {friend}"] if friend else []), *(f"use {need}" for need in needs)]
    lines += [f"extern fun {module}::work()" for module in short]
    return "\n".join(
        [*lines, "public fun work()", *(f"    call {module}::work" for module in short), "    ret"]
    )


@pytest.mark.parametrize(
    "paths",
    [[BANK], [BANK / "build"], [BANK_BUILD], [BANK_MODULE.parent], [BANK_MODULE, INTEREST_MODULE]],
    ids=["package", "build", "one build", "modules", "files"],
)
def test_any_way_of_naming_a_package_publishes_it_with_just_the_libraries_it_needs(empty, paths):
    ended = txkiln("publish", *paths, "--with-deps", "--sender", "0xbe", "--json")

    assert (ended.code, sorted(ended.json["results"])) == (0, ["0xbe::bank", "0xbe::interest"])
    assert names_at(empty, "0x1") == ["event", "signer"]


def test_libraries_that_the_ledger_has_are_left_alone(empty):
    first = int(txkiln("publish", BANK, "--with-deps", "--json").json["version"])

    assert txkiln("publish", BANK, "--with-deps", "--json").json["version"] == str(first + 1)


def test_a_library_is_upgraded_only_if_the_ledgers_lacks_something_that_is_needed(empty):
    spare = "\npublic fun spare()\n    ret"
    first = [assembled("module 0x80::thin" + spare), assembled(calling("0x80::enough"))]
    empty.client.execute(payloads.publish(first), sender="0x80").raise_for_status()
    folder = build_folder(
        calling("0x90::own", "0x80::thin", "0x80::enough"),
        calling("0x80::thin", "0x81::other") + spare,
        calling("0x80::enough") + spare,
        calling("0x81::other"),
    )

    assert txkiln("publish", folder, "--with-deps").code == 0
    assert txkiln("view", "0x90::own::work").code == 0
    assert empty.client.module("0x80::enough").code == first[1]


def test_libraries_go_in_an_order_that_links_with_their_friends(empty):
    folder = build_folder(
        calling("0x90::own", "0x80::core", "0x81::other"),
        calling("0x80::core", friend="0x80::extra"),
        calling("0x80::extra", "0x80::core", "0x81::other"),
        calling("0x81::other"),
        calling("0x81::unused"),
    )

    assert txkiln("publish", folder, "--with-deps").code == 0
    assert (names_at(empty, "0x80"), names_at(empty, "0x81")) == (["core", "extra"], ["other"])


def test_the_libraries_of_a_packages_scripts_go_too(empty):
    folder = build_folder(calling("0x90::own"), calling("0x81::other"))
    script = Path(folder, "Own/bytecode_scripts/main.mv")
    script.parent.mkdir()
    script.write_bytes(assembled(calling("0x90::main", "0x81::other").replace("module 0x90::main", "script")))

    txkiln("publish", folder, "--with-deps")

    assert txkiln("script", script).code == 0


def test_missing_libraries_suggest_with_deps(empty):
    ended = txkiln("publish", BANK)

    assert ended.code == 1
    assert "0x1::signer" in ended.out
    assert "--with-deps" in ended.out


def test_a_framework_that_lacks_its_state_suggests_a_genesis(empty):
    Path("clock.masm").write_text(
        "module 0x1::clock\nstruct Now has key\n    at: u64\npublic fun read() acquires Now\n"
        "    ld_const<address> 0x1\n    borrow_global Now\n    pop\n    ret"
    )
    txkiln("publish", "clock.masm")

    assert "--genesis" in txkiln("view", "0x1::clock::read").out
    with pytest.raises(TransactionFailed, match="--genesis"):
        empty.view("0x1::clock::read")


def test_the_framework_of_a_genesis_is_never_upgraded_as_a_library(tmp_path):
    (tmp_path / "tiny.blob").write_bytes(tiny_genesis())
    folder = build_folder(calling("0x90::own", "0x1::signer"), calling("0x1::signer"))
    with start_devnet(genesis=str(tmp_path / "tiny.blob")) as devnet:
        funded = devnet.fund("0x90", 1)
        receipt = devnet.client.publish(folder, with_deps=True)

    assert (receipt.version, receipt.failure.name) == (funded.version + 1, "LOOKUP_FAILED")


def test_after_an_upgrade_and_a_revert_the_first_code_runs_again(empty):
    for number in (1, 2):
        Path(f"{number}.masm").write_text(
            f"module 0x90::m\npublic fun answer(): u8\n    ld_u8 {number}\n    ret"
        )
    txkiln("publish", "1.masm")
    snapshot = txkiln("dev", "snapshot").out.strip()
    txkiln("publish", "2.masm")
    assert txkiln("view", "0x90::m::answer").out == "2\n"

    txkiln("dev", "revert", snapshot)

    assert txkiln("view", "0x90::m::answer").out == "1\n"


def test_a_path_may_have_spaces(empty):
    shutil.copytree(BANK / "build", "My Projects/the bank [1]/build")

    assert txkiln("publish", "My Projects/the bank [1]", "--with-deps").code == 0


@pytest.mark.parametrize("path", [BANK / "sources/bank.move", BANK / "sources", EXAMPLES / "ministd"])
def test_source_is_told_to_be_compiled(path):
    ended = txkiln("publish", path)

    assert ended.code == 2
    assert "aptos move compile" in ended.err


def test_a_module_for_another_address_says_whose_it_is(empty):
    ended = txkiln("publish", INTEREST_MODULE, "--sender", "0xc")

    assert ended.code == 1
    assert "built for 0xbe, but 0xc sent it" in ended.out


def test_sui_bytecode_is_named(empty):
    code = INTEREST_MODULE.read_bytes()
    Path("marked.mv").write_bytes(code[:7] + b"\x05" + code[8:])
    Path("unmarked.mv").write_bytes(assembled(calling("0x90::coin", "0x2::tx_context")))

    for file in ("marked.mv", "unmarked.mv"):
        ended = txkiln("publish", file)
        assert ended.code == 1
        assert "Sui" in ended.out


@pytest.mark.parametrize(
    ("words", "name"),
    [
        (["missing.mv"], "UNREADABLE_FILE"),
        (["."], "NO_CODE"),
        ([EXAMPLES / "ruby_token"], "AMBIGUOUS_PACKAGE"),
        ([BANK / "Move.toml"], "UNKNOWN_CODE"),
        ([BANK_MODULE, EXAMPLES / "pravda_token/token.pravda"], "MIXED_ENGINES"),
        ([BANK_MODULE, "--engine", "wasm"], "UNKNOWN_ENGINE"),
    ],
)
def test_what_is_no_package_is_refused_before_any_server_is_asked(words, name):
    ended = txkiln("publish", *words, "--json")

    assert (ended.code, ended.json["error"]["name"]) == (2, name)
