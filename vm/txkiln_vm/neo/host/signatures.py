"""Public keys and signatures. The libraries load on first use: few contracts need them."""

from typing import TYPE_CHECKING

from txkiln_vm.errors import Failure

if TYPE_CHECKING:
    from cryptography.hazmat.primitives.asymmetric.ec import EllipticCurvePublicKey

SIGNATURE_BYTES = 64


def decode_key(data: bytes, koblitz: bool = False) -> "EllipticCurvePublicKey":
    """A point of secp256r1, or of secp256k1."""
    from cryptography.hazmat.primitives.asymmetric import ec

    try:
        return ec.EllipticCurvePublicKey.from_encoded_point(
            ec.SECP256K1() if koblitz else ec.SECP256R1(), data
        )
    except ValueError:
        raise Failure(
            "INVALID_ARGUMENT", f"these {len(data)} bytes are not a public key on the curve"
        ) from None


def compressed(key: "EllipticCurvePublicKey") -> bytes:
    point = key.public_numbers()
    return bytes([2 + point.y % 2]) + point.x.to_bytes(32)


def check_size(data: bytes, size: int, what: str) -> None:
    if len(data) != size:
        raise Failure("INVALID_ARGUMENT", f"{what} has {size} bytes, not {len(data)}")


def verify_digest(key: "EllipticCurvePublicKey", digest: bytes, signature: bytes) -> bool:
    """ECDSA, with a signature of two big-endian halves."""
    from cryptography.exceptions import InvalidSignature
    from cryptography.hazmat.primitives import hashes
    from cryptography.hazmat.primitives.asymmetric import ec, utils

    check_size(signature, SIGNATURE_BYTES, "a signature")
    encoded = utils.encode_dss_signature(int.from_bytes(signature[:32]), int.from_bytes(signature[32:]))
    try:
        key.verify(encoded, digest, ec.ECDSA(utils.Prehashed(hashes.SHA256())))
    except InvalidSignature:
        return False
    return True


def verify_ed25519(public_key: bytes, message: bytes, signature: bytes) -> bool:
    from cryptography.exceptions import InvalidSignature
    from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PublicKey

    check_size(signature, SIGNATURE_BYTES, "a signature")
    check_size(public_key, 32, "an Ed25519 public key")
    try:
        Ed25519PublicKey.from_public_bytes(public_key).verify(signature, message)
    except InvalidSignature:
        return False
    return True


def recover_secp256k1(digest: bytes, signature: bytes) -> bytes | None:
    """From r, s and v, or from the compact form of EIP-2098, which keeps v in the top bit of s."""
    from coincurve import PublicKey

    if len(signature) == SIGNATURE_BYTES:
        signature = (
            signature[:32] + bytes([signature[32] & 0x7F]) + signature[33:] + bytes([signature[32] >> 7])
        )
    if len(signature) != SIGNATURE_BYTES + 1 or len(digest) != 32:
        return None
    recovery = signature[-1] - 27 if signature[-1] >= 27 else signature[-1]
    try:
        return PublicKey.from_signature_and_message(signature[:-1] + bytes([recovery]), digest, None).format()
    except ValueError:
        return None
