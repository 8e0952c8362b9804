"""Ledger entries in the shapes of Aptos's transactions."""

import hashlib
from collections.abc import Iterator

from txkiln.aptos.api.move_state import MoveState, hex_text, is_move_type
from txkiln.aptos.api.signature_json import authenticator_json
from txkiln.aptos.api.vm_status import vm_status
from txkiln.aptos.envelope import transaction_of
from txkiln.aptos.signed import AptosTransaction, decode_transaction, salt
from txkiln.ledger.envelopes import open_envelope
from txkiln.ledger.records import Record
from txkiln_vm.addresses import Address, address_bytes
from txkiln_vm.errors import Rejection
from txkiln_vm.move import bcs
from txkiln_vm.move.keys import CODE_TYPE, TABLE_TYPE
from txkiln_vm.move.type_tags import encode_module_id, encode_type_tag, parse_type
from txkiln_vm.move.types import ModuleId
from txkiln_vm.outcome import Json, Outcome
from txkiln_vm.state import StateKey
from txkiln_vm.transactions import Call, Payload, Script, Transaction, Transfer

_NO_HASH = bytes(32)  # for the roots of Merkle trees, which txkiln does not keep
_STATE_KEY = salt("StateKey")


def committed_json(state: MoveState, record: Record) -> Json:
    """`state` may be a later one, since an upgrade keeps every type and entry function."""
    outcome, request = record.outcome, record.request
    shows_code = outcome.failure is not None or any(key[1] == CODE_TYPE for key in outcome.writes)
    is_newer = record.version > state.reader.version
    then = MoveState(state.reader.at(record.version)) if shows_code or is_newer else state
    effects = _effects(then, record, vm_status(outcome.failure, then))
    if request.HasField("genesis"):
        write_set = {"type": "direct_write_set", "changes": effects["changes"], "events": effects["events"]}
        payload: Json = {"type": "write_set_payload", "write_set": write_set}
        return {"type": "genesis_transaction", **effects, "payload": payload}
    if not request.HasField("transaction"):  # a dev control
        return {"type": "state_checkpoint_transaction", **effects}
    if request.transaction.aptos:
        sent = pending_json(then, decode_transaction(request.transaction.aptos))
    else:
        transaction = open_envelope(request.transaction).transaction
        sent = _request(then, transaction, outcome.engine)
        sent["max_gas_amount"] = str(transaction.max_gas or outcome.gas_limit)
    return {"type": "user_transaction", **effects, **sent}


def simulated_json(
    state: MoveState, signed: AptosTransaction, record: Record, refusal: Rejection | None
) -> Json:
    after = MoveState(state.reader.at(record.version, record.outcome.writes))
    status = vm_status(refusal or record.outcome.failure, after, with_cause=True)
    effects = _effects(after, record, status) | {"success": not (refusal or record.outcome.failure)}
    return effects | pending_json(after, signed)


def pending_json(state: MoveState, signed: AptosTransaction) -> dict[str, Json]:
    request = _request(state, transaction_of(signed), "move")
    return request | {"signature": authenticator_json(signed.authenticator)}


def _request(state: MoveState, transaction: Transaction, engine: str) -> dict[str, Json]:
    return {
        "hash": hex_text(transaction.hash),
        "sender": hex(transaction.sender),
        "sequence_number": str(transaction.sequence_number),
        "max_gas_amount": str(transaction.max_gas),
        "gas_unit_price": str(transaction.gas_price),
        "expiration_timestamp_secs": str(transaction.expiry_seconds or 2**64 - 1),
        "payload": _payload(state, transaction.payload, engine),
    }


def _payload(state: MoveState, payload: Payload, engine: str) -> Json:
    if isinstance(payload, Transfer):
        return {
            "type": "entry_function_payload",
            "function": "0x1::aptos_account::transfer",
            "type_arguments": [],
            "arguments": [hex(payload.recipient), str(payload.amount)],
        }
    if not isinstance(payload, Call | Script):
        return {"type": "module_bundle_payload"}
    arguments = state.reader.executor.engine(engine).arguments_to_json(state.reader.state, payload)
    given = {"type_arguments": list(payload.type_arguments), "arguments": arguments}
    if isinstance(payload, Call):
        return {"type": "entry_function_payload", "function": str(payload.target), **given}
    return {"type": "script_payload", "code": {"bytecode": hex_text(payload.code)}, **given}


def _effects(state: MoveState, record: Record, status: str) -> dict[str, Json]:
    outcome, chain_hash = record.outcome, hex_text(record.chain_hash or _NO_HASH)
    return {
        "version": str(record.version),
        "hash": hex_text(record.hash),
        "state_change_hash": hex_text(_NO_HASH),
        "event_root_hash": hex_text(_NO_HASH),
        "state_checkpoint_hash": chain_hash,
        "gas_used": str(outcome.gas_used),
        "success": outcome.failure is None,
        "vm_status": status,
        "accumulator_root_hash": chain_hash,
        "changes": list(_changes(state, outcome)),
        "events": [state.event_json(event) for event in outcome.events if is_move_type(event.type)],
        "timestamp": str(record.timestamp_microseconds),
    }


def _changes(state: MoveState, outcome: Outcome) -> Iterator[Json]:
    """What Move wrote. The ledger's own rows and those of other engines have no shape in this API."""
    for key, value in sorted(outcome.writes.items()):
        address, type_, item = key
        if type_ == TABLE_TYPE:
            yield _table_change(key, value)
        elif type_ == CODE_TYPE and value:
            id_ = ModuleId(address, item.decode())
            place = _place(address, b"\0" + encode_module_id(id_))
            yield {"type": "write_module", **place, "data": state.module_json(id_, value)}
        elif is_move_type(type_):
            place = _place(address, b"\1" + encode_type_tag(parse_type(type_))[1:])
            if value is None:
                yield {"type": "delete_resource", **place, "resource": type_}
            else:
                yield {"type": "write_resource", **place, "data": state.resource_json(type_, value)}


def _table_change(key: StateKey, value: bytes | None) -> Json:
    handle, item = address_bytes(key[0]), key[2]
    place = {
        "state_key_hash": _key_hash(b"\1" + handle + item),
        "handle": hex_text(handle),
        "key": hex_text(item),
    }
    if value is None:
        return {"type": "delete_table_item", **place}
    return {"type": "write_table_item", **place, "value": hex_text(value)}


def _place(address: Address, path: bytes) -> dict[str, Json]:
    return {
        "address": hex(address),
        "state_key_hash": _key_hash(b"\0" + address_bytes(address) + bcs.sized(path)),
    }


def _key_hash(encoded: bytes) -> str:
    return hex_text(hashlib.sha3_256(_STATE_KEY + encoded).digest())
