"""How Neo's 20-byte script hashes and the ledger's 32-byte addresses stand for each other.

An address below 2**160 is the script hash with the same number. A wider one, as every key has,
stands for the Hash160 of 0xFF and its bytes, which no contract or working script has. A row under
that hash leads back to the address; nobody can forge one, so it is written when the address is first seen.
"""

from txkiln_vm.addresses import Address, address_bytes
from txkiln_vm.neo.format.builder import emit, emit_push
from txkiln_vm.neo.format.hashes import hash160
from txkiln_vm.neo.format.opcodes import Op
from txkiln_vm.neo.limits import HASH_BYTES
from txkiln_vm.state import StateView, Workspace

LINK_TYPE = "neo:account"
ADDRESS_VERSION = 0x35  # makes an address in Base58 begin with N


def is_narrow(address: Address) -> bool:
    return address.bit_length() <= 8 * HASH_BYTES


def hash_of(address: Address) -> bytes:
    if is_narrow(address):
        return address.to_bytes(HASH_BYTES, "little")
    return hash160(b"\xff" + address_bytes(address))


def address_of(script_hash: bytes) -> Address:
    return int.from_bytes(script_hash, "little")


def link(state: Workspace, address: Address) -> bytes:
    """The address's script hash, which from now on leads back to it."""
    script_hash = hash_of(address)
    key = (address_of(script_hash), LINK_TYPE, b"")
    if not is_narrow(address) and state.get(key) is None:
        state.put(key, address_bytes(address))
    return script_hash


def owner_of(state: StateView, script_hash: bytes) -> Address:
    linked = state.get((address_of(script_hash), LINK_TYPE, b""))
    return int.from_bytes(linked) if linked else address_of(script_hash)


def contract_hash(sender: bytes, checksum: int, name: str) -> bytes:
    """As on Neo, so that a contract has the hash that other contracts were compiled against."""
    return hash160(emit(Op.ABORT) + emit_push(sender) + emit_push(checksum) + emit_push(name.encode()))
