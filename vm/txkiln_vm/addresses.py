"""Addresses: 32 bytes, held as integers. `hex(address)` is the canonical text."""

import hashlib
import re
from typing import TypeAlias

from txkiln_vm.errors import Rejection, excerpt

Address: TypeAlias = int

ADDRESS_BYTES = 32
_ADDRESS = re.compile(r"@?(?:0[xX])?([0-9a-fA-F]{1,64})")


def parse_address(text: str) -> Address:
    """Read an address as people write it: short or long, in either case, with or without 0x."""
    if match := _ADDRESS.fullmatch(text.strip()):
        return int(match[1], 16)
    raise Rejection("INVALID_ADDRESS", f"{excerpt(text)} is not an address: expected 1 to 64 hex digits")


def address_bytes(address: Address) -> bytes:
    return address.to_bytes(ADDRESS_BYTES)


def address_of_key(public_key: bytes) -> Address:
    """The address that an Ed25519 public key controls, as on Aptos."""
    return int.from_bytes(hashlib.sha3_256(public_key + b"\0").digest())
