"""The unmodified Python SDK against the real framework. Each scenario starts from a published library."""

import asyncio
import json

import pytest
from aptos_sdk.account import Account
from aptos_sdk.account_address import AccountAddress
from aptos_sdk.aptos_token_client import AptosTokenClient, Object, Property, PropertyMap, Token
from aptos_sdk.aptos_tokenv1_client import AptosTokenV1Client
from aptos_sdk.async_client import ApiError, FaucetClient, ResourceNotFound, RestClient
from aptos_sdk.authenticator import Authenticator, FeePayerAuthenticator
from aptos_sdk.package_publisher import PackagePublisher
from aptos_sdk.transaction_worker import TransactionQueue, TransactionWorker
from aptos_sdk.transactions import FeePayerRawTransaction, SignedTransaction

from tests.service.aptos.openapi import check_response
from tests.service.aptos.signing import LIBRARY, LIBRARY_CODE, OWNER, entry
from tests.support.aptos_ledger import genesis_file, package_metadata
from tests.support.ledgers import first_difference
from tests.support.servers import Server

APT = 100_000_000
STRING = "0x1::string::String"


class Sdk:
    def __init__(self, server, runner):
        self.run = runner.run
        self.rest = RestClient(f"{server.http}/v1")
        self.rest.client.event_hooks = {"response": [self._check]}
        self.faucet = FaucetClient(server.http, self.rest)

    @staticmethod
    async def _check(response):
        await response.aread()
        check_response(response)

    def funded(self, account=None):
        account = account or Account.generate()
        self.run(self.faucet.fund_account(account.address(), APT))
        return account

    def balance(self, account):
        return self.run(self.rest.account_balance(account.address()))

    def finish(self, submitting):
        """Waits for a transaction's success, and returns it."""
        hash_ = self.run(submitting)
        self.run(self.rest.wait_for_transaction(hash_))
        return self.run(self.rest.transaction_by_hash(hash_))

    def send(self, account, payload):
        signed = self.run(self.rest.create_bcs_signed_transaction(account, payload))
        return self.finish(self.rest.submit_bcs_transaction(signed))


def fee(transaction):
    return int(transaction["gas_used"]) * int(transaction["gas_unit_price"])


def transfer(recipient, amount):
    return entry("transfer", recipient.address(), amount, module="0x1::aptos_account")


@pytest.fixture(scope="module", params=[[], ["--interpret"]], ids=["compiled", "interpreted"])
def sdk(request):
    """At the end, the path that did not run the scenarios replays them, and must agree on every entry."""
    with Server("--genesis", genesis_file(), *request.param, http=True) as server, asyncio.Runner() as runner:
        sdk = Sdk(server, runner)
        owner = sdk.funded(Account(OWNER.address, OWNER.keys[0]))
        metadata = package_metadata("Library", ["library"])
        sdk.finish(PackagePublisher(sdk.rest).publish_package(owner, metadata, [LIBRARY_CODE]))
        yield sdk
        runner.run(sdk.rest.close())
        assert first_difference(server.db, interpret=not request.param) is None


def test_accounts_are_funded_and_transfer_apt(sdk):
    assert sdk.run(sdk.faucet.healthy())
    alice, bob = sdk.funded(), Account.generate()
    assert (sdk.balance(alice), sdk.balance(bob)) == (APT, 0)
    sent = sdk.finish(sdk.rest.bcs_transfer(alice, bob.address(), 1_000))
    assert (sdk.balance(alice), sdk.balance(bob)) == (APT - 1_000 - fee(sent), 1_000)
    assert sdk.run(sdk.rest.transactions_by_account(alice.address())) == [sent]
    block = sdk.run(sdk.rest.blocks_by_version(int(sent["version"]), with_transactions=True))
    assert block["transactions"] == [sent]


@pytest.mark.parametrize("generate", [Account.generate, Account.generate_secp256k1_ecdsa])
def test_a_simulation_foretells_the_gas(sdk, generate):
    alice, bob = sdk.funded(generate()), Account.generate()
    transaction = sdk.run(sdk.rest.create_bcs_transaction(alice, transfer(bob, 5)))
    [simulated] = sdk.run(sdk.rest.simulate_transaction(transaction, alice, estimate_gas_usage=True))
    assert (simulated["vm_status"], sdk.balance(bob)) == ("Executed successfully", 0)
    assert sdk.send(alice, transfer(bob, 5))["gas_used"] == simulated["gas_used"]


def test_a_published_package_is_called_viewed_and_read(sdk):
    alice, rest = sdk.funded(), sdk.rest
    book = {"giver": hex(int(str(alice.address()), 16)), "pages": "412"}
    sent = sdk.send(alice, entry("give", "Dune", 412))
    assert json.loads(sdk.run(rest.view(f"{LIBRARY}::find", [], ["Dune"])))[0] == book
    shelf = sdk.run(rest.account_resource(OWNER.address, f"{LIBRARY}::Shelf"))["data"]
    assert sdk.run(rest.get_table_item(shelf["books"]["handle"], STRING, f"{LIBRARY}::Book", "Dune")) == book
    events = sdk.run(rest.events_by_event_handle(OWNER.address, f"{LIBRARY}::Shelf", "arrivals"))
    assert (events[-1]["data"], events[-1]["version"]) == ({"title": "Dune"}, sent["version"])
    number = shelf["arrivals"]["guid"]["id"]["creation_num"]
    assert sdk.run(rest.event_by_creation_number(OWNER.address, number)) == events
    assert f"{LIBRARY}::Thanked" in [event["type"] for event in sent["events"]]
    assert [each["abi"]["name"] for each in sdk.run(rest.account_modules(OWNER.address))] == ["library"]
    with pytest.raises(ResourceNotFound):
        sdk.run(rest.account_resource(alice.address(), f"{LIBRARY}::Shelf"))


def test_two_accounts_sign_one_transaction(sdk):
    alice, bob = sdk.funded(), sdk.funded()
    payload = entry("give_together", "Emma")
    signed = sdk.run(sdk.rest.create_multi_agent_bcs_transaction(alice, [bob], payload))
    events = sdk.finish(sdk.rest.submit_bcs_transaction(signed))["events"]
    givers = [event["data"]["giver"] for event in events if event["type"].endswith("Thanked")]
    assert list(map(AccountAddress.from_str_relaxed, givers)) == [alice.address(), bob.address()]


def test_a_sponsor_pays_for_an_account_that_has_nothing(sdk):
    alice, sponsor = Account.generate(), sdk.funded()
    raw = sdk.run(sdk.rest.create_bcs_transaction(alice, entry("give", "Ulysses", 730)))
    own = alice.sign_transaction(FeePayerRawTransaction(raw, [], None))
    paying = sponsor.sign_transaction(FeePayerRawTransaction(raw, [], sponsor.address()))
    signed = SignedTransaction(
        raw, Authenticator(FeePayerAuthenticator(own, [], (sponsor.address(), paying)))
    )
    sent = sdk.finish(sdk.rest.submit_bcs_transaction(signed))
    assert (sdk.balance(alice), sdk.balance(sponsor)) == (0, APT - fee(sent))
    assert sdk.run(sdk.rest.account_sequence_number(alice.address())) == 1


def test_a_digital_asset_is_minted_in_a_collection_and_transferred(sdk):
    alice, bob, tokens = sdk.funded(), Account.generate(), AptosTokenClient(sdk.rest)
    sdk.finish(tokens.create_collection(alice, "Pots", 10, "Kiln", "kiln.test", *[True] * 9, 1, 20))
    properties = PropertyMap([Property.string("glaze", "celadon")])
    minted = sdk.finish(tokens.mint_token(alice, "Kiln", "A bowl", "Bowl", "kiln.test/1", properties))
    [token] = sdk.run(tokens.tokens_minted_from_transaction(minted["hash"]))
    sdk.finish(tokens.transfer_token(alice, token, bob.address()))
    read = sdk.run(tokens.read_object(token)).resources
    assert (read[Object].owner, read[Token].description) == (bob.address(), "A bowl")
    assert read[PropertyMap].properties[0].value == "celadon"


def test_a_token_of_the_first_standard_is_kept_in_tables(sdk):
    alice, bob, tokens = sdk.funded(), sdk.funded(), AptosTokenV1Client(sdk.rest)
    sdk.finish(tokens.create_collection(alice, "Kiln", "Pots", "kiln.test"))
    sdk.finish(tokens.create_token(alice, "Kiln", "Jug", "A jug", 3, "kiln.test/2", 0))
    name = alice.address(), "Kiln", "Jug", 0
    sdk.finish(tokens.direct_transfer_token(alice, bob, *name, 1))
    assert [sdk.run(tokens.get_token_balance(each.address(), *name)) for each in (alice, bob)] == ["2", "1"]


def test_an_overdraft_fails_under_the_frameworks_own_name(sdk):
    alice = sdk.funded()
    with pytest.raises(AssertionError, match=r"Move abort in 0x1::\w+: EINSUFFICIENT_BALANCE\(0x10004\): "):
        sdk.finish(sdk.rest.bcs_transfer(alice, Account.generate().address(), 2 * APT))
    with pytest.raises(ApiError, match="INSUFFICIENT_BALANCE_FOR_TRANSACTION_FEE"):
        sdk.run(sdk.rest.bcs_transfer(Account.generate(), alice.address(), 1))


def test_the_transaction_worker_keeps_many_in_flight(sdk):
    alice, bob = sdk.funded(), Account.generate()

    async def send_all():
        queue = TransactionQueue(sdk.rest)
        worker = TransactionWorker(alice, sdk.rest, queue.next)
        worker.start()
        for _ in range(20):
            await queue.push(transfer(bob, 1))
        processed = [await worker.next_processed_transaction() for _ in range(20)]
        worker.stop()
        assert [error for _, _, error in processed] == [None] * 20
        return max(processed)[1]

    sdk.finish(send_all())
    assert sdk.balance(bob) == 20
