"""`serve --genesis`, with real servers."""

import shutil
from contextlib import closing

import pytest

from tests.service.cli.runner import txkiln
from tests.support.aptos_ledger import genesis_file, package_metadata
from tests.support.bank_load import Customer
from tests.support.servers import Server
from tests.vm.move.aptos.tiny_genesis import CONTRACTS, tiny_genesis
from txkiln.ledger.aptos_genesis import on_aptos_genesis
from txkiln.ledger.genesis import Founding, ensure_genesis
from txkiln.ledger.genesis_download import APTOS_DEVNET, URL_VARIABLE
from txkiln.v1.transaction_pb2 import Transfer
from txkiln_storage.location import Location
from txkiln_storage.upgrade import open_database
from txkiln_vm.errors import Rejection

TRANSFER = "0x1::aptos_account::transfer"
CUSTOMER = Customer("aptos")


@pytest.fixture
def tiny_file(tmp_path):
    (tmp_path / "tiny.blob").write_bytes(tiny_genesis())
    return tmp_path / "tiny.blob"


def client_of(server):
    def run(*words):
        ended = txkiln(*words, "--json", "--server", server.address)
        assert ended.code == 0, ended
        return ended.json

    return run


def found(tmp_path, source, chain_id=None):
    with closing(open_database(Location.parse(str(tmp_path / "ledger.db")))) as database:
        founding = Founding(chain_id)
        return ensure_genesis(
            database, on_aptos_genesis(founding, str(source)) if source else founding, dev=False
        )


def test_a_devnet_has_snapshots_time_simulation_and_traces_and_replays(tiny_file):
    with Server("--genesis", tiny_file, "--chain-id", 9, "--min-gas-price", 1) as server:
        run = client_of(server)
        assert "verified" in server.log
        assert run("view", "0x1::chain_id::get")["results"] == [9]
        run("dev", "fund", "0xa11ce", 1_000_000)
        snapshot = run("dev", "snapshot")["id"]
        run("run", TRANSFER, "0xb0b", 500, "--sender", "0xa11ce")
        run("dev", "revert", snapshot)
        run("run", TRANSFER, "0xb0b", 600, "--sender", "0xa11ce", "--simulate")

        before = int(run("view", "0x1::timestamp::now_seconds")["results"][0])
        run("dev", "time", "--advance", "86400")
        assert int(run("view", "0x1::timestamp::now_seconds")["results"][0]) >= before + 86400
        sent = run("run", TRANSFER, "0xb0b", 7, "--sender", "0xa11ce")
        assert run("account", "0xb0b")["balance"] == "7"
        assert run("account", "0xa11ce")["balance"] == str(1_000_000 - 7 - int(sent["gas_used"]))
        traced = str(run("trace", sent["version"]))
        assert "deposit" in traced
        assert "prologue" not in traced
        assert server.stop() == 0
        assert txkiln("verify", "--db", server.db).code == 0


def test_the_pinned_genesis_takes_signed_transactions_and_packages_and_replays_on_both_paths(tmp_path):
    (tmp_path / "txkiln").mkdir()
    shutil.copy(genesis_file(), tmp_path / "txkiln" / APTOS_DEVNET.name)
    offline = {"XDG_CACHE_HOME": str(tmp_path), URL_VARIABLE: (tmp_path / "absent").as_uri()}
    with Server("--genesis", "aptos", "--fund", f"{CUSTOMER.address:#x}=100000000", env=offline) as server:
        run = client_of(server)
        signed = CUSTOMER.sign(transfer=Transfer(recipient="0xb0b", amount=5), gas_price=100)
        server.client.submit(signed)
        assert run("account", hex(CUSTOMER.address))["balance"] == str(100_000_000 - 5 - 100)
        metadata, code = package_metadata("Book", ["guestbook"]), (CONTRACTS / "guestbook.mv").read_bytes()
        run(
            "run",
            "0x1::code::publish_package_txn",
            f"0x{metadata.hex()}",
            f'["0x{code.hex()}"]',
            "--sender",
            "0xcafe",
        )
        run("publish", CONTRACTS / "taxed.mv", "--sender", "0xcafe")
        assert run("run", "0xcafe::guestbook::sign", "hi", "--sender", "0xb0b")["logs"] == ['"hi"']
        run("run", "0xcafe::guestbook::raffle", "--sender", "0xb0b")

        server.stop()
        shutil.rmtree(tmp_path / "txkiln")  # a later start needs no file
        server.start()
        assert client_of(server)("view", "0xcafe::guestbook::note_of", "0xb0b")["results"] == ["hi"]
        server.stop()
        assert txkiln("verify", "--db", server.db).code == 0
        assert txkiln("verify", "--db", server.db, "--interpret").code == 0


def test_a_ledger_keeps_its_genesis_and_refuses_another(tmp_path, tiny_file):
    assert found(tmp_path, tiny_file).account_model == found(tmp_path, None).account_model == "aptos"
    tiny_file.write_bytes(tiny_genesis(without=("bls12381",)))
    with pytest.raises(Rejection, match=r"LEDGER_MISMATCH.*genesis file"):
        found(tmp_path, tiny_file)


def test_a_plain_ledger_cannot_become_an_aptos_one(tmp_path, tiny_file):
    found(tmp_path, None)
    with pytest.raises(Rejection, match="account model native, not aptos"):
        found(tmp_path, tiny_file)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (None, "No such file"),
        (b"<html>", "not an Aptos genesis file"),
        (tiny_genesis()[:-9], "ends too early"),
    ],
    ids=["absent", "another kind", "cut short"],
)
def test_a_bad_file_is_named_and_leaves_the_database_free(tmp_path, tiny_file, content, words):
    if content:
        (tmp_path / "bad.blob").write_bytes(content)
    with pytest.raises(Rejection, match=f"bad.blob cannot be the genesis: .*{words}"):
        found(tmp_path, tmp_path / "bad.blob")
    assert found(tmp_path, tiny_file).chain_id == 4


def test_an_aptos_chain_id_is_one_byte(tmp_path, tiny_file):
    with pytest.raises(Rejection, match="at most 255"):
        found(tmp_path, tiny_file, 256)
