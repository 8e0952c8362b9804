"""One account's keys and signatures, which Aptos calls an account authenticator."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from typing import NamedTuple

from txkiln.aptos.payloads import unsupported
from txkiln.ledger import signatures as ed25519
from txkiln_vm.move import bcs
from txkiln_vm.transactions import Credential

MAX_KEYS = 32
MULTI_ED25519_BITMAP_BYTES = 4
_SIGNATURE_BYTES = 64  # on either curve
_ABSTRACTION = 5
_REFUSED_KEYS = {2: "a secp256r1 (WebAuthn) key", 3: "a keyless key", 4: "a federated keyless key"}
_REFUSED_SIGNATURES = {2: "a WebAuthn signature", 3: "a keyless signature"}


class Scheme(IntEnum):
    """Both the authenticator's tag and the last byte of what its authentication key hashes."""

    ED25519 = 0
    MULTI_ED25519 = 1
    SINGLE_KEY = 2
    MULTI_KEY = 3
    NO_ACCOUNT = 4  # a simulation's


class Curve(IntEnum):
    ED25519 = 0
    SECP256K1_ECDSA = 1


_KEY_BYTES = {Curve.ED25519: ed25519.PUBLIC_KEY_BYTES, Curve.SECP256K1_ECDSA: 65}


class OnCurve(NamedTuple):
    """A public key or a signature."""

    curve: Curve
    data: bytes

    def encode(self) -> bytes:
        return bytes([self.curve]) + bcs.sized(self.data)


@dataclass(frozen=True, slots=True)
class Proof:
    scheme: Scheme
    keys: Sequence[OnCurve] = ()
    signatures: Mapping[int, OnCurve] = field(default_factory=dict)  # by their keys' positions, rising
    threshold: int = 1

    def credential(self) -> Credential:
        identity = self._identity()
        return Credential(
            identity, int.from_bytes(hashlib.sha3_256(identity + bytes([self.scheme])).digest())
        )

    def signed_pairs(self) -> list[tuple[OnCurve, OnCurve]]:
        return [(self.keys[position], signature) for position, signature in self.signatures.items()]

    def bitmap(self, size_bytes: int) -> bytes:
        """The first key has the highest bit of the first byte."""
        return sum(1 << 8 * size_bytes - 1 - position for position in self.signatures).to_bytes(size_bytes)

    def encode(self) -> bytes:
        signatures, head = self.signatures.values(), bytes([self.scheme])
        if self.scheme in (Scheme.ED25519, Scheme.MULTI_ED25519):
            joined = b"".join(each.data for each in signatures)
            if self.scheme is Scheme.MULTI_ED25519:
                joined += self.bitmap(MULTI_ED25519_BITMAP_BYTES)
            return head + bcs.sized(self._identity()) + bcs.sized(joined)
        if self.scheme is Scheme.MULTI_KEY:
            bitmap = bcs.sized(self.bitmap((len(self.keys) + 7) // 8))
            return head + self._identity() + bcs.sequence(map(OnCurve.encode, signatures)) + bitmap
        return head + self._identity() + b"".join(map(OnCurve.encode, signatures))

    def _identity(self) -> bytes:
        if self.scheme is Scheme.MULTI_KEY:
            return bcs.sequence(map(OnCurve.encode, self.keys)) + bytes([self.threshold])
        if self.scheme is Scheme.MULTI_ED25519:
            return b"".join(key.data for key in self.keys) + bytes([self.threshold])
        return b"".join(key.data if self.scheme is Scheme.ED25519 else key.encode() for key in self.keys)


def is_signed(key: OnCurve, signature: OnCurve, message: bytes) -> bool:
    if key.curve is not signature.curve:
        return False
    if key.curve is Curve.ED25519:
        return ed25519.is_valid(key.data, signature.data, message)
    # Imported here, as few ledgers need it. Like Aptos, the library takes only the lower of s and -s.
    from coincurve import PublicKey, ecdsa

    try:
        encoded = ecdsa.cdata_to_der(ecdsa.deserialize_compact(signature.data))
        return PublicKey(key.data).verify(encoded, hashlib.sha3_256(message).digest(), hasher=None)
    except ValueError:
        return False


def read_proof(reader: bcs.Reader) -> Proof:
    tag = reader.uleb(_ABSTRACTION)
    if tag == _ABSTRACTION:
        raise unsupported("an account abstraction authenticator")
    match scheme := Scheme(tag):
        case Scheme.ED25519:
            return Proof(scheme, [_key(reader, Curve.ED25519)], {0: _signature(reader, Curve.ED25519)})
        case Scheme.MULTI_ED25519:
            return _read_multi_ed25519(reader.sized(), reader.sized())
        case Scheme.SINGLE_KEY:
            return Proof(scheme, [_any_key(reader)], {0: _any_signature(reader)})
        case Scheme.MULTI_KEY:
            keys, threshold = reader.sequence(lambda: _any_key(reader), MAX_KEYS), reader.byte()
            signatures = reader.sequence(lambda: _any_signature(reader), MAX_KEYS)
            return read_group(scheme, keys, threshold, signatures, reader.sized(MAX_KEYS))
    return Proof(scheme)


def _read_multi_ed25519(group: bytes, signed: bytes) -> Proof:
    """The keys end in the threshold, and the signatures in the bitmap."""
    keys, threshold = _split(group, ed25519.PUBLIC_KEY_BYTES, 1, "key")
    signatures, bitmap = _split(signed, _SIGNATURE_BYTES, MULTI_ED25519_BITMAP_BYTES, "signature")
    return read_group(Scheme.MULTI_ED25519, keys, threshold[0], signatures, bitmap)


def _split(data: bytes, size: int, tail: int, what: str) -> tuple[list[OnCurve], bytes]:
    count, rest = divmod(len(data), size)
    if rest != tail or count > MAX_KEYS:
        raise bcs.DecodeError(f"a multi-Ed25519 {what} cannot have {len(data)} bytes")
    return [OnCurve(Curve.ED25519, data[at * size : (at + 1) * size]) for at in range(count)], data[-tail:]


def read_group(
    scheme: Scheme, keys: list[OnCurve], threshold: int, signatures: list[OnCurve], bitmap: bytes
) -> Proof:
    positions = [at for at in range(8 * len(bitmap)) if bitmap[at // 8] & 0x80 >> at % 8]
    if not 0 < threshold <= len(keys):
        raise bcs.DecodeError(f"a group of {len(keys)} keys cannot have a threshold of {threshold}")
    if len(positions) != len(signatures) or max(positions, default=0) >= len(keys):
        raise bcs.DecodeError(
            f"the bitmap 0x{bitmap.hex()} does not pick {len(signatures)} signers among {len(keys)} keys"
        )
    return Proof(scheme, keys, dict(zip(positions, signatures, strict=True)), threshold)


def _any_key(reader: bcs.Reader) -> OnCurve:
    return _key(reader, _curve(reader, _REFUSED_KEYS))


def _any_signature(reader: bcs.Reader) -> OnCurve:
    return _signature(reader, _curve(reader, _REFUSED_SIGNATURES))


def _curve(reader: bcs.Reader, refused: Mapping[int, str]) -> Curve:
    tag = reader.uleb(max(refused))
    if tag in refused:
        raise unsupported(refused[tag])
    return Curve(tag)


def _key(reader: bcs.Reader, curve: Curve) -> OnCurve:
    return OnCurve(curve, _exactly(reader, _KEY_BYTES[curve], f"{curve.name.lower()} key"))


def _signature(reader: bcs.Reader, curve: Curve) -> OnCurve:
    return OnCurve(curve, _exactly(reader, _SIGNATURE_BYTES, f"{curve.name.lower()} signature"))


def _exactly(reader: bcs.Reader, size: int, what: str) -> bytes:
    data = reader.sized()
    if len(data) != size:
        raise bcs.DecodeError(f"its {what} has {len(data)} bytes, not {size}")
    return data
