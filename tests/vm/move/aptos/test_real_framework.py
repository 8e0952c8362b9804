"""Aptos's own genesis files. Every transaction runs on both paths, which must agree."""

import functools
from hashlib import sha3_256

import pytest

from tests.support.aptos_ledger import IMMUTABLE, AptosLedger, genesis_file, package_metadata
from tests.vm.move.aptos.tiny_genesis import CONTRACTS
from txkiln_vm.accounts import Account
from txkiln_vm.addresses import address_bytes
from txkiln_vm.errors import Rejection
from txkiln_vm.executor import Executor, Rules
from txkiln_vm.move.aptos.genesis import read_genesis, verify_framework
from txkiln_vm.move.bcs import sequence, sized
from txkiln_vm.move.format.reader import read_module
from txkiln_vm.move.format.writer import write_binary
from txkiln_vm.move.natives.registry import bind_native
from txkiln_vm.move.runtime.modules import Module
from txkiln_vm.move.values import codec
from txkiln_vm.state import MemoryState
from txkiln_vm.transactions import Credential, Transfer

NETWORKS = ["devnet", "mainnet", "testnet"]
OWNER, ALICE, BOB, FRESH = 0xCAFE, 0xA11CE, 0xB0B, 0xF00
FUNDS = 10**10
APT = ["0x1::aptos_coin::AptosCoin"]
METADATA, CORE = ["0x1::fungible_asset::Metadata"], ["0x1::object::ObjectCore"]
LEFT_OUT = {"bls12381", "ristretto255", "ristretto255_bulletproofs", "crypto_algebra"}


class TwoPaths:
    """Stands for the compiled path's executor, and holds the interpreter to each of its outcomes."""

    def __init__(self, executor):
        self._executors = executor, Executor(Rules(account_model="aptos"), interpret=True)
        self.accounts, self.engine, self.fund = executor.accounts, executor.engine, executor.fund

    def execute(self, *arguments):
        compiled, interpreted = (executor.execute(*arguments) for executor in self._executors)
        assert self._facts(compiled) == self._facts(interpreted)
        return compiled

    @staticmethod
    def _facts(outcome):
        failure = outcome.failure and (outcome.failure.name, outcome.failure.code, outcome.failure.stack)
        return failure, outcome.gas_used, outcome.results, outcome.events, outcome.logs, outcome.writes


@functools.cache
def _founded(network):
    ledger = AptosLedger(genesis_file(network).read_bytes())
    for address in (OWNER, ALICE, BOB):
        ledger.fund(address, FUNDS)
    ledger.executor = TwoPaths(ledger.executor)
    return ledger, dict(ledger.state.values)


def new_ledger(network="devnet"):
    ledger, first = _founded(network)
    ledger.state = MemoryState(first)
    return ledger


def succeeded(outcome):
    assert outcome.failure is None, outcome.failure
    return outcome


def answer(outcome):
    return succeeded(outcome).results[0].json


def event(ledger, outcome, type_):
    found = next(each for each in outcome.events if each.type == type_)
    return ledger.executor.engine("move").event_to_json(ledger.state, found)


def named_object(creator, seed):
    return "0x" + sha3_256(address_bytes(creator) + seed + bytes([254])).hexdigest()


def contract(name):
    return (CONTRACTS / f"{name}.mv").read_bytes()


def with_contract(name, **options):
    ledger = new_ledger()
    succeeded(ledger.publish_package(OWNER, package_metadata(name, [name], **options), [contract(name)]))
    return ledger


@pytest.mark.parametrize("network", NETWORKS)
def test_every_resource_and_event_of_a_genesis_decodes_and_encodes_back(network):
    genesis = read_genesis(genesis_file(network).read_bytes())
    state, engine = MemoryState(genesis.writes), Executor().engine("move")
    resources = {key: value for key, value in genesis.writes.items() if key[1].startswith("0x")}
    assert len(resources) > 50
    for key, value in resources.items():
        assert engine.value_from_json(state, key, engine.value_to_json(state, key, value)) == value
    events = [(each.type, each.data) for each in genesis.events]
    for type_, data in [*((key[1], value) for key, value in resources.items()), *events]:
        layout = engine.layout(state, type_)
        assert codec.encode(layout, engine.decode(layout, data)) == data


def test_the_devnets_modules_verify_and_104_of_its_164_natives_are_implemented():
    genesis = read_genesis(genesis_file().read_bytes())
    assert max(verify_framework(genesis)) == 160
    modules = [Module(code, read_module(code), is_verified=True) for code in genesis.modules.values()]
    declarations = [
        (module, module.declaration(name)) for module in modules for name in module.function_names
    ]
    natives = [
        (module.id.name, bind_native(module, each)) for module, each in declarations if each.code is None
    ]
    missing = [module for module, bound in natives if not bound.signature]
    assert (len(natives), len(missing), set(missing)) == (164, 60, LEFT_OUT)


@pytest.mark.parametrize("network", NETWORKS)
def test_apt_is_minted_sent_and_burnt_as_fees(network):
    ledger = new_ledger(network)
    supply = int(answer(ledger.view("0x1::coin::supply", types=APT))["vec"][0])
    key = (Credential(b"", ALICE),)
    sent = ledger.call(
        "0x1::aptos_account::transfer", hex(FRESH), 500, signers=[ALICE], gas_price=100, credentials=key
    )
    fee = 100 * succeeded(sent).gas_used
    succeeded(ledger.execute(Transfer(FRESH, 7), [BOB]))
    assert ledger.account(ALICE) == Account(1, FUNDS - 500 - fee)
    assert (
        ledger.account(FRESH).balance
        == int(answer(ledger.view("0x1::coin::balance", hex(FRESH), types=APT)))
        == 507
    )
    assert answer(ledger.view("0x1::coin::supply", types=APT)) == {"vec": [str(supply - fee)]}
    assert answer(ledger.view("0x1::timestamp::now_seconds")) == "1700000000"
    with pytest.raises(Rejection, match="INVALID_AUTH_KEY"):
        ledger.execute(Transfer(FRESH, 1), [BOB], credentials=key)
    with pytest.raises(Rejection, match="INSUFFICIENT_BALANCE_FOR_TRANSACTION_FEE"):
        ledger.execute(Transfer(BOB, 1), [FRESH], gas_price=1000)


def test_an_overdraft_fails_under_the_frameworks_own_name():
    failure = new_ledger().call("0x1::aptos_account::transfer", hex(BOB), FUNDS + 1, signers=[ALICE]).failure
    assert (failure.name, failure.code) == ("EINSUFFICIENT_BALANCE", 0x1_0004)


def test_a_package_uses_tables_events_printing_and_two_signers():
    ledger = with_contract("guestbook")
    signed = ledger.call("0xcafe::guestbook::sign_together", "hi", signers=[ALICE, BOB])
    assert event(ledger, signed, "0xcafe::guestbook::Signed") == {"line": '@0xa11ce wrote "hi"'}
    assert signed.logs == ['"hi"', '"hi"']
    assert answer(ledger.view("0xcafe::guestbook::note_of", hex(BOB))) == "hi"


def test_a_sponsor_pays_for_a_sender_who_has_no_account_yet():
    ledger = with_contract("guestbook")
    terms = {
        "fee_payer": BOB,
        "gas_price": 100,
        "credentials": (Credential(b"", FRESH), Credential(b"", BOB)),
    }
    signed = succeeded(ledger.call("0xcafe::guestbook::sign", "hi", signers=[FRESH], **terms))
    assert ledger.account(FRESH) == Account(1, 0)
    assert ledger.account(BOB) == Account(0, FUNDS - 100 * signed.gas_used)


def test_randomness_differs_from_one_transaction_to_the_next():
    ledger = with_contract("guestbook")
    assert len({answer(ledger.call("0xcafe::guestbook::raffle", signers=[ALICE])) for _ in range(3)}) == 3


def test_a_fungible_asset_runs_its_own_withdrawal():
    ledger = with_contract("taxed")
    asset = named_object(OWNER, b"TAX")
    succeeded(
        ledger.call(
            "0x1::primary_fungible_store::transfer", asset, hex(BOB), 100, types=METADATA, signers=[OWNER]
        )
    )
    balance = functools.partial(ledger.view, "0x1::primary_fungible_store::balance", types=METADATA)
    assert [answer(balance(hex(holder), asset)) for holder in (OWNER, BOB)] == ["900", "90"]


def test_an_immutable_package_cannot_be_upgraded_either_way():
    ledger = with_contract("guestbook", policy=IMMUTABLE)
    code, metadata = [contract("guestbook")], package_metadata("guestbook", ["guestbook"], IMMUTABLE)
    assert ledger.publish_package(OWNER, metadata, code).failure.name == "EUPGRADE_IMMUTABLE"
    assert ledger.publish("move", code, signers=[OWNER]).failure.name == "EUPGRADE_IMMUTABLE"


def test_code_is_deployed_to_an_object_then_upgraded_and_frozen():
    ledger = new_ledger()
    seed = sized(b"aptos_framework::object_code_deployment") + (1).to_bytes(8, "little")
    place = named_object(ALICE, seed)
    binary = read_module(contract("guestbook"))
    binary.addresses = [int(place, 16) if each == OWNER else each for each in binary.addresses]
    binary.constants = [
        each._replace(data=address_bytes(int(place, 16))) if each.data == address_bytes(OWNER) else each
        for each in binary.constants
    ]
    package = sized(package_metadata("Book", ["guestbook"])), sequence([sized(write_binary(binary))])
    deployment = "0x1::object_code_deployment::"
    succeeded(ledger.call(deployment + "publish", *package, signers=[ALICE]))
    succeeded(ledger.call(f"{place}::guestbook::sign", "hi", signers=[BOB]))
    succeeded(ledger.call(deployment + "upgrade", *package, place, signers=[ALICE]))
    succeeded(ledger.call(deployment + "freeze_code_object", place, signers=[ALICE]))
    assert (
        ledger.call(deployment + "upgrade", *package, place, signers=[ALICE]).failure.name
        == "EUPGRADE_IMMUTABLE"
    )


def test_a_digital_asset_is_minted_and_transferred():
    ledger, token = new_ledger(), "0x4::aptos_token::"
    succeeded(
        ledger.call(token + "create_collection", "", 10, "Art", "", *[True] * 9, 1, 100, signers=[ALICE])
    )
    minted = succeeded(
        ledger.call(token + "mint", "Art", "", "One", "", ["size"], ["u8"], ["0x07"], signers=[ALICE])
    )
    address = event(ledger, minted, "0x4::collection::Mint")["token"]
    succeeded(ledger.call("0x1::object::transfer", address, hex(BOB), types=CORE, signers=[ALICE]))
    assert answer(ledger.view("0x1::object::owner", address, types=CORE)) == hex(BOB)
    assert answer(ledger.view("0x4::token::name", address, types=CORE)) == "One"
    refused = ledger.call("0x1::object::transfer", hex(FRESH), hex(BOB), types=CORE, signers=[ALICE])
    assert refused.failure.name == "EOBJECT_DOES_NOT_EXIST"


def test_the_devnets_consensus_has_validator_transactions():
    assert answer(new_ledger().view("0x1::consensus_config::validator_txn_enabled")) is True
