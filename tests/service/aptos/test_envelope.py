"""Aptos's signed transactions over gRPC."""

import random
import struct

import pytest
from aptos_sdk.transactions import Script, ScriptArgument, TransactionPayload

from tests.service.aptos.signing import (
    ALICE,
    BOB,
    FIRST_BALANCE,
    GAS_PRICE,
    LIBRARY,
    OWNER,
    SCHEMES,
    SCRIPT_CODE,
    Party,
    edwards,
    entry,
    hash_of,
    koblitz,
    raw,
    signed,
)
from tests.service.cli.runner import txkiln
from tests.support.ledgers import first_difference
from txkiln.aptos.envelope import is_fully_signed
from txkiln.aptos.signed import decode_transaction
from txkiln.client import Rejection
from txkiln.ledger.envelopes import open_envelope
from txkiln.v1.transaction_pb2 import SignedTransaction
from txkiln_vm import errors
from txkiln_vm.move.bcs import sequence, sized

TOGETHER = entry("give_together", "Emma")
SECP256K1_ORDER = 0xFFFFFFFF_FFFFFFFF_FFFFFFFF_FFFFFFFE_BAAEDCE6_AF48A03B_BFD25E8C_D0364141
# A transaction is its sender and sequence number, a payload, its terms and an authenticator.
HEAD, TERMS = ALICE.address.address + bytes(8), struct.pack("<QQQB", 1_000, 100, 2**40, 4)
CALL = raw(ALICE).keyed()[32 + len(HEAD) : -len(TERMS)]
each_scheme = pytest.mark.parametrize("party", SCHEMES.values(), ids=SCHEMES)


def submit(server, data):
    return server.client.submit(SignedTransaction(aptos=data))


def refusal(server, data):
    with pytest.raises(Rejection) as raised:
        submit(server, data)
    return raised.value


def sign_by_hand(payload):
    unsigned = HEAD + payload + TERMS
    signature = ALICE.keys[0].sign(raw(ALICE).prehash() + unsigned).data()
    return unsigned + b"\0" + sized(ALICE.public_key.to_crypto_bytes()) + sized(signature)


@each_scheme
def test_each_scheme_sends_under_the_address_and_the_hash_that_aptos_gives(server, party):
    data = signed(party)
    receipt = submit(server, data)
    assert (receipt.ok, receipt.hash, receipt.sender) == (True, hash_of(data), party.text)
    assert server.client.account(party.text).balance == FIRST_BALANCE - receipt.gas_used * GAS_PRICE


@each_scheme
def test_each_scheme_can_be_a_second_signer_and_a_fee_payer(server, party):
    assert submit(server, signed(BOB, TOGETHER, others=[party])).ok
    sponsored = submit(server, signed(BOB, payer=party, number=1))
    assert server.client.account(party.text).balance == FIRST_BALANCE - sponsored.gas_used * GAS_PRICE
    assert first_difference(server.db) is None


@each_scheme
def test_a_signature_of_other_bytes_is_refused_in_every_role(server, party):
    for data in (
        signed(party, forged=party),
        signed(party, payer=BOB, forged=party),
        signed(BOB, TOGETHER, others=[party], forged=party),
        signed(BOB, TOGETHER, others=[party], payer=OWNER, forged=party),
        signed(BOB, payer=party, forged=party),
    ):
        assert refusal(server, data).name == "INVALID_SIGNATURE"


@each_scheme
def test_decoding_and_encoding_give_the_sdks_bytes(party):
    for data in (signed(party), signed(BOB, others=[party]), signed(party, others=[BOB], payer=OWNER)):
        decoded = decode_transaction(data)
        assert decoded.raw.encode() + decoded.authenticator.encode() == data


def test_the_hash_is_the_one_that_the_typescript_sdk_computed(server):
    recorded = "0xa10c331ab06f924f5eeed40ab8d3fd1eb6574d653ddd00980e603def6c57155e"
    assert submit(server, signed(ALICE, expiry=2**40)).hash == recorded


def test_signers_may_sign_before_the_fee_payer_is_known(server):
    assert submit(server, signed(ALICE, TOGETHER, others=[BOB], payer=OWNER, knows_payer=False)).ok


@pytest.mark.parametrize("scheme", ["multi_ed25519", "multi_key"])
def test_a_group_needs_as_many_signatures_as_its_threshold(server, scheme):
    too_few = Party(scheme, *SCHEMES[scheme].keys, threshold=2, signing=(1,))
    rejection = refusal(server, signed(too_few))
    assert (rejection.name, "needs 2 signatures, not 1" in rejection.message) == ("INVALID_SIGNATURE", True)


def test_the_mirror_image_of_a_secp256k1_signature_is_refused(server):
    data = signed(SCHEMES["single_secp256k1"])
    mirrored = data[:-32] + (SECP256K1_ORDER - int.from_bytes(data[-32:])).to_bytes(32)
    assert refusal(server, mirrored).name == "INVALID_SIGNATURE"


def test_a_valid_signature_by_another_accounts_key_is_refused(server):
    impostor = Party("single_key", koblitz(40))
    impostor.address = ALICE.address
    assert refusal(server, signed(impostor)).name == "INVALID_AUTH_KEY"


def test_a_script_takes_each_kind_of_argument(server):
    kind = ScriptArgument
    arguments = [(kind.BOOL, True), (kind.U8_VECTOR, b"Emma"), (kind.U64, 474), (kind.U8_VECTOR, b"\1")]
    script = Script(SCRIPT_CODE, [], [kind(*each) for each in [*arguments, (kind.ADDRESS, BOB.address)]])
    assert submit(server, signed(ALICE, TransactionPayload(script))).ok
    book, _ = server.client.view(f"{LIBRARY}::find", "Emma").results
    assert int(book["pages"]) == 474


def test_the_versioned_payload_runs_when_it_has_no_extras(server):
    assert submit(server, sign_by_hand(b"\4\0\1" + CALL[1:] + b"\0\0\0")).ok


@pytest.mark.parametrize(
    ("terms", "name"),
    [
        ({"chain_id": 5}, "BAD_CHAIN_ID"),
        ({"chain_id": 0}, "BAD_CHAIN_ID"),
        ({"expiry": 0}, "TRANSACTION_EXPIRED"),
        ({"max_gas": 0}, "MAX_GAS_UNITS_BELOW_MIN_TRANSACTION_GAS_UNITS"),
        ({"price": FIRST_BALANCE}, "INSUFFICIENT_BALANCE_FOR_TRANSACTION_FEE"),
        ({"others": [BOB, ALICE]}, "SIGNERS_CONTAIN_DUPLICATES"),
        ({"payload": entry("give", "x" * 65_536, 1)}, "EXCEEDED_MAX_TRANSACTION_SIZE"),
    ],
)
def test_bad_terms_are_refused_under_aptoss_names(server, terms, name):
    assert refusal(server, signed(ALICE, **terms)).name == name


@pytest.mark.parametrize(
    ("rest", "kind"),
    [
        (b"\1", "module bundle"),
        (b"\3", "multisig account"),
        (b"\5", "encrypted payload"),
        (b"\4\0\2\0\1", "multisig account"),
        (b"\4\0\1" + CALL[1:] + b"\0\0\1", "orderless"),
        (CALL + TERMS + b"\4\5", "account abstraction"),
        (CALL + TERMS + b"\4\2\2", "secp256r1"),
        (CALL + TERMS + b"\4\2\3", "a keyless key"),
        (CALL + TERMS + b"\4\3\1\4", "federated keyless"),
        (CALL + TERMS + b"\4\2\0" + sized(bytes(32)) + b"\2", "WebAuthn signature"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_other_kinds_are_refused_by_name(server, rest, kind):
    rejection = refusal(server, HEAD + rest)
    assert (rejection.name, kind in rejection.message) == ("FEATURE_UNDER_GATING", True)


def test_a_transaction_with_no_key_can_be_simulated_but_not_submitted_even_to_a_dev_server(server):
    data = HEAD + CALL + TERMS + b"\4\4"
    assert server.client.simulate(SignedTransaction(aptos=data)).ok
    assert "NoAccountAuthenticator" in refusal(server, data).message


def test_a_bitmap_must_pick_a_key_for_each_signature(server):
    data = signed(SCHEMES["multi_key"])
    for bitmap in (0b0100_0000, 0b1110_0000, 0b0101_0000):
        assert "does not pick 2 signers among 3 keys" in refusal(server, data[:-1] + bytes([bitmap])).message


def test_a_group_with_a_threshold_of_zero_is_refused(server):
    keys = sequence([b"\0" + sized(edwards(1).public_key().to_crypto_bytes())])
    assert "threshold of 0" in refusal(server, HEAD + CALL + TERMS + b"\4\3" + keys + b"\0\0\0").message


def test_no_damaged_copy_of_a_transaction_passes_as_signed():
    chance = random.Random(6)
    data = signed(SCHEMES["multi_key"], others=[SCHEMES["multi_ed25519"]], payer=BOB, expiry=2**40)
    credentials = open_envelope(SignedTransaction(aptos=data)).transaction.credentials
    for _ in range(600):
        at = chance.randrange(1, len(data))
        flipped = data[:at] + bytes([data[at] ^ 1 << chance.randrange(8)]) + data[at + 1 :]
        damaged = chance.choice([flipped, flipped, data[:at], data + bytes(at)])
        try:
            opened = open_envelope(SignedTransaction(aptos=damaged))
        except errors.Rejection:
            continue
        # A key that did not sign may change, but then so does the account that the group controls.
        assert opened.transaction.credentials != credentials or not is_fully_signed(
            decode_transaction(damaged)
        )


def test_it_can_be_traced_like_any_other(server):
    receipt = submit(server, signed(ALICE))
    ended = txkiln("trace", receipt.hash, "--server", server.address)
    assert (ended.code, "library::give" in ended.out) == (0, True)
