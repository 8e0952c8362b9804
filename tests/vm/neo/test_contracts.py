"""What is this ledger's own: addresses, balances, scopes, rollback, arguments and refusals."""

import base64
import hashlib
import json
from pathlib import Path

import pytest
from cryptography.hazmat.primitives.asymmetric import ec

from tests.vm.neo.contracts import SENDER, Files, call, contract, script
from tests.vm.neo.fuzzing import TOKEN
from tests.vm.neo.host_cases import FILL, OTHER, WITNESS, signed
from txkiln_vm.accounts import read_account
from txkiln_vm.errors import Rejection, Status
from txkiln_vm.neo.host import contracts
from txkiln_vm.neo.host.accounts import address_of, hash_of
from txkiln_vm.neo.natives.table import ABSENT_NATIVES, NATIVES
from txkiln_vm.registry import ENGINES
from txkiln_vm.transactions import Block

SHOP = Files.read(Path(__file__).parents[3] / "examples/neo_token/shop/shop.nef")
GAS = "0xd2a4cff31913016155e38e474a2c06d08be276cf"
WIDE = int("ab" * 32, 16)


def value(outcome):
    assert outcome.failure is None, outcome.failure
    return outcome.results[-1].json.get("value")


def fund(ledger, address, amount):
    ledger.state.apply(ledger.executor.fund(address, amount, ledger.state, Block()).writes)


def contract_rows(ledger):
    return {key: row for key, row in ledger.state.values.items() if key[1].startswith("neo:")}


@pytest.mark.parametrize(
    ("source", "name", "message"),
    [
        ('PUSH "why" | ABORTMSG', "ABORTMSG", "why"),
        ('PUSHF | PUSH "why" | ASSERTMSG', "ASSERTMSG", "why"),
        ('PUSH "why" | THROW', "THROW", "why"),
        ('PUSH "why" | PUSH1 | PACK | THROW', "THROW", "why"),
    ],
)
def test_an_abort_has_its_message_and_rolls_back(ledger, source, name, message):
    (files := contract(f"main: {FILL} | CALL_L inner | inner: {source}")).publish(ledger)
    before = contract_rows(ledger)

    outcome = ledger.call(f"{files.address}::main")

    assert (outcome.status, outcome.failure.name, outcome.failure.message) == (Status.ABORTED, name, message)
    assert [(frame.module, frame.function[:4]) for frame in outcome.failure.stack] == [
        (files.address, "sub_"),
        (files.address, "main"),
    ]
    assert contract_rows(ledger) == before


@pytest.mark.parametrize("token", [TOKEN.address, GAS])
def test_one_contract_pays_another_which_aborts_and_both_roll_back(ledger, token):
    pay = f"""pay: INITSLOT 0 1 | {FILL} | PUSHNULL | LDARG0 | PUSH 0x{SHOP.script_hash.hex()}
        SYSCALL System.Runtime.GetExecutingScriptHash | PUSH4 | PACK | PUSH15 | PUSH "transfer"
        PUSH 0x{hash_of(int(token, 16)).hex()} | SYSCALL System.Contract.Call | RET | onNEP17Payment: CLEAR"""
    payer = contract(pay, "pay/1 onNEP17Payment/3!")
    for files in (TOKEN, SHOP, payer):
        files.publish(ledger)
    fund(ledger, SENDER, 500)
    assert value(ledger.call(f"{token}::transfer", hex(SENDER), payer.address, 500, None)) is True
    before = contract_rows(ledger)

    refused = ledger.call(f"{payer.address}::pay", 99)

    assert (refused.status, refused.failure.message, refused.events) == (
        Status.ABORTED,
        "the price is 100",
        [],
    )
    assert contract_rows(ledger) == before
    assert value(ledger.view(f"{token}::balanceOf", payer.address)) == "500"
    assert value(ledger.call(f"{payer.address}::pay", 100)) is True
    assert value(ledger.view(f"{token}::balanceOf", SHOP.address)) == "100"
    assert value(ledger.view(f"{SHOP.address}::takings", token)) == "100"


def test_gas_is_the_native_balance_of_a_wide_address(ledger):
    fund(ledger, SENDER, 100)

    assert value(ledger.call(f"{GAS}::transfer", hex(SENDER), hex(WIDE), 60, None)) is True
    assert read_account(ledger.state, WIDE).balance == 60
    assert value(ledger.call(f"{GAS}::transfer", hex(WIDE), "0xb", 1, None)) is False
    assert value(ledger.call(f"{GAS}::transfer", hex(WIDE), "0xb", 61, None, signers=[WIDE])) is False
    assert value(ledger.call(f"{GAS}::transfer", hex(WIDE), "0xb", 60, None, signers=[WIDE])) is True


def test_gas_paid_to_a_hash_before_its_address_is_known_is_not_lost(ledger):
    fund(ledger, SENDER, 100)
    ledger.call(f"{GAS}::transfer", hex(SENDER), hex(address_of(hash_of(WIDE))), 60, None)

    assert value(ledger.view(f"{GAS}::balanceOf", hex(WIDE))) == "60"
    assert value(ledger.call(f"{GAS}::transfer", hex(WIDE), "0xb", 10, None, signers=[WIDE])) is True
    assert read_account(ledger.state, WIDE).balance == 50


def test_addresses_that_share_their_low_bytes_are_different_accounts(ledger):
    assert value(ledger.script("neo", script(WITNESS), signers=[SENDER + 2**200])) is False


@pytest.mark.parametrize(
    ("scopes", "holds"),
    [([], False), (["scope=global"], True), ([f"scope={OTHER.address}"], True), (["scope=0x1"], False)],
)
def test_a_witness_reaches_a_further_contract_only_by_its_scope(ledger, scopes, holds):
    OTHER.publish(ledger)
    (middle := contract(f"main: {call(OTHER, 'witness')}")).publish(ledger)

    assert value(ledger.call(f"{middle.address}::main", types=scopes)) is holds


def test_every_signer_is_a_witness_and_a_view_has_none(ledger):
    OTHER.publish(ledger)

    assert value(ledger.call(f"{OTHER.address}::witness", signers=[0xB, SENDER])) is True
    assert value(ledger.view(f"{OTHER.address}::witness")) is False


def test_signatures_cover_the_network_and_the_transaction_hash(ledger):
    message = (4).to_bytes(4, "little") + hashlib.sha3_256(b"0").digest()[::-1]
    pairs = [signed(ec.SECP256R1(), hashlib.sha256(message).digest(), secret) for secret in (1, 2, 3)]

    def check(*signers):
        signatures = " | ".join(f"PUSH 0x{pairs[index][1].hex()}" for index in signers)
        keys = " | ".join(f"PUSH 0x{key.hex()}" for key, _ in pairs)
        source = f"{signatures} | PUSH {len(signers)} | {keys} | PUSH3 | SYSCALL System.Crypto.CheckMultisig"
        return value(ledger.script("neo", script(source), commit=False))

    assert [check(0, 2), check(1), check(2, 0), check(1, 1)] == [True, True, False, False]


def test_a_group_must_sign_the_contract_and_then_permits_calls(ledger):
    def grouped(digest):
        key, signature = signed(ec.SECP256R1(), digest)
        group = {"pubkey": key.hex(), "signature": base64.b64encode(signature).decode()}
        return key, contract("main: PUSH7", name="Member", groups=[group])

    _, forged = grouped(bytes(32))
    key, member = grouped(hashlib.sha256(forged.script_hash).digest())
    caller = contract(f"main: {call(member, 'main')}", permissions=[{"contract": key.hex(), "methods": "*"}])

    assert "has not signed" in ledger.publish("neo", [forged.nef, forged.manifest]).failure.message
    member.publish(ledger)
    caller.publish(ledger)
    assert value(ledger.call(f"{caller.address}::main")) == "7"


def test_destroying_removes_the_code_and_every_row(ledger):
    OTHER.publish(ledger)
    ledger.call(f"{OTHER.address}::write")

    ledger.call(f"{OTHER.address}::end")

    assert [key[1] for key in ledger.state.values if hex(key[0]) == OTHER.address] == ["neo:destroyed"]


def test_publishing_gives_data_to_the_deploy_method_and_is_all_or_nothing(ledger):
    picky = contract("main: RET | _deploy: NIP | ASSERT", "main! _deploy/2!")
    files = [OTHER.nef, picky.nef, OTHER.manifest, picky.manifest]

    assert ledger.publish("neo", files, False).status is Status.ABORTED
    assert contract_rows(ledger) == {}
    assert [result.json for result in ledger.publish("neo", files, True).results] == [
        OTHER.address,
        picky.address,
    ]


def test_a_deployment_that_cannot_be_paid_for_names_its_price(ledger):
    outcome = ledger.publish("neo", [TOKEN.nef, TOKEN.manifest], max_gas=10**8)

    assert (outcome.status, outcome.gas_used) == (Status.OUT_OF_GAS, 10**8)
    assert "costs 1000000000 gas" in outcome.failure.message


@pytest.mark.parametrize("name", ABSENT_NATIVES.values())
def test_any_other_native_contract_is_refused_by_name(ledger, name):
    failure = ledger.script("neo", script(call(name, "symbol"))).failure

    assert failure.name == "UNSUPPORTED_NATIVE"
    assert name in failure.message


def test_the_registry_knows_every_native_address():
    assert ENGINES["neo"].builtin_addresses == {address_of(each) for each in (*NATIVES, *ABSENT_NATIVES)}


@pytest.mark.parametrize(
    ("method", "arguments", "types", "message"),
    [
        ("nope", [], [], "it has symbol, decimals"),
        ("_deploy", [None, True], [], "only the ledger calls"),
        ("balanceOf", [], [], r"balanceOf\(account: Hash160\)"),
        ("balanceOf", [1.5], [], r"argument 1 \(account: Hash160\)"),
        ("symbol", [], ["u8"], "no type arguments"),
    ],
)
def test_a_call_that_cannot_start_is_rejected(ledger, method, arguments, types, message):
    TOKEN.publish(ledger)

    with pytest.raises(Rejection, match=message):
        ledger.call(f"{TOKEN.address}::{method}", *arguments, types=types)


def test_the_abi_is_the_manifest(ledger):
    TOKEN.publish(ledger)

    described = ledger.executor.engine("neo").describe(ledger.state, int(TOKEN.address, 16), "")

    manifest = json.loads(TOKEN.manifest)
    del manifest["features"]
    assert {key: described[key] for key in manifest} == manifest


def test_results_that_hold_themselves_are_cut_short(ledger):
    [result] = ledger.script("neo", script("NEWARRAY0 | DUP | DUP | APPEND")).results

    assert result.json == {"type": "Array", "value": [{"type": "Array", "truncated": True}]}


@pytest.mark.parametrize(
    "send",
    [
        lambda ledger: ledger.script("neo", bytes(131_071)),
        lambda ledger: ledger.script("neo", b"\x40", [1] * 500_000),
        lambda ledger: ledger.script("neo", b"\x40", *[b""] * 100_000),
        lambda ledger: ledger.publish("neo", [TOKEN.nef] * 100 + [TOKEN.manifest] * 100),
        lambda ledger: ledger.publish("neo", [b""] * 100_000),
    ],
    ids=["script", "argument", "arguments", "contracts", "files"],
)
def test_an_oversized_transaction_is_rejected(ledger, send):
    with pytest.raises(Rejection, match="TRANSACTION_TOO_LARGE"):
        send(ledger)


def test_gas_and_results_do_not_depend_on_what_is_cached(ledger, monkeypatch):
    TOKEN.publish(ledger)
    warm = ledger.view(f"{TOKEN.address}::totalSupply")
    monkeypatch.setattr(contracts, "MAX_CACHED_BYTES", 0)
    ledger.executor.forget_engines()

    cold = ledger.view(f"{TOKEN.address}::totalSupply")

    assert (cold.gas_used, cold.results) == (warm.gas_used, warm.results)
