"""The framework's resources that the ledger reads or sets without running any code."""

import functools
import hashlib
from typing import NamedTuple

from txkiln_vm.accounts import MAX_BALANCE
from txkiln_vm.addresses import ADDRESS_BYTES, Address, address_bytes
from txkiln_vm.move.bcs import Reader
from txkiln_vm.state import StateKey, StateView

CLOCK_KEY: StateKey = (1, "0x1::timestamp::CurrentTimeMicroseconds", b"")
CHAIN_ID_KEY: StateKey = (1, "0x1::chain_id::ChainId", b"")
RANDOMNESS_KEY: StateKey = (1, "0x1::randomness::PerBlockRandomness", b"")
_APT_METADATA = 0xA
_FROM_OBJECT_SCHEME = b"\xfc"


class Identity(NamedTuple):
    exists: bool
    authentication_key: bytes
    sequence_number: int


def read_identity(state: StateView, address: Address) -> Identity:
    stored = state.get((address, "0x1::account::Account", b""))
    if stored is None:
        return Identity(False, address_bytes(address), 0)
    reader = Reader(stored)
    return Identity(True, reader.sized(), reader.integer(8))


@functools.lru_cache(maxsize=4096)  # one transfer asks for the same two addresses five times
def derived_address(owner: Address, source: Address) -> Address:
    """Where an owner's object that goes with another one is, such as a primary store."""
    seed = address_bytes(owner) + address_bytes(source) + _FROM_OBJECT_SCHEME
    return int.from_bytes(hashlib.sha3_256(seed).digest())


def read_balance(state: StateView, address: Address) -> int:
    """APT is held as a coin, as a fungible asset in the primary store, or as both."""
    store = derived_address(address, _APT_METADATA)
    places = (
        (address, "0x1::coin::CoinStore<0x1::aptos_coin::AptosCoin>", 0),
        (store, "0x1::fungible_asset::FungibleStore", ADDRESS_BYTES),
        (store, "0x1::fungible_asset::ConcurrentFungibleBalance", 0),
    )
    amounts = ((state.get((owner, type_, b"")) or b"")[start : start + 8] for owner, type_, start in places)
    return min(MAX_BALANCE, sum(int.from_bytes(amount, "little") for amount in amounts))
