"""Where contracts keep their rows in the shared store, and how a person reads and edits one."""

import re
from collections.abc import Mapping

from txkiln_vm.errors import Rejection
from txkiln_vm.neo.format.binary import decode_integer, encode_integer
from txkiln_vm.neo.host.accounts import address_of
from txkiln_vm.neo.limits import MAX_INTEGER_BYTES, MAX_STORED_BYTES
from txkiln_vm.outcome import Json
from txkiln_vm.state import StateKey

STORAGE_TYPE = "neo:storage"
DESTROYED_TYPE = "neo:destroyed"
_HEX = re.compile(r"0x(?:[0-9a-fA-F]{2})*")
_DECIMAL = re.compile(r"-?[0-9]{1,77}")


def storage_key(script_hash: bytes, key: bytes) -> StateKey:
    return address_of(script_hash), STORAGE_TYPE, key


def destroyed_key(script_hash: bytes) -> StateKey:
    return address_of(script_hash), DESTROYED_TYPE, b""


def row_to_json(value: bytes) -> Json:
    """Storage is untyped, so the bytes come with each reading that gives them back exactly."""
    readings = {"hex": "0x" + value.hex()}
    if len(value) <= MAX_INTEGER_BYTES and encode_integer(decode_integer(value)) == value:
        readings["integer"] = str(decode_integer(value))
    if value and (text := value.decode(errors="surrogateescape")).isprintable():
        readings["text"] = text
    return readings


def row_from_json(value: Json) -> bytes:
    readings = value if isinstance(value, Mapping) else {"integer" if type(value) is int else "hex": value}
    candidates = {_read(name, str(text)) for name, text in readings.items() if type(text) in (int, str)}
    data = candidates.pop() if len(candidates) == 1 else None
    if data is None or len(data) > MAX_STORED_BYTES:
        raise Rejection(
            "INVALID_VALUE",
            f'a stored value has at most {MAX_STORED_BYTES} bytes: give one of {{"hex": "0x.."}}, '
            '{"integer": "7"} and {"text": ".."}, or several that agree',
        )
    return data


def _read(name: str, text: str) -> bytes | None:
    if name == "hex" and _HEX.fullmatch(text):
        return bytes.fromhex(text[2:])
    if name == "integer" and _DECIMAL.fullmatch(text):
        return encode_integer(int(text))
    return text.encode(errors="replace") if name == "text" else None
