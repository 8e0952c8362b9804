"""Ed25519 and multi-Ed25519 on libsodium, and ECDSA key recovery on libsecp256k1."""

from coincurve import PublicKey
from nacl.bindings import crypto_core_ed25519_add, crypto_sign_open
from nacl.exceptions import CryptoError

from txkiln_vm.errors import Abort
from txkiln_vm.move.aptos.natives.metering import consume, new_bytes, pay
from txkiln_vm.move.natives.registry import native
from txkiln_vm.move.runtime.functions import Function
from txkiln_vm.move.runtime.machine import Machine

_KEY_BYTES, _SIGNATURE_BYTES, _BITMAP_BYTES, _MAX_KEYS = 32, 64, 4, 32
_IDENTITY = (1).to_bytes(_KEY_BYTES, "little")
_VALIDATE, _VERIFY = "(vector<u8>): bool", "(vector<u8>, vector<u8>, vector<u8>): bool"
_PRICE = "aptos_framework.signature.base"
_SECP256K1_ORDER = 0xFFFFFFFF_FFFFFFFF_FFFFFFFF_FFFFFFFE_BAAEDCE6_AF48A03B_BFD25E8C_D0364141
_MALFORMED = 0x1_0001


def _chunks(data: bytes | bytearray, size: int) -> list[bytes]:
    return [bytes(data[start : start + size]) for start in range(0, len(data) - size + 1, size)]


def _doubled(point: bytes) -> bytes | None:
    """None if the bytes are no point of the curve."""
    try:
        return crypto_core_ed25519_add(point, point)
    except CryptoError:
        return None


def _is_sound_key(machine: Machine, key: bytes) -> bool:
    """On the curve, and not of small order. libsodium's own test would refuse a mixed order too."""
    pay(machine, "signature.per_pubkey_deserialize")
    pay(machine, "signature.per_pubkey_small_order_check")
    point: bytes | None = key
    for _ in range(3):
        point = point and _doubled(point)
    return point not in (None, _IDENTITY)


def _is_signed(machine: Machine, signature: bytes, key: bytes, message: bytearray) -> bool:
    pay(machine, "signature.per_sig_strict_verify")
    pay(machine, "signature.per_msg_byte_hashing", len(message))
    try:
        crypto_sign_open(signature + message, key)
    except CryptoError:
        return False
    return True


@native("0x1::ed25519::public_key_validate_internal", _VALIDATE, _PRICE)
def validate_key(machine: Machine, function: Function, key: bytearray) -> bool:
    is_valid = len(key) == _KEY_BYTES and _is_sound_key(machine, bytes(key))
    consume(machine, function, key)
    return is_valid


@native("0x1::ed25519::signature_verify_strict_internal", _VERIFY, _PRICE)
def verify(
    machine: Machine, function: Function, signature: bytearray, key: bytearray, message: bytearray
) -> bool:
    fits = (len(signature), len(key)) == (_SIGNATURE_BYTES, _KEY_BYTES)
    is_valid = fits and _is_signed(machine, bytes(signature), bytes(key), message)
    consume(machine, function, signature, key, message)
    return is_valid


def _threshold(group: bytearray) -> int:
    """A group is its keys, then how many of them must sign. 0 if these bytes are no group."""
    count, rest = divmod(len(group), _KEY_BYTES)
    return group[-1] if rest == 1 and group[-1] <= count <= _MAX_KEYS else 0


@native("0x1::multi_ed25519::public_key_validate_internal", _VALIDATE, _PRICE)
@native("0x1::multi_ed25519::public_key_validate_v2_internal", _VALIDATE, _PRICE)
def validate_group(machine: Machine, function: Function, group: bytearray) -> bool:
    """The first version does not look at the threshold."""
    fits = _threshold(group) > 0 if "v2" in function.name else len(group) // _KEY_BYTES <= _MAX_KEYS
    is_valid = fits and all(_is_sound_key(machine, key) for key in _chunks(group, _KEY_BYTES))
    consume(machine, function, group)
    return is_valid


@native("0x1::multi_ed25519::signature_verify_strict_internal", _VERIFY, _PRICE)
def verify_group(
    machine: Machine, function: Function, signed: bytearray, group: bytearray, message: bytearray
) -> bool:
    is_valid = _is_signed_by_group(machine, signed, group, message)
    consume(machine, function, signed, group, message)
    return is_valid


def _is_signed_by_group(machine: Machine, signed: bytearray, group: bytearray, message: bytearray) -> bool:
    """The signatures end in a bitmap of whose they are, with the first key's bit highest."""
    threshold, (count, rest) = _threshold(group), divmod(len(signed), _SIGNATURE_BYTES)
    bitmap = int.from_bytes(signed[-_BITMAP_BYTES:])
    if rest != _BITMAP_BYTES or not 0 < threshold <= count == bitmap.bit_count():
        return False
    keys = _chunks(group, _KEY_BYTES)
    pay(machine, "signature.per_pubkey_deserialize", len(keys))
    signers = [key for at, key in enumerate(keys) if bitmap >> _MAX_KEYS - 1 - at & 1]
    if len(signers) < count or not all(map(_doubled, keys)):
        return False
    pairs = zip(_chunks(signed, _SIGNATURE_BYTES), signers, strict=True)
    return all(_is_signed(machine, signature, key, message) for signature, key in pairs)


@native(
    "0x1::secp256k1::ecdsa_recover_internal",
    "(vector<u8>, u8, vector<u8>): vector<u8>, bool",
    "aptos_framework.secp256k1.ecdsa_recover",
)
def recover(
    machine: Machine, function: Function, digest: bytearray, recovery_id: int, signature: bytearray
) -> tuple[bytearray, bool]:
    if len(digest) != 32 or recovery_id > 3 or len(signature) != _SIGNATURE_BYTES:
        raise Abort(_MALFORMED)
    if max(map(int.from_bytes, _chunks(signature, 32))) >= _SECP256K1_ORDER:
        raise Abort(_MALFORMED)
    try:
        found = PublicKey.from_signature_and_message(
            bytes([*signature, recovery_id]), bytes(digest), hasher=None
        )
        key = found.format(compressed=False)[1:]
    except ValueError:
        key = b""
    consume(machine, function, digest, recovery_id, signature)
    return new_bytes(machine, key), bool(key)
