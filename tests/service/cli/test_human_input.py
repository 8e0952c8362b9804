"""Input as people type it, and as their editors and shells save it."""

import codecs
from pathlib import Path

import pytest

from tests.service.cli.runner import txkiln
from tests.support.sample_contracts import BALANCE, EXAMPLES, INTEREST_MODULE, STRING
from txkiln.client import Key

SAVED_AS = {
    "plain": lambda text: text.encode(),
    "bom": lambda text: codecs.BOM_UTF8 + text.encode(),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "powershell": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf-16-be": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "utf-16 unmarked": lambda text: text.encode("utf-16-le"),
}
# RFC 8032, section 7.1, test 1.
SEED = "9d61b19deffd5a60ba844af492ec2cc44449c5697b326919703bac031cae7f60"
PUBLIC_KEY = "0xd75a980182b10ab7d54bfed3c964073a0ee172f3daa62325af021a68f707511a"


@pytest.fixture(params=SAVED_AS)
def save(request):
    def saved(name, text):
        Path(name).write_bytes(SAVED_AS[request.param](text))
        return name

    return saved


@pytest.mark.parametrize("spell", ["0x{:x}", "{:x}", "0X{:X}", "0x{:064x}", "{:064X}", " 0x{:x} "])
def test_an_address_may_be_spelt_any_way_in_any_place(bank, spell):
    owner, payee, code = map(spell.format, (0xA, 0xB, 0xBE))

    assert txkiln("run", f"{code}::bank::transfer", payee, "1_0", "--sender", owner).code == 0
    assert txkiln("resource", payee, f"{code}::bank::Balance", "--json").json["value"] == {"amount": "10"}


def test_pravda_takes_underscores_and_capitals_too(empty):
    empty.publish(EXAMPLES / "pravda_token/token.pravda", sender="0x70")

    assert txkiln("run", "0x70::mint", "0XA", "1_000", "--sender", "0x70").code == 0
    assert txkiln("view", "0x70::balance_of", "0xa").out == "1000\n"


def test_a_type_may_have_spaces(bank):
    txkiln(
        "run",
        "0x7e::notes::keep",
        '["a"]',
        "--type-arg",
        " vector < 0x1 :: string :: String > ",
        "--sender",
        "a",
    )

    found = txkiln("resource", "a", "0x7e::notes::Note < vector< 0x01::string::String > >", "--json").json

    assert (found["type"], found["value"]) == (f"0x7e::notes::Note<vector<{STRING}>>", {"content": ["a"]})


def test_bytecode_may_be_hex_text(save):
    digits = INTEREST_MODULE.read_bytes().hex()
    wrapped = "\n".join(digits[start : start + 60].upper() for start in range(0, len(digits), 60))
    listing = txkiln("disasm", INTEREST_MODULE).out

    for name, text in (("as hex.txt", f"0x{digits}\n"), ("wrapped.mv", wrapped), ("quoted", f'"{digits}"')):
        assert txkiln("disasm", save(name, text)).out == listing


def test_hex_that_is_cut_short_says_so():
    Path("cut.hex").write_text(INTEREST_MODULE.read_bytes().hex()[:-1])

    assert "odd number of hex digits" in txkiln("disasm", "cut.hex").err


def test_an_argument_file(bank, save):
    file = save("my arguments.json", '[\n  "caf\xe9"\n]\n')

    assert txkiln("view", "0x7e::notes::echo", "--args-file", file, "--type-arg", STRING).out == "caf\xe9\n"


def test_json_may_have_underscores_in_its_numbers(bank):
    Path("arguments.json").write_text("[[1_000, 2]]")
    echo = ("view", "0x7e::notes::echo", "--type-arg", "vector<u16>")

    assert txkiln(*echo, "--args-file", "arguments.json").out == "[1000, 2]\n"
    assert txkiln(*echo, "[1_000, 2]").out == "[1000, 2]\n"
    assert txkiln("dev", "set", "0xa", BALANCE, '{"amount": 1_000}').code == 0
    assert bank.resource("0xa", BALANCE) == {"amount": "1000"}


def test_underscores_in_a_string_stay(bank):
    Path("arguments.json").write_text(r'["1_0 \" 2_0"]')

    assert txkiln("view", "0x7e::notes::echo", "--args-file", "arguments.json", "--type-arg", STRING).out == (
        '1_0 " 2_0\n'
    )


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        ('["caf\xe9"]'.encode("cp1252"), "save it as UTF-8"),
        (b"[\n  1,\n]\n", "no comma before a closing bracket"),
        (b"[\n  // the amount\n  1\n]", "line 2, at '// the amount'"),
        (b"[" * 100_000, "nests too deep"),
        (codecs.BOM_UTF8, "is empty"),
        (b'{"amount": 1}', "must hold an array"),
    ],
    ids=["code page", "comma", "comment", "deep", "empty", "object"],
)
def test_an_argument_file_that_cannot_be_read_says_why(content, complaint):
    Path("arguments.json").write_bytes(content)

    assert complaint in txkiln("view", "0x1::m::f", "--args-file", "arguments.json").err


@pytest.mark.parametrize(
    "text",
    [
        f"{SEED}\n",
        f"0x{SEED.upper()}",
        f"ed25519-priv-0x{SEED}\n",
        f'{{\n "private_key": "0x{SEED}"\n}}\n',
        f'profiles:\n  default:\n    private_key: "ed25519-priv-0x{SEED}"\n    public_key: "{PUBLIC_KEY}"\n',
    ],
    ids=["hex", "capitals", "prefixed", "json", "profile"],
)
def test_a_key_file(save, text):
    assert txkiln("key", "show", save("my key", text), "--json").json["public_key"] == PUBLIC_KEY


def test_no_error_repeats_a_secret():
    Path("short").write_text(SEED[:-2])

    for words in (("key", "show", "short"), ("info", "--key", SEED), ("info", "--key", f"0x{SEED}")):
        ended = txkiln(*words)
        assert ended.code == 2
        assert SEED[:20] not in ended.err


def test_a_new_key_is_private_and_replaces_nothing():
    txkiln("key", "new", "key.json")
    address = Key.load("key.json").address

    assert Path("key.json").stat().st_mode & 0o777 == 0o600
    assert txkiln("key", "new", "key.json").code == 2
    assert Key.load("key.json").address == address
