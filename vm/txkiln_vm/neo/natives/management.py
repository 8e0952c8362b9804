"""ContractManagement: deploying, updating, destroying and finding contracts."""

import hashlib
from typing import TYPE_CHECKING

from txkiln_vm.errors import Failure, OutOfGas, excerpt
from txkiln_vm.neo.format import call_flags
from txkiln_vm.neo.format.binary import decode_integer, encode_integer
from txkiln_vm.neo.format.call_flags import READ_STATES
from txkiln_vm.neo.format.hashes import hash_text
from txkiln_vm.neo.format.manifest import ParameterType as Type
from txkiln_vm.neo.gas import (
    MINIMUM_DEPLOYMENT_FEE,
    STEPS_FOR_A_ROW,
    STEPS_FOR_A_SIGNATURE,
    STORAGE_BYTE_PRICE,
)
from txkiln_vm.neo.host.accounts import contract_hash
from txkiln_vm.neo.host.contracts import Contract, StoredContract
from txkiln_vm.neo.host.iterators import REMOVE_PREFIX, RowIterator
from txkiln_vm.neo.host.signatures import decode_key, verify_digest
from txkiln_vm.neo.host.storage_keys import destroyed_key, storage_key
from txkiln_vm.neo.limits import HASH_BYTES, MAX_UPDATES
from txkiln_vm.neo.natives.table import NATIVES, Calling, Native, parameters_of
from txkiln_vm.neo.values.items import Array, Item, as_bytes, as_hash, as_integer, as_text
from txkiln_vm.state import StateKey

if TYPE_CHECKING:
    from txkiln_vm.neo.host.host import Host

MANAGEMENT = Native(
    "ContractManagement",
    -1,
    dict.fromkeys(("Deploy", "Update", "Destroy"), parameters_of({"Hash": Type.Hash160})),
    absent={"setMinimumDeploymentFee": "it has no committee"},
)
_LAST_ID = storage_key(MANAGEMENT.script_hash, b"last id")
_ID_PREFIX = b"id "
_FILES = {"nefFile": Type.ByteArray, "manifest": Type.ByteArray}
_ANY_PARAMETER_COUNT = -1


@MANAGEMENT.method("getMinimumDeploymentFee", 1 << 15, Type.Integer, READ_STATES)
def minimum_fee(host: "Host") -> int:
    return MINIMUM_DEPLOYMENT_FEE


@MANAGEMENT.method("getContract", 1 << 15, Type.Array, READ_STATES, hash=Type.Hash160)
def get_contract(host: "Host", script_hash: Item) -> Array | None:
    contract = host.find_contract(as_hash(script_hash))
    if contract is None:
        return None
    host.charge(steps=len(contract.stored.manifest_file))
    return contract.to_item()


@MANAGEMENT.method("isContract", 1 << 14, Type.Boolean, READ_STATES, hash=Type.Hash160)
def is_contract(host: "Host", script_hash: Item) -> bool:
    return host.find_contract(as_hash(script_hash)) is not None


@MANAGEMENT.method("getContractById", 1 << 15, Type.Array, READ_STATES, id=Type.Integer)
def get_contract_by_id(host: "Host", id_item: Item) -> Array | None:
    if not -(2**31) <= (id_ := as_integer(id_item)) < 2**31:
        raise Failure("OUT_OF_RANGE", f"{id_} cannot be a contract's id")
    natives = (native.script_hash for native in NATIVES.values() if native.id == id_)
    script_hash = next(natives, None) or host.read(_id_key(id_))
    return get_contract(host, script_hash) if script_hash else None


@MANAGEMENT.method("getContractHashes", 1 << 15, Type.InteropInterface, READ_STATES)
def contract_hashes(host: "Host") -> RowIterator:
    return RowIterator(
        host.scan(storage_key(MANAGEMENT.script_hash, _ID_PREFIX)), len(_ID_PREFIX), REMOVE_PREFIX
    )


@MANAGEMENT.method(
    "hasMethod",
    1 << 15,
    Type.Boolean,
    READ_STATES,
    hash=Type.Hash160,
    method=Type.String,
    pcount=Type.Integer,
)
def has_method(host: "Host", script_hash: Item, name: Item, count_item: Item) -> bool:
    contract, count = host.find_contract(as_hash(script_hash)), as_integer(count_item)
    overloads = contract.manifest.overloads(as_text(name)) if contract else []
    return any(count in (_ANY_PARAMETER_COUNT, len(method.parameters)) for method in overloads)


@MANAGEMENT.method("deploy", 0, Type.Array, call_flags.ALL, **_FILES)
@MANAGEMENT.method("deploy", 0, Type.Array, call_flags.ALL, **_FILES, data=Type.Any)
def deploy(host: "Host", nef_item: Item, manifest_item: Item, data: Item = None) -> Calling:
    nef, manifest = as_bytes(nef_item), as_bytes(manifest_item)
    id_ = decode_integer(host.read(_LAST_ID) or b"") + 1
    stored = StoredContract(id_, 0, nef, manifest)
    name = _paid_and_verified(host, stored, len(nef) + len(manifest), MINIMUM_DEPLOYMENT_FEE).manifest.name
    sender = host.signers[0] if host.signers else bytes(HASH_BYTES)
    script_hash = contract_hash(sender, int.from_bytes(nef[-4:], "little"), name)
    if host.find_contract(script_hash):
        raise Failure(
            "CONTRACT_EXISTS",
            f"{excerpt(name)} is published already, at {hash_text(script_hash)}. Call its own update "
            "method, or publish it from another sender",
        )
    if host.read(destroyed_key(script_hash)):
        raise Failure(
            "CONTRACT_DESTROYED", f"{hash_text(script_hash)} was destroyed, and cannot be used again"
        )
    host.write(_LAST_ID, encode_integer(id_))
    host.write(_id_key(id_), script_hash)
    yield from _install(host, script_hash, stored, data)
    return host.cache.contract(script_hash, stored).to_item()


@MANAGEMENT.method("update", 0, Type.Void, call_flags.ALL, **_FILES)
@MANAGEMENT.method("update", 0, Type.Void, call_flags.ALL, **_FILES, data=Type.Any)
def update(host: "Host", nef_item: Item, manifest_item: Item, data: Item = None) -> Calling:
    """A contract updates only itself. Null keeps a file as it is."""
    if (old := _calling_contract(host)) is None:
        raise Failure("CONTRACT_NOT_FOUND", "only a published contract can call update, and only for itself")
    if nef_item is None and manifest_item is None:
        raise Failure("INVALID_ARGUMENT", "an update needs a NEF or a manifest")
    if old.stored.update_counter == MAX_UPDATES:
        raise Failure("TOO_MANY_UPDATES", f"a contract can be updated {MAX_UPDATES} times")
    nef = old.stored.nef_file if nef_item is None else as_bytes(nef_item)
    manifest = old.stored.manifest_file if manifest_item is None else as_bytes(manifest_item)
    stored = StoredContract(old.stored.id, old.stored.update_counter + 1, nef, manifest)
    billed_bytes = sum(len(as_bytes(item)) for item in (nef_item, manifest_item) if item is not None)
    if (name := _paid_and_verified(host, stored, billed_bytes, 0).manifest.name) != old.manifest.name:
        raise Failure(
            "INVALID_MANIFEST", f"an update cannot rename {excerpt(old.manifest.name)} to {excerpt(name)}"
        )
    return (yield from _install(host, old.script_hash, stored, data))


@MANAGEMENT.method("destroy", 1 << 15, Type.Void, call_flags.STATES | call_flags.ALLOW_NOTIFY)
def destroy(host: "Host") -> None:
    if (contract := _calling_contract(host)) is None:
        return
    script_hash = contract.script_hash
    for key, value in host.scan(storage_key(script_hash, b"")):
        host.charge(steps=STEPS_FOR_A_ROW + len(value) // STEPS_FOR_A_ROW)
        host.write(storage_key(script_hash, key), None)
    host.store_contract(script_hash, None)
    host.write(_id_key(contract.stored.id), None)
    host.write(destroyed_key(script_hash), b"\1")
    host.notify("Destroy", Array([script_hash]))


def _paid_and_verified(host: "Host", stored: StoredContract, billed_bytes: int, minimum: int) -> Contract:
    """The contract has no hash yet. Files that cannot be paid for are still told what is wrong with them."""
    fee = max(minimum, billed_bytes * STORAGE_BYTE_PRICE)
    if fee <= host.gas:
        host.charge(fee)
        return host.verified(b"", stored)
    host.verified(b"", stored)
    error = OutOfGas()
    error.message = f"storing {billed_bytes} bytes of code costs {fee} gas, and {host.gas} is left"
    host.gas = 0
    raise error


def _install(host: "Host", script_hash: bytes, stored: StoredContract, data: Item) -> Calling:
    manifest, is_update = host.cache.contract(script_hash, stored).manifest, stored.update_counter > 0
    for group in manifest.groups:
        host.charge(steps=STEPS_FOR_A_SIGNATURE)
        if not verify_digest(
            decode_key(group.public_key), hashlib.sha256(script_hash).digest(), group.signature
        ):
            raise Failure(
                "INVALID_MANIFEST",
                f"the group {group.public_key.hex()} has not signed {hash_text(script_hash)}",
            )
    host.store_contract(script_hash, stored)
    if ("_deploy", 2) in manifest.methods:
        yield script_hash, "_deploy", [data, is_update]
    host.notify("Update" if is_update else "Deploy", Array([script_hash]))
    return None


def _calling_contract(host: "Host") -> Contract | None:
    caller = host.invocation.caller
    return host.find_contract(caller.script_hash) if caller else None


def _id_key(id_: int) -> StateKey:
    return storage_key(MANAGEMENT.script_hash, _ID_PREFIX + id_.to_bytes(4, signed=True))
