"""The accounts that every new dev ledger funds. Anyone can work out their keys."""

import hashlib

from nacl.bindings import crypto_sign_seed_keypair

from txkiln_vm.addresses import Address, address_of_key

DEV_ACCOUNT_COUNT = 5
DEV_BALANCE = 10**15


def dev_private_keys() -> list[bytes]:
    return [hashlib.sha3_256(b"txkiln dev account %d" % index).digest() for index in range(DEV_ACCOUNT_COUNT)]


def dev_accounts() -> dict[Address, bytes]:
    """Each address with its private key."""
    return {address_of_key(crypto_sign_seed_keypair(key)[0]): key for key in dev_private_keys()}
