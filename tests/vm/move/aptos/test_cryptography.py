"""Expected values are from FIPS 180-4, FIPS 202, RFC 8032, SEC 1 and 2, and each other hash's authors."""

import pytest
from nacl.signing import SigningKey

from tests.vm.move.aptos.tiny_genesis import abort_code
from txkiln_vm.errors import Failure, OutOfGas

DIGESTS_OF_ABC = {
    "keccak256": "4e03657aea45a94fc7d47ba826c8d667c0d1e6e33a64a036ec44f58fa12d6c45",
    "ripemd160_internal": "8eb208f7e05d987a9b044a8e98c6b087f15a0bfc",
    "blake2b_256_internal": "bddd813c634239723171ef3fee98579b94964e3bb1cb3e427262c8c068d52319",
    "sha2_512_internal": "ddaf35a193617abacc417349ae20413112e6fa4e89a97ea20a9eeee64b55d39a"
    "2192992a274fc1a836ba3c23a3feebbd454d4423643ce80e2a9ac94fa54ca49f",
    "sha3_512_internal": "b751850b1a57168a5693cd924b6b096e08f621827444f70d884f5d0240d2712e"
    "10e116e9192af3c91a7ec57647e3934057340b4cf408d5a56592f8274eec53f0",
}
# RFC 8032, section 7.1, test 2.
KEY = bytes.fromhex("3d4017c3e843895a92b70aa74d1b7ebc9c982ccf2ec4968cc0cd55f12af4660c")
MESSAGE = b"\x72"
SIGNATURE = bytes.fromhex(
    "92a009a9f0d4cab8720e820b5f642540a2b27b5416503f8fb3762223ebdb69da"
    "085ac1e43e15996e458f3613d0f11d8c387b2eaeb4302aeeb00d291612bb0c00"
)
FIELD, GROUP_ORDER = 2**255 - 19, 2**252 + 27742317777372353535851937790883648493
IDENTITY, OFF_CURVE = (1).to_bytes(32, "little"), (2).to_bytes(32, "little")
OF_ORDER_EIGHT = bytes.fromhex("26e8958fc2b227b045c3f489f2ef98f0d5dfac05d3c63339b13802886d53fc05")
# The base point has y = 4/5. Adding the point of order two negates both coordinates.
OF_MIXED_ORDER = (-4 * pow(5, -1, FIELD) % FIELD | 1 << 255).to_bytes(32, "little")

GENERATOR_X = 0x79BE667E_F9DCBBAC_55A06295_CE870B07_029BFCDB_2DCE28D9_59F2815B_16F81798
GENERATOR_Y = 0x483ADA77_26A3C465_5DA4FBFC_0E1108A8_FD17B448_A6855419_9C47D08F_FB10D4B8
RECOVER = "secp256k1::ecdsa_recover_internal"

MEMBERS = [SigningKey(bytes([number]) * 32) for number in range(3)]
MEMBER_KEYS = b"".join(bytes(member.verify_key) for member in MEMBERS)


@pytest.mark.parametrize("name", DIGESTS_OF_ABC)
def test_hashes_give_their_published_digests(ledger, name):
    assert ledger.native("aptos_hash::" + name, b"abc").hex() == DIGESTS_OF_ABC[name]


def test_sip_hash_is_version_2_4_under_a_key_of_zeros(ledger):
    assert ledger.native("aptos_hash::sip_hash", b"") == 0x1E924B9D737700D7


@pytest.mark.parametrize("name", ["sip_hash", *DIGESTS_OF_ABC])
def test_hashing_is_paid_for_by_the_byte(ledger, name):
    ledger.native("aptos_hash::" + name, bytes(100), gas=2)
    with pytest.raises(OutOfGas):
        ledger.native("aptos_hash::" + name, bytes(100_000), gas=2)


@pytest.mark.parametrize(
    ("key", "is_valid"),
    [
        (KEY, True),
        (OF_MIXED_ORDER, True),
        (IDENTITY, False),
        (OF_ORDER_EIGHT, False),
        (OFF_CURVE, False),
        (KEY[1:], False),
    ],
    ids=["plain", "mixed order", "identity", "order eight", "off the curve", "short"],
)
def test_a_key_is_valid_if_it_is_a_point_not_of_small_order(ledger, key, is_valid):
    assert ledger.native("ed25519::public_key_validate_internal", key) is is_valid


def test_ed25519_verification_is_strict(ledger):
    def verify(*arguments):
        return ledger.native("ed25519::signature_verify_strict_internal", *arguments)

    unreduced = (int.from_bytes(SIGNATURE[32:], "little") + GROUP_ORDER).to_bytes(32, "little")
    assert verify(SIGNATURE, KEY, MESSAGE)
    assert not verify(SIGNATURE, KEY, b"\x73")
    assert not verify(SIGNATURE[:32] + unreduced, KEY, MESSAGE)
    assert not verify(IDENTITY + bytes(32), IDENTITY, MESSAGE)  # which the plain equation accepts
    assert not verify(SIGNATURE + MESSAGE, KEY, b"")
    assert not verify(SIGNATURE, b"", MESSAGE)


@pytest.mark.parametrize(
    ("group", "by_first", "by_second"),
    [
        (MEMBER_KEYS + b"\3", True, True),
        (MEMBER_KEYS + b"\4", True, False),
        (MEMBER_KEYS + b"\0", True, False),
        (MEMBER_KEYS, True, False),
        (KEY + IDENTITY + b"\1", False, False),
        (KEY * 33 + b"\1", False, False),
    ],
    ids=["all of three", "four of three", "none", "no threshold", "weak member", "too many"],
)
def test_only_the_second_check_of_a_group_looks_at_its_threshold(ledger, group, by_first, by_second):
    assert ledger.native("multi_ed25519::public_key_validate_internal", group) is by_first
    assert ledger.native("multi_ed25519::public_key_validate_v2_internal", group) is by_second


@pytest.mark.parametrize(
    ("signers", "bitmap", "is_valid"),
    [
        ([0, 2], 0b1010, True),
        ([0, 1, 2], 0b1110, True),
        ([0], 0b1000, False),
        ([0, 2], 0b1100, False),
        ([2, 0], 0b1010, False),
        ([0, 2], 0b1110, False),
        ([0, 1, 2], 0b1101, False),
    ],
)
def test_two_of_three_must_sign_and_be_named_in_the_bitmap(ledger, signers, bitmap, is_valid):
    signed = b"".join(MEMBERS[at].sign(b"hi").signature for at in signers) + (bitmap << 28).to_bytes(4)
    arguments = signed, MEMBER_KEYS + b"\2", b"hi"
    assert ledger.native("multi_ed25519::signature_verify_strict_internal", *arguments) is is_valid


def test_recovery_finds_the_key_that_signed(ledger):
    """With the private key 1 and the nonce 1, r is the generator's x, and s is r plus the digest."""
    digest, signature = (5).to_bytes(32), GENERATOR_X.to_bytes(32) + (GENERATOR_X + 5).to_bytes(32)
    generator = GENERATOR_X.to_bytes(32) + GENERATOR_Y.to_bytes(32)
    assert ledger.native(RECOVER, digest, 0, signature) == (generator, True)
    assert ledger.native(RECOVER, digest, 1, signature)[0] != generator
    assert ledger.native(RECOVER, digest, 0, bytes(64)) == (b"", False)


@pytest.mark.parametrize(
    "arguments",
    [
        (bytes(31), 0, bytes(64)),
        (bytes(32), 4, bytes(64)),
        (bytes(32), 0, bytes(65)),
        (bytes(32), 0, b"\xff" * 64),
    ],
    ids=["digest", "id", "length", "range"],
)
def test_recovery_aborts_on_malformed_input(ledger, arguments):
    assert abort_code(ledger.native, RECOVER, *arguments) == 0x1_0001


def test_a_native_that_is_left_out_fails_by_name(ledger):
    with pytest.raises(Failure, match="0x1::bls12381::validate_pubkey_internal is not implemented"):
        ledger.native("bls12381::validate_pubkey_internal", b"")
