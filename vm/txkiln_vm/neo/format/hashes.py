"""Script hashes: 20 little-endian bytes, which Neo prints in reverse."""

import hashlib

from Crypto.Hash import RIPEMD160


def ripemd160(data: bytes) -> bytes:
    return RIPEMD160.new(data).digest()


def hash160(data: bytes) -> bytes:
    return ripemd160(hashlib.sha256(data).digest())


def hash_text(script_hash: bytes) -> str:
    return "0x" + script_hash[::-1].hex()
