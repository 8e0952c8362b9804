import socket
from concurrent.futures import ThreadPoolExecutor
from itertools import islice

import pytest

from tests.support.sample_contracts import BALANCE, publish_samples
from tests.support.servers import Server
from txkiln.client import (
    Client,
    Key,
    NotFound,
    Raw,
    Rejection,
    Reverted,
    TransactionFailed,
    Unavailable,
    payloads,
)


@pytest.fixture(scope="module", autouse=True)
def samples(module_devnet):
    publish_samples(module_devnet)


@pytest.fixture
def client(devnet):
    return devnet.client


def test_a_failure_is_a_receipt_and_a_refusal_is_an_exception(client):
    receipt = client.call("0xbe::bank::transfer", "0xb", 101, sender="0xa")

    assert (receipt.ok, receipt.status, receipt.failure.code) == (False, "aborted", 1)
    with pytest.raises(TransactionFailed, match=r"0xbe::bank::withdraw .* E_INSUFFICIENT"):
        receipt.raise_for_status()
    with pytest.raises(Rejection) as refusal:
        client.call("0xbe::bank::transfer", "0xb", "much", sender="0xa")
    assert refusal.value.details == {"position": "2", "expected": "u64"}
    with pytest.raises(NotFound):
        client.resource("0xc", BALANCE)


def test_arguments_may_be_python_values_keys_or_bcs(client):
    key = Key.generate()

    def echo(type_, value):
        return client.view("0x7e::notes::echo", value, type_args=[type_]).result

    assert echo("u128", 2**100) == str(2**100)
    assert echo("vector<vector<u8>>", [b"\x00\xff", b""]) == ["0x00ff", "0x"]
    assert echo("vector<address>", (key, "0XB")) == [key.address, "0xb"]
    assert echo("u16", Raw(b"\x01\x02")) == 0x0201
    with pytest.raises(TypeError, match="a set cannot be sent"):
        echo("vector<u8>", {1})


def test_threads_that_share_a_key_each_get_their_own_transaction(client):
    key = client.dev.accounts()[2]

    with ThreadPoolExecutor(4) as pool:
        receipts = list(pool.map(lambda _: client.transfer("0xd", 1, sender=key), range(12)))

    assert sorted(receipt.sequence_number for receipt in receipts) == list(range(12))
    assert client.account("0xd").balance == 12


def test_a_fee_payer_signs_and_pays(client):
    sender, payer = Key.generate(), client.dev.accounts()[1]
    before = client.account(payer).balance

    receipt = client.call("0xbe::bank::open", 1, sender=sender, fee_payer=payer, gas_price=7)

    assert client.account(payer).balance == before - 7 * receipt.gas_used


def test_the_same_signed_bytes_are_committed_once(client):
    transaction = client.prepare(payloads.transfer("0xd", 1), sender=client.dev.accounts()[2])

    assert client.submit(transaction) == client.submit(transaction)
    assert client.account("0xd").balance == 1


def test_a_batch_gives_each_transaction_its_own_ending(client):
    batch = [
        client.prepare(payloads.call("0xbe::bank::transfer", "0xb", amount), sender="0xa")
        for amount in (60, "much", 60)
    ]

    paid, refused, overdrawn = client.submit_batch(batch)

    assert (paid.ok, refused.name, overdrawn.failure.name) == (
        True,
        "FAILED_TO_DESERIALIZE_ARGUMENT",
        "E_INSUFFICIENT",
    )


def test_a_list_goes_on_through_its_pages(client):
    payment = payloads.call("0xbe::bank::pay_all", ["0xa"] * 70, 1)
    client.submit_batch(client.prepare(payment, sender="0xa") for _ in range(3))

    places = [(event.version, event.index) for event in client.events("0xbe::bank::Paid")]

    assert len(places) == 210
    assert places == sorted(set(places))


def test_a_subscriber_hears_of_commits_and_of_a_revert(devnet):
    snapshot, version = devnet.snapshot(), devnet.client.info().version
    with Client(devnet.server) as listener:
        updates = listener.subscribe()
        sent = devnet.transfer("0xd", 1)
        assert next(updates).hash == sent.hash

        devnet.revert(snapshot)

        assert next(updates) == Reverted(version)
    assert list(islice(updates, 1)) == []


def test_a_hundred_reverts_give_the_same_state(devnet):
    snapshot, head = devnet.snapshot(), devnet.client.info().chain_hash

    for amount in range(1, 101):
        receipt = devnet.call("0xbe::bank::transfer", "0xb", amount, sender="0xa")
        assert [change.previous for change in receipt.changes] == [{"amount": "100"}, {"amount": "0"}]
        assert devnet.revert(snapshot).chain_hash == head


def test_a_silent_server_times_out_and_leaves_no_doubt_about_which():
    with socket.create_server(("127.0.0.1", 0)) as silent:
        address = f"127.0.0.1:{silent.getsockname()[1]}"

        with (
            Client(address, timeout_seconds=0.05) as client,
            pytest.raises(Unavailable, match=address) as fault,
        ):
            client.info()

    assert fault.value.name == "TIMEOUT"


def test_a_client_pays_the_lowest_price_and_points_to_a_transaction_in_doubt(monkeypatch):
    monkeypatch.setattr("txkiln.client.client.RESEND_DELAYS_SECONDS", (0.01,))
    key = Key.generate()
    with Server("--min-gas-price", 5, "--fund", f"{key.address}=100", dev=False) as server:
        assert server.client.transfer("0xd", 1, sender=key).fee == 5
        transaction = server.client.prepare(payloads.transfer("0xd", 1), sender=key)
        server.kill()

        with pytest.raises(Unavailable, match="may have been committed: `txkiln receipt 0x"):
            server.client.submit(transaction)


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        ({"simulte": True}, "there is no option 'simulte': use sender, signers"),
        ({"signers": "ab"}, r"write signers=\['ab'\]"),
        ({"type_args": "u8"}, r"write type_args=\['u8'\]"),
    ],
)
def test_a_slip_in_an_option_sends_nothing(devnet, options, complaint):
    before = devnet.client.info().version

    with pytest.raises(TypeError, match=complaint):
        devnet.client.call("0xbe::bank::transfer", "0xb", 1, sender="0xa", **options)

    assert devnet.client.info().version == before
