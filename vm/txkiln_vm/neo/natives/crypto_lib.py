"""CryptoLib: hashes and signature checks."""

import hashlib
from typing import TYPE_CHECKING

import mmh3

from txkiln_vm.errors import Failure
from txkiln_vm.neo.format import hashes
from txkiln_vm.neo.format.manifest import ParameterType as Type
from txkiln_vm.neo.gas import HASHED_BYTES_IN_A_STEP, STEPS_FOR_A_SIGNATURE
from txkiln_vm.neo.host import signatures
from txkiln_vm.neo.natives.table import Native
from txkiln_vm.neo.values.items import Item, as_bytes, as_integer

if TYPE_CHECKING:
    from txkiln_vm.neo.host.host import Host

_PAIRING_METHODS = ("Serialize", "Deserialize", "Equal", "Add", "Mul", "Pairing")
_SIGNED = {"message": Type.ByteArray, "pubkey": Type.ByteArray, "signature": Type.ByteArray}

CRYPTO_LIB = Native(
    "CryptoLib", -3, absent={"bls12381" + name: "it has no BLS12-381 arithmetic" for name in _PAIRING_METHODS}
)


@CRYPTO_LIB.method("sha256", 1 << 15, Type.ByteArray, data=Type.ByteArray)
def sha256(host: "Host", data: Item) -> bytes:
    return hashlib.sha256(_to_hash(host, data)).digest()


@CRYPTO_LIB.method("ripemd160", 1 << 15, Type.ByteArray, data=Type.ByteArray)
def ripemd160(host: "Host", data: Item) -> bytes:
    return hashes.ripemd160(_to_hash(host, data))


@CRYPTO_LIB.method("keccak256", 1 << 15, Type.ByteArray, data=Type.ByteArray)
def keccak256(host: "Host", data: Item) -> bytes:
    from Crypto.Hash import keccak

    return keccak.new(data=_to_hash(host, data), digest_bits=256).digest()


@CRYPTO_LIB.method("murmur32", 1 << 13, Type.ByteArray, data=Type.ByteArray, seed=Type.Integer)
def murmur32(host: "Host", data: Item, seed_item: Item) -> bytes:
    if not 0 <= (seed := as_integer(seed_item)) < 2**32:
        raise Failure("OUT_OF_RANGE", f"a seed has 32 bits, unlike {seed}")
    return mmh3.hash(_to_hash(host, data), seed, signed=False).to_bytes(4, "little")


# For each of Neo's numbers: whether the curve is secp256k1 and not secp256r1, and the hash.
_SCHEMES = {22: (True, sha256), 23: (False, sha256), 122: (True, keccak256), 123: (False, keccak256)}


@CRYPTO_LIB.method("verifyWithECDsa", 1 << 15, Type.Boolean, **_SIGNED, curveHash=Type.Integer)
def verify_ecdsa(host: "Host", message: Item, public_key: Item, signature: Item, scheme: Item) -> bool:
    if (number := as_integer(scheme)) not in _SCHEMES:
        raise Failure(
            "INVALID_ARGUMENT", f"{number} names no curve and hash: use {', '.join(map(str, _SCHEMES))}"
        )
    host.charge(steps=2 * STEPS_FOR_A_SIGNATURE)
    koblitz, digest = _SCHEMES[number]
    key = signatures.decode_key(as_bytes(public_key), koblitz)
    return signatures.verify_digest(key, digest(host, message), as_bytes(signature))


@CRYPTO_LIB.method("verifyWithEd25519", 1 << 15, Type.Boolean, **_SIGNED)
def verify_ed25519(host: "Host", message: Item, public_key: Item, signature: Item) -> bool:
    host.charge(steps=STEPS_FOR_A_SIGNATURE)
    return signatures.verify_ed25519(as_bytes(public_key), _to_hash(host, message), as_bytes(signature))


@CRYPTO_LIB.method(
    "recoverSecp256K1", 1 << 15, Type.ByteArray, messageHash=Type.ByteArray, signature=Type.ByteArray
)
def recover(host: "Host", digest: Item, signature: Item) -> bytes | None:
    host.charge(steps=STEPS_FOR_A_SIGNATURE)
    return signatures.recover_secp256k1(as_bytes(digest), as_bytes(signature))


def _to_hash(host: "Host", item: Item) -> bytes:
    data = as_bytes(item)
    host.charge(steps=len(data) // HASHED_BYTES_IN_A_STEP)
    return data
