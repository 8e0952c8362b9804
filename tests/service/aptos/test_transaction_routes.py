"""Submitting, simulating and listing transactions, on a plain ledger."""

import json
import random
from concurrent.futures import ThreadPoolExecutor

import pytest
from aptos_sdk.transactions import MultiAgentRawTransaction, Script, TransactionPayload

from tests.service.aptos.node import error_of
from tests.service.aptos.signing import (
    ALICE,
    BOB,
    FIRST_BALANCE,
    LIBRARY,
    OWNER,
    SCHEMES,
    SCRIPT_CODE,
    Party,
    edwards,
    entry,
    hash_of,
    raw,
    signed,
)
from txkiln.aptos.api.waiting_room import MAX_FROM_ONE_SENDER
from txkiln.v1.transaction_pb2 import SignedTransaction
from txkiln_vm.move.bcs import sequence, sized

TYPES = ["0x1::string::String"] * 2
UNSIGNED = {
    "sender": ALICE.text,
    "sequence_number": "0",
    "max_gas_amount": "1000",
    "gas_unit_price": "100",
    "expiration_timestamp_secs": str(2**40),
    "payload": {
        "type": "entry_function_payload",
        "function": f"{LIBRARY}::give",
        "type_arguments": [],
        "arguments": ["Dune", "412"],
    },
}


def numbered(number, sender=ALICE, **terms):
    return signed(sender, entry("give", f"Volume {number}", 1), number=number, **terms)


def kind_of(node, data, how="by_hash"):
    return node.get(f"/transactions/{how}/{hash_of(data)}").json().get("type")


def await_commit(node, data):
    assert any(kind_of(node, data, "wait_by_hash") == "user_transaction" for _ in range(60))


def simulate(node, data, **flags):
    [simulated] = node.send_bcs(data, "/transactions/simulate", **flags).json()
    return simulated


def script_in_json(node, is_sure):
    payload = {"type": "script_payload", "code": {"bytecode": "0x" + SCRIPT_CODE.hex()}, "type_arguments": []}
    unsigned = UNSIGNED | {"payload": payload | {"arguments": [is_sure, "Emma", "474", "0x01", "0xb"]}}
    message = node.post("/transactions/encode_submission", json=unsigned).json()
    signature = {
        "type": "ed25519_signature",
        "public_key": ALICE.public_key.to_crypto_bytes().hex(),
        "signature": ALICE.keys[0].sign(bytes.fromhex(message[2:])).data().hex(),
    }
    pending = node.post("/transactions", json=unsigned | {"signature": signature}).json()
    assert pending["payload"] == unsigned["payload"]
    return node.read(f"/transactions/by_hash/{pending['hash']}")


def test_a_submission_is_committed_by_the_time_that_it_is_answered(node):
    data = signed(ALICE, expiry=2**40)
    response = node.send_bcs(data)
    signature = {
        "type": "ed25519_signature",
        "public_key": "0x" + ALICE.public_key.to_crypto_bytes().hex(),
        "signature": "0x" + data[-64:].hex(),
    }
    assert response.status_code == 202
    assert response.json() == UNSIGNED | {"hash": hash_of(data), "signature": signature}
    committed = node.read(f"/transactions/by_hash/{hash_of(data)}")
    assert committed | response.json() == committed
    assert (committed["type"], committed["vm_status"]) == ("user_transaction", "Executed successfully")
    assert committed["version"] == response.headers["x-aptos-ledger-version"]
    assert committed["events"][1] == {
        "guid": {"creation_number": "0", "account_address": "0x0"},
        "sequence_number": "0",
        "type": f"{LIBRARY}::Thanked",
        "data": {"giver": ALICE.text},
    }
    assert node.send_bcs(data).json() == response.json()
    assert node.read(f"/accounts/{ALICE.text}")["sequence_number"] == "1"


def test_changes_show_what_was_written_and_deleted(node):
    def changes(payload):
        return {each["type"]: each for each in node.commit(ALICE, payload)["changes"]}

    given = changes(entry("give", "Dune", 1))
    assert given["write_resource"]["data"]["data"]["count"] == "1"
    assert given["write_table_item"]["key"] == "0x" + sized("Dune").hex()
    deleted = changes(entry("discard", "Dune"))["delete_table_item"]
    assert deleted["state_key_hash"] == given["write_table_item"]["state_key_hash"]
    card = changes(entry("join", b"", types=TYPES))["write_resource"]["data"]["type"]
    assert changes(entry("leave", types=TYPES))["delete_resource"]["resource"] == card


@pytest.mark.parametrize(
    ("payload", "status"),
    [
        (
            entry("give", "Dune", 0),
            f"Move abort in {LIBRARY}: E_NO_PAGES(0x7): A book has at least one page.",
        ),
        (entry("discard", "Dune"), "Move abort in 0x1::table: 0x6507"),
        (entry("browse"), "Out of gas"),
        (
            entry("leave", types=TYPES),
            f"Execution failed in {LIBRARY}::leave (on instruction MoveFromGeneric) at code offset 2",
        ),
    ],
    ids=["named abort", "native abort", "gas", "missing resource"],
)
def test_a_failure_is_told_in_aptoss_words(node, payload, status):
    committed = node.commit(ALICE, payload)
    assert (committed["success"], committed["vm_status"]) == (False, status)


def test_a_refusal_has_aptoss_message_and_number_and_says_why(node):
    assert node.send_bcs(signed(ALICE, chain_id=9)).json() == {
        "message": "Invalid transaction: Type: Validation Code: BAD_CHAIN_ID",
        "error_code": "vm_error",
        "vm_error_code": 23,
        "detail": "the transaction is for chain 9, and this is chain 4",
    }
    missing = node.send_bcs(signed(ALICE, entry("f", module="0x5::none"))).json()
    assert missing["message"] == "Invalid transaction: Type: Verification Code: LINKER_ERROR"
    assert error_of(node.send_bcs(signed(ALICE)[:-1])) == (400, "invalid_input")
    assert error_of(node.post("/transactions", content="", headers={"Content-Type": "text/plain"}))[0] == 415


@pytest.mark.parametrize("party", SCHEMES.values(), ids=SCHEMES)
def test_a_transactions_json_can_be_submitted_in_place_of_its_bcs(node, party):
    for data in (
        numbered(0, party),
        signed(BOB, entry("give_together", "Emma"), others=[party]),
        numbered(1, OWNER, payer=party),
    ):
        shown = node.send_bcs(data).json()
        assert node.post("/transactions", json=shown).json()["hash"] == hash_of(data)


def test_the_message_to_sign_is_the_sdks(node):
    def encoded(body):
        return bytes.fromhex(node.post("/transactions/encode_submission", json=body).json()[2:])

    alone = raw(ALICE, expiry=2**40)
    assert encoded(UNSIGNED) == alone.keyed()
    together = MultiAgentRawTransaction(alone, [BOB.address])
    assert encoded(UNSIGNED | {"secondary_signers": [BOB.text]}) == together.keyed()


@pytest.mark.parametrize(
    ("is_sure", "status"), [(True, "Executed successfully"), (False, "Move abort: code 0x9")]
)
def test_a_script_can_be_sent_as_json(node, is_sure, status):
    assert script_in_json(node, is_sure)["vm_status"] == status


def test_no_damage_to_a_json_transaction_is_a_fault_of_the_server(node):
    groups = SCHEMES["multi_key"], SCHEMES["multi_ed25519"]
    body = simulate(node, signed(groups[0], others=[groups[1]], payer=BOB, forged=BOB))
    body = {name: body[name] for name in (*UNSIGNED, "signature")}
    chance, odd = (
        random.Random(3),
        [None, -1, 1.5, 32, True, "", "\ud800", "0x", "1::é::a", [], [[]], {}, 2**70],
    )

    def damaged(value):
        if not value or not isinstance(value, dict | list) or chance.random() < 0.1:
            return chance.choice(odd)
        at = chance.choice(list(value) if isinstance(value, dict) else range(len(value)))
        copy = value.copy()
        copy[at] = damaged(value[at])
        return copy

    for _ in range(120):
        part = chance.choice(["signature", "signature", "payload", chance.choice(list(body))])
        text = json.dumps(body | {part: damaged(body[part])})
        assert node.post("/transactions", content=text).status_code == 400, text


@pytest.mark.parametrize(
    "code",
    [SCRIPT_CODE[:40], SCRIPT_CODE.replace(b"\x11\0\2", b"\x11\x7f\2")],
    ids=["cut short", "calls function 127 of 1"],
)
def test_a_damaged_script_is_committed_as_failed_and_cannot_be_sent_as_json(node, code):
    committed = node.commit(ALICE, TransactionPayload(Script(code, [], [])))
    assert (committed["success"], committed["payload"]["code"]) == (False, {"bytecode": "0x" + code.hex()})
    assert error_of(node.post("/transactions/encode_submission", json=committed)) == (400, "invalid_input")


def test_a_simulation_shows_effects_and_commits_nothing(node):
    simulated = simulate(node, signed(ALICE, forged=ALICE))
    assert node.read(f"/accounts/{ALICE.text}")["sequence_number"] == "0"
    committed = node.commit(ALICE)
    for name in ("success", "gas_used", "events", "changes"):
        assert simulated[name] == committed[name]


def test_a_simulation_of_what_would_be_refused_fails_under_that_name(node):
    simulated = simulate(node, signed(ALICE, forged=ALICE, number=3))
    assert (simulated["success"], simulated["gas_used"]) == (False, "0")
    assert simulated["vm_status"].startswith("SEQUENCE_NUMBER_TOO_NEW\nExecution failed with message: ")


def test_a_simulation_must_not_be_validly_signed(node):
    response = node.send_bcs(signed(ALICE), "/transactions/simulate")
    assert response.json()["message"] == "Simulated transactions must not have a valid signature"


def test_a_simulation_can_estimate_the_price_and_all_the_gas_that_the_payer_affords(node):
    data = signed(ALICE, forged=ALICE, max_gas=0, price=10**6)
    assert simulate(node, data, estimate_max_gas_amount=True)["max_gas_amount"] == str(FIRST_BALANCE // 10**6)
    both = simulate(node, data, estimate_max_gas_amount=True, estimate_prioritized_gas_unit_price=True)
    assert (both["success"], both["gas_unit_price"]) == (True, "150")


def test_a_batch_reports_each_failure_by_its_place(node):
    batch = [numbered(1), numbered(0, BOB, forged=BOB), numbered(0), numbered(1, OWNER, max_gas=0)]
    response = node.send_bcs(sequence(batch), "/transactions/batch")
    failures = response.json()["transaction_failures"]
    assert response.status_code == 206
    assert [(each["transaction_index"], each["error"]["vm_error_code"]) for each in failures] == [
        (1, 1),
        (3, 14),
    ]
    assert kind_of(node, batch[0]) == "user_transaction"
    assert node.send_bcs(sequence([numbered(2)]), "/transactions/batch").status_code == 202
    assert node.send_bcs(sequence([numbered(2)] * 101), "/transactions/batch").status_code == 400


def test_an_early_transaction_is_pending_until_its_gap_is_filled_even_over_grpc(node):
    early = numbered(1)
    assert node.send_bcs(early).status_code == 202
    assert kind_of(node, early) == "pending_transaction"
    node.server.client.submit(SignedTransaction(aptos=numbered(0)))
    await_commit(node, early)


def test_a_pending_transaction_is_replaced_only_at_a_higher_price(node):
    first, dearer = numbered(1), numbered(1, price=101)
    assert node.send_bcs(first).status_code == node.send_bcs(first).status_code == 202
    assert error_of(node.send_bcs(numbered(1, max_gas=999))) == (400, "invalid_transaction_update")
    assert node.send_bcs(dearer).status_code == 202
    node.send_bcs(numbered(0))
    await_commit(node, dearer)
    assert kind_of(node, first) is None


def test_only_its_owner_can_make_an_accounts_transaction_wait(node):
    impostor = Party("ed25519", edwards(50))
    impostor.address = ALICE.address
    assert node.send_bcs(numbered(1, impostor)).json()["vm_error_code"] == 2
    assert node.send_bcs(numbered(1, forged=ALICE)).json()["vm_error_code"] == 1
    assert node.send_bcs(numbered(1, expiry=1)).json()["vm_error_code"] == 6


def test_only_so_many_of_one_sender_wait(node):
    early = [numbered(number) for number in range(1, MAX_FROM_ONE_SENDER + 1)]
    for start in range(0, len(early), 100):
        assert node.send_bcs(sequence(early[start : start + 100]), "/transactions/batch").status_code == 202
    assert error_of(node.send_bcs(numbered(len(early) + 1))) == (507, "mempool_is_full")
    node.send_bcs(numbered(0))
    await_commit(node, early[-1])


def test_transactions_that_are_sent_at_once_in_any_order_all_commit(node):
    ordered = [numbered(number) for number in range(40)]
    with ThreadPoolExecutor(16) as threads:
        responses = list(threads.map(node.send_bcs, random.Random(1).sample(ordered, len(ordered))))
    assert {response.status_code for response in responses} == {202}
    await_commit(node, ordered[-1])


def test_an_accounts_transactions_go_by_sequence_number(node):
    versions = []
    for number in range(5):
        versions.append(node.commit(ALICE, entry("give", str(number), 1))["version"])
        node.commit(BOB, entry("share", 1))

    def listed(path, **parameters):
        return [each["version"] for each in node.read(f"/accounts/{ALICE.text}/{path}", **parameters)]

    assert listed("transactions") == listed("transaction_summaries") == versions
    assert listed("transactions", limit=2) == listed("transaction_summaries", limit=2) == versions[3:]
    assert [listed("transactions", start=at, limit=1) for at in range(6)] == [
        *([each] for each in versions),
        [],
    ]
    assert (
        listed("transaction_summaries", start_version=versions[1], end_version=versions[2]) == versions[1:3]
    )


def test_every_kind_of_entry_is_listed_and_is_a_block(node):
    client = node.server.client
    client.dev.fund("0xb", 5)
    client.transfer("0xc", 2, sender="0xb")
    client.call(f"{LIBRARY}::give", "Dune", 412, sender="0xb")
    listed = node.read("/transactions")
    assert [each.get("payload", each)["type"] for each in listed] == [
        "write_set_payload",
        *["module_bundle_payload"] * 2,
        "state_checkpoint_transaction",
        *["entry_function_payload"] * 2,
    ]
    assert listed[-1]["payload"] == UNSIGNED["payload"]
    assert node.read("/transactions", limit=2) == listed[-2:]
    assert node.read("/transactions", start=1, limit=2) == listed[1:3]
    block = node.read("/blocks/by_height/4", with_transactions=True)
    assert block.pop("transactions") == [listed[4]] == [node.read("/transactions/by_version/4")]
    assert block == node.read("/blocks/by_version/4")
    assert (block["first_version"], block["block_timestamp"]) == ("4", listed[4]["timestamp"])
