"""Calls and transactions that come as JSON, turned into the BCS that they stand for."""

from txkiln.aptos.api.errors import api_error, invalid_input
from txkiln.aptos.api.fields import Fields
from txkiln.aptos.api.move_state import MoveState
from txkiln.aptos.api.signature_json import read_authenticator
from txkiln.aptos.payloads import MULTISIG_KIND, ORDERLESS_KIND, encode_call, encode_script, unsupported
from txkiln.aptos.signed import AptosTransaction, RawTransaction, decode_transaction
from txkiln_vm.errors import Failure, Rejection
from txkiln_vm.transactions import Argument, Call, Encoding, Script, Target

MAX_CHAIN_ID = 255


def read_call(state: MoveState, fields: Fields) -> Call:
    target = Target.parse(fields["function"].text())
    if not (target.module and str(target).isascii()):
        raise fields["function"].error("ADDRESS::MODULE::FUNCTION")
    call = Call(target, (), _types(fields))
    encoded = _encode_arguments(state, call, fields)
    return Call(target, tuple(Argument(Encoding.RAW, data) for _, data in encoded), call.type_arguments)


def read_raw_transaction(state: MoveState, fields: Fields, chain_id: int) -> RawTransaction:
    if chain_id > MAX_CHAIN_ID:
        raise invalid_input(
            f"this is chain {chain_id}, and an Aptos transaction names one up to {MAX_CHAIN_ID}"
        )
    if fields["replay_protection_nonce"].is_given:
        raise unsupported(ORDERLESS_KIND)
    readers = {"entry_function_payload": _call, "script_payload": _script, "multisig_payload": _multisig}
    return RawTransaction(
        fields["sender"].address(),
        fields["sequence_number"].number(),
        fields["payload"]["type"].choice(readers)(state, fields["payload"]),
        fields["max_gas_amount"].number(),
        fields["gas_unit_price"].number(),
        fields["expiration_timestamp_secs"].number(),
        chain_id,
    )


def read_transaction(state: MoveState, chain_id: int, fields: Fields) -> AptosTransaction:
    raw = read_raw_transaction(state, fields, chain_id)
    return decode_transaction(raw.encode() + read_authenticator(fields["signature"]).encode())


def _call(state: MoveState, fields: Fields) -> bytes:
    call = read_call(state, fields)
    return encode_call(call.target, call.type_arguments, [argument.data for argument in call.arguments])


def _script(state: MoveState, fields: Fields) -> bytes:
    script = Script("move", fields["code"]["bytecode"].data(), (), _types(fields))
    return encode_script(script.code, script.type_arguments, _encode_arguments(state, script, fields))


def _multisig(_state: MoveState, _fields: Fields) -> bytes:
    raise unsupported(MULTISIG_KIND)


def _types(fields: Fields) -> tuple[str, ...]:
    return tuple(fields["type_arguments"].each(Fields.text))


def _encode_arguments(state: MoveState, payload: Call | Script, fields: Fields) -> list[tuple[str, bytes]]:
    try:
        return state.encode_arguments(payload, fields["arguments"].items())
    except (Rejection, Failure) as error:  # to Aptos this is bad input, not yet a transaction
        raise api_error(error) from None
