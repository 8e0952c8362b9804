"""The engine as users reach it: through the command line and the client, on a real server."""

import pytest
from nacl.signing import SigningKey

from tests.service.cli.runner import txkiln
from tests.support.outside_data import REPOSITORY
from txkiln_vm.pravda.assembly.assembler import assemble

TOKEN = REPOSITORY / "examples/pravda_token/token.pravda"


@pytest.fixture(scope="module", autouse=True)
def token(module_devnet):
    module_devnet.publish(TOKEN, sender="0x70")
    return module_devnet.call("0x70::mint", "0xa", 100, sender="0x70")


@pytest.fixture
def command(devnet):
    return lambda *words: txkiln(*words, "--server", devnet.server, "--json")


@pytest.fixture
def assembled(tmp_path):
    def write(source):
        text, code = tmp_path / "program.asm", tmp_path / "program.pravda"
        text.write_text(source)
        assert txkiln("asm", text, "-o", code, "--engine", "pravda").code == 0
        return code

    return write


def test_a_program_is_assembled_checked_listed_published_and_run(command, assembled):
    code = assembled("pop div")
    assert txkiln("check", code, "--json").json["files"][0]["ok"]
    assert txkiln("disasm", code).out.split() == ["pop", "div"]
    assert command("publish", code, "--sender", "0xb").code == 0
    assert command("run", "0xb::divide", 2, 7, "--sender", "0xa").json["results"] == [3]

    failed = command("view", "0xb::divide", 0, 7)
    assert (failed.code, failed.json["error"]["name"], failed.json["error"]["offset"]) == (
        1,
        "ARITHMETIC_ERROR",
        1,
    )


def test_a_script_gives_its_final_stack_bottom_first(command, assembled):
    code = assembled('push int64(2) push "three" new int8[4]')
    assert command("script", code, 1, "--engine", "pravda", "--sender", "0xa").json["results"] == [
        1,
        "2",
        "three",
        [4],
    ]


def test_a_throw_is_an_aborted_receipt_with_its_message(command):
    ended = command("run", "0x70::transfer", "0xb", 101, "--sender", "0xa")
    assert (ended.code, ended.json["status"]) == (1, "aborted")
    assert ended.json["abort"]["message"] == "insufficient balance"


def test_a_simulation_costs_what_the_transaction_does_and_commits_nothing(command):
    transfer = "run", "0x70::transfer", "0xb", 30, "--sender", "0xa"
    simulated = command(*transfer, "--simulate").json
    assert command("view", "0x70::balance_of", "0xb").json["results"] == ["0"]
    assert command(*transfer).json["gas_used"] == simulated["gas_used"]


def test_the_past_can_be_viewed_and_a_snapshot_restored(devnet, token):
    with devnet.reverting():
        devnet.call("0x70::transfer", "0xb", 30, sender="0xa")
        assert devnet.view("0x70::balance_of", "0xa") == "70"
        assert devnet.view("0x70::balance_of", "0xa", at=token.version) == "100"
    assert devnet.view("0x70::balance_of", "0xa") == "100"


def test_a_record_is_in_the_shared_store(devnet):
    assert devnet.resource("0x70", "pravda:storage", b"\x0b\x46supply") == "bigint.100"


def test_a_trace_shows_the_method_and_its_routines(devnet, token):
    first, *inner = devnet.client.trace(token).calls
    assert (first.module, first.function, first.gas_used) == ("0x70", "mint", token.gas_used)
    assert [call.function for call in inner] == ["check_arguments", "caller", *["add_to", "read"] * 2]


def test_a_script_moves_the_ledgers_own_coins(devnet):
    devnet.fund("0xd1", 10**9)
    devnet.script(assemble("transfer"), "0xd2", 40, engine="pravda", sender="0xd1")
    assert devnet.balance("0xd2") == 40


def test_a_program_at_a_key_refuses_a_forged_update_and_any_after_its_seal(devnet):
    key, stranger = SigningKey(bytes([1]) * 32), SigningKey(bytes([2]) * 32)
    place = "0x" + bytes(key.verify_key).hex()
    old, new = assemble("push 1"), assemble("push 2")

    def send(instruction, signer, message, *code):
        words = [f"bytes.{each.hex()}" for each in (*code, signer.sign(message).signature)]
        devnet.script(assemble(instruction), place, *words, engine="pravda", sender="0xa")

    send("pcreate", key, old, old)
    with devnet.fails("INVALID_SIGNATURE"):
        send("pupdate", stranger, old + new, new)
    send("seal", key, b"Seal" + old)
    with devnet.fails("PROGRAM_IS_SEALED"):
        send("pupdate", key, old + new, new)
    assert devnet.view(place) == 1
