"""The hash functions of `aptos_hash`."""

import hashlib
from collections.abc import Callable

from Crypto.Hash import RIPEMD160, keccak
from siphash24 import siphash24

from txkiln_vm.move.aptos.natives.metering import consume, pay
from txkiln_vm.move.natives.registry import native
from txkiln_vm.move.runtime.functions import Function
from txkiln_vm.move.runtime.machine import Machine
from txkiln_vm.move.values.layouts import Value


def _declare(name: str, result: str, compute: Callable[[bytes], Value]) -> None:
    price = "hash." + name.removesuffix("_internal")

    @native(f"0x1::aptos_hash::{name}", f"(vector<u8>): {result}", f"aptos_framework.{price}.base")
    def digest(machine: Machine, function: Function, data: bytearray) -> Value:
        pay(machine, price + ".per_byte", len(data))
        hashed = compute(bytes(data))
        consume(machine, function, data)
        return hashed if result == "u64" else bytearray(hashed)


_declare("sip_hash", "u64", lambda data: int.from_bytes(siphash24(data, key=bytes(16)).digest(), "little"))
_declare("keccak256", "vector<u8>", lambda data: keccak.new(data=data, digest_bits=256).digest())
_declare("sha2_512_internal", "vector<u8>", lambda data: hashlib.sha512(data).digest())
_declare("sha3_512_internal", "vector<u8>", lambda data: hashlib.sha3_512(data).digest())
_declare("ripemd160_internal", "vector<u8>", lambda data: RIPEMD160.new(data).digest())
_declare("blake2b_256_internal", "vector<u8>", lambda data: hashlib.blake2b(data, digest_size=32).digest())
