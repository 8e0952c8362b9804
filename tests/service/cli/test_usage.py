import subprocess
import sys

import pytest

from tests.service.cli.runner import txkiln
from txkiln.cli.commands import COMMANDS


@pytest.mark.parametrize("name", [command.name for command in COMMANDS])
def test_each_command_has_help_and_is_listed(name):
    ended = txkiln(*name.split(), "--help")

    assert ended.code == 0
    assert ended.out.startswith(f"usage: txkiln {name} ")
    assert f"  {name} " in txkiln().out


@pytest.mark.parametrize(
    ("words", "complaint"),
    [
        (["pubish"], "Did you mean `publish`?"),
        (["dev", "snapshots"], "Did you mean `dev snapshot`?"),
        (["--server", "x", "info"], "options follow the command's name"),
        (["run"], "required: TARGET"),
        (["run", "0x1::m::f", "--sendr", "0xa"], "Did you mean `--sender`?"),
        (["run", "0x1::m::f", "--sender"], "--sender: expected one argument"),
        (["run", "0x1::m::f", "--max-gas", "-1"], "--max-gas: '-1' is not a whole number"),
        (["run", "0x1::m::f", "--max-gas", 2**64], "from 0 to 2^64-1"),
        (["run", "0x1::m::f", "--timeout", "nan"], "not a number of seconds"),
        (["run", "0x1::m::f", "--sender", "alice"], "'alice' is not an address"),
        (["run", "0x1::m::f", "1", "--args-file", "x.json"], "not both"),
        (["view", "0x1::m::f", "\udcff"], "not valid UTF-8"),
        (["info", "more"], "unexpected argument 'more'"),
        (["info", "--server", "localhost"], "expected HOST:PORT"),
        (["receipt", "latest"], "neither a version nor a hash"),
        (["dev", "time", "--advance", "soon"], "not a span of time"),
    ],
)
def test_bad_usage_is_explained_with_exit_code_2(words, complaint):
    ended = txkiln(*words)

    assert (ended.code, ended.out) == (2, "")
    assert complaint in ended.err


def test_bad_usage_is_json_too():
    assert txkiln("run", "--json").json["status"] == "rejected"


def test_a_misspelt_yes_in_the_environment_does_not_switch_a_flag_on(monkeypatch):
    monkeypatch.setenv("TXKILN_DEV", "flase")

    assert "TXKILN_DEV: 'flase' is neither 1 nor 0" in txkiln("serve", "--listen", "127.0.0.1:0").err


def test_options_stand_anywhere_and_a_double_dash_ends_them(bank):
    echo, string = "0x7e::notes::echo", "--type-arg=0x1::string::String"

    assert txkiln("view", string, echo, "--", "--json").out == "--json\n"
    assert txkiln("view", echo, "-5", "--type-arg", "i8").out == "-5\n"


def test_a_contracts_text_cannot_steer_the_terminal(bank):
    ended = txkiln("run", "0x7e::notes::complain", "0x" + "\x1b[2J\r\u202egone".encode().hex())

    assert r"\x1b[2J\r\u202egone" in ended.out


def test_a_read_imports_no_engine_no_store_and_no_signing(bank):
    program = "import sys; from txkiln.cli.dispatch import run; run(sys.argv[1:]); print(*sys.modules)"
    words = [sys.executable, "-c", program, "resource", "0xa", "0xbe::bank::Balance"]

    printed = subprocess.run(words, capture_output=True, text=True, check=True).stdout.split()

    assert '"100"' in printed
    assert not {"sqlalchemy", "nacl", "jinja2", "txkiln_vm.registry"}.intersection(printed)
