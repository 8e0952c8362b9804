"""Signatures over the transaction, and the accounts that keys of secp256r1 control."""

import hashlib
from typing import TYPE_CHECKING

from txkiln_vm.errors import Failure
from txkiln_vm.neo.format.builder import emit_push, emit_syscall
from txkiln_vm.neo.format.hashes import hash160
from txkiln_vm.neo.gas import FEE_FACTOR, SIGNATURE_PRICE, STEPS_FOR_A_SIGNATURE
from txkiln_vm.neo.host.signatures import SIGNATURE_BYTES, check_size, compressed, decode_key, verify_digest
from txkiln_vm.neo.syscalls.table import syscall
from txkiln_vm.neo.values.items import Array, Item, as_bytes, as_integer

if TYPE_CHECKING:
    from txkiln_vm.neo.host.host import Host

_MAX_KEYS = 1024


@syscall("System.Crypto.CheckSig", SIGNATURE_PRICE)
def check_signature(host: "Host", public_key: Item, signature: Item) -> bool:
    """As on Neo, what is signed is the network's number and then the transaction's hash."""
    host.charge(steps=STEPS_FOR_A_SIGNATURE)
    message = host.session.block.chain_id.to_bytes(4, "little") + host.session.transaction.hash[::-1]
    return verify_digest(
        decode_key(as_bytes(public_key)), hashlib.sha256(message).digest(), as_bytes(signature)
    )


@syscall("System.Crypto.CheckMultisig", 0)
def check_signatures(host: "Host") -> bool:
    """Each signature needs a key of its own, and both lists are in one order."""
    keys, signatures = _pop_list(host), _pop_list(host)
    _check_threshold(host, len(signatures), len(keys))
    for signature in signatures:
        check_size(signature, SIGNATURE_BYTES, "a signature")
    unused = iter(keys)
    return all(any(check_signature(host, key, signature) for key in unused) for signature in signatures)


@syscall("System.Contract.CreateStandardAccount", SIGNATURE_PRICE)
def standard_account(host: "Host", public_key: Item) -> bytes:
    return hash160(
        emit_push(_canonical_key(host, as_bytes(public_key))) + emit_syscall("System.Crypto.CheckSig")
    )


@syscall("System.Contract.CreateMultisigAccount", 0)
def shared_account(host: "Host", threshold_item: Item) -> bytes:
    threshold, keys = as_integer(threshold_item), _pop_list(host)
    _check_threshold(host, threshold, len(keys))
    ordered = sorted((_canonical_key(host, key) for key in keys), key=lambda key: (key[1:], key))
    operands: list[Item] = [threshold, *ordered, len(keys)]
    return hash160(b"".join(map(emit_push, operands)) + emit_syscall("System.Crypto.CheckMultisig"))


def _canonical_key(host: "Host", data: bytes) -> bytes:
    host.charge(steps=STEPS_FOR_A_SIGNATURE)
    return compressed(decode_key(data))


def _check_threshold(host: "Host", threshold: int, key_count: int) -> None:
    host.charge(SIGNATURE_PRICE * FEE_FACTOR * key_count)
    if not 1 <= threshold <= key_count <= _MAX_KEYS:
        raise Failure("INVALID_ARGUMENT", f"{key_count} keys cannot give {threshold} signatures")


def _pop_list(host: "Host") -> list[bytes]:
    """An array, or a count above that many items."""
    host.require(1)
    if isinstance(first := host.pop(), Array):
        return list(map(as_bytes, first.items))
    host.require(count := as_integer(first))
    return [as_bytes(host.pop()) for _ in range(count)]
