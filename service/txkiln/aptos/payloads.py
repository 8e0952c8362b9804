"""What an Aptos transaction asks for, in BCS."""

from collections.abc import Sequence

from txkiln.ledger.envelopes import MAX_ARGUMENTS
from txkiln_vm.errors import Rejection
from txkiln_vm.move import bcs
from txkiln_vm.move.type_tags import (
    encode_module_id,
    encode_type_tag,
    parse_type,
    read_identifier,
    read_module_id,
    read_type_tag,
)
from txkiln_vm.move.types import ModuleId
from txkiln_vm.transactions import Argument, Call, Encoding, Script, Target

_SCRIPT, _MODULE_BUNDLE, _ENTRY_FUNCTION, _MULTISIG, _VERSIONED, _ENCRYPTED = range(6)
MULTISIG_KIND = "the payload of a multisig account"
ORDERLESS_KIND = "a replay protection nonce (an orderless transaction): use a sequence number"
_REFUSED = {_MODULE_BUNDLE: "a module bundle", _MULTISIG: MULTISIG_KIND, _ENCRYPTED: "an encrypted payload"}
# A script's argument is a tag and then a value. In the order of their tags, with their sizes:
_BYTES, _SERIALIZED = "vector<u8>", "any type"
_SCRIPT_ARGUMENTS = {
    "u8": 1,
    "u64": 8,
    "u128": 16,
    "address": 32,
    _BYTES: 0,
    "bool": 1,
    "u16": 2,
    "u32": 4,
    "u256": 32,
    _SERIALIZED: 0,
    "i8": 1,
    "i16": 2,
    "i32": 4,
    "i64": 8,
    "i128": 16,
    "i256": 32,
}
_SCRIPT_TAGS = list(_SCRIPT_ARGUMENTS)


def unsupported(kind: str) -> Rejection:
    return Rejection("FEATURE_UNDER_GATING", f"txkiln does not take a transaction with {kind}")


def read_payload(reader: bcs.Reader) -> Call | Script:
    tag = reader.uleb(_ENCRYPTED)
    if tag in _REFUSED:
        raise unsupported(_REFUSED[tag])
    if tag == _VERSIONED:
        return _read_versioned(reader)
    return _read_script(reader) if tag == _SCRIPT else read_call(reader)


def read_call(reader: bcs.Reader) -> Call:
    """An entry function or a view function."""
    target = Target(*read_module_id(reader), read_identifier(reader))
    types = _read_types(reader)
    return Call(target, _raw(reader.sequence(reader.sized, MAX_ARGUMENTS)), types)


def encode_call(target: Target, types: Sequence[str], arguments: Sequence[bytes]) -> bytes:
    name = encode_module_id(ModuleId(target.address, target.module)) + bcs.sized(target.function)
    return bytes([_ENTRY_FUNCTION]) + name + _encode_types(types) + bcs.sequence(map(bcs.sized, arguments))


def encode_script(code: bytes, types: Sequence[str], arguments: Sequence[tuple[str, bytes]]) -> bytes:
    """An argument is its type's name and its BCS."""
    tagged = (
        bytes([_SCRIPT_TAGS.index(type_)]) + data
        if type_ in _SCRIPT_ARGUMENTS
        else bytes([_SCRIPT_TAGS.index(_SERIALIZED)]) + bcs.sized(data)
        for type_, data in arguments
    )
    return bytes([_SCRIPT]) + bcs.sized(code) + _encode_types(types) + bcs.sequence(tagged)


def _read_versioned(reader: bcs.Reader) -> Call | Script:
    """Version 1 is a script, an entry function or nothing, and then two optional extras."""
    reader.uleb(0)
    kind = reader.uleb(2)
    payload = (_read_script, read_call)[kind](reader) if kind < 2 else None
    reader.uleb(0)
    if reader.boolean():
        raise unsupported(MULTISIG_KIND)
    if reader.boolean():
        raise unsupported(ORDERLESS_KIND)
    if payload is None:
        raise Rejection("EMPTY_PAYLOAD_PROVIDED", "the transaction has neither a function nor a script")
    return payload


def _read_script(reader: bcs.Reader) -> Script:
    def argument() -> bytes:
        type_ = _SCRIPT_TAGS[reader.uleb(len(_SCRIPT_TAGS) - 1)]
        if size := _SCRIPT_ARGUMENTS[type_]:
            return reader.take(size)
        return bcs.sized(reader.sized()) if type_ == _BYTES else reader.sized()

    code, types = reader.sized(), _read_types(reader)
    return Script("move", code, _raw(reader.sequence(argument, MAX_ARGUMENTS)), types)


def _read_types(reader: bcs.Reader) -> tuple[str, ...]:
    return tuple(reader.sequence(lambda: str(read_type_tag(reader)), MAX_ARGUMENTS))


def _encode_types(types: Sequence[str]) -> bytes:
    return bcs.sequence(encode_type_tag(parse_type(text)) for text in types)


def _raw(arguments: Sequence[bytes]) -> tuple[Argument, ...]:
    return tuple(Argument(Encoding.RAW, data) for data in arguments)
