"""What a transaction asks for, from Python's values."""

import json
import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol, TypeAlias, TypeVar

from txkiln.v1 import transaction_pb2
from txkiln_vm.addresses import ADDRESS_BYTES, parse_address
from txkiln_vm.errors import Rejection


class HasAddress(Protocol):
    @property
    def address(self) -> str: ...


_Item = TypeVar("_Item")
AddressLike: TypeAlias = str | int | HasAddress
PathLike: TypeAlias = str | os.PathLike[str]
Payload: TypeAlias = (
    transaction_pb2.Publish | transaction_pb2.Call | transaction_pb2.Script | transaction_pb2.Transfer
)


@dataclass(frozen=True, slots=True)
class Raw:
    """An argument already in the engine's binary encoding: BCS for Move."""

    data: bytes


@dataclass(frozen=True, slots=True)
class Text:
    """An argument as typed on a command line, to be read by its parameter's type."""

    word: str


def address_text(address: AddressLike) -> str:
    """The canonical form: short, in lower case, with 0x."""
    if isinstance(address, int):
        if not 0 <= address < 1 << 8 * ADDRESS_BYTES:
            raise Rejection("INVALID_ADDRESS", f"{address:#x} is not an address: those have 32 bytes")
        return hex(address)
    return hex(parse_address(address if isinstance(address, str) else address.address))


def to_json_text(value: object) -> str:
    """As `json.dumps`, with bytes as hex and keys as their addresses."""
    return json.dumps(value, default=_plain)


def _plain(value: object) -> str:
    if isinstance(value, bytes | bytearray):
        return "0x" + value.hex()
    if isinstance(address := getattr(value, "address", None), str):
        return address
    raise TypeError(f"a {type(value).__name__} cannot be sent: use JSON's types, bytes, a Key, Raw or Text")


def listed(name: str, values: Sequence[_Item]) -> Sequence[_Item]:
    """A string is a sequence too, and would be taken letter by letter."""
    if isinstance(values, str):
        raise TypeError(f"{name} is a list: write {name}=[{values!r}]")
    return values


def arguments(values: Iterable[object]) -> list[transaction_pb2.Argument]:
    return [_argument(value) for value in values]


def _argument(value: object) -> transaction_pb2.Argument:
    if isinstance(value, Raw):
        return transaction_pb2.Argument(raw=value.data)
    if isinstance(value, Text):
        return transaction_pb2.Argument(text=value.word)
    return transaction_pb2.Argument(json=to_json_text(value))


def call(target: str, *values: object, type_args: Sequence[str] = ()) -> transaction_pb2.Call:
    return transaction_pb2.Call(
        target=target, arguments=arguments(values), type_arguments=listed("type_args", type_args)
    )


def script(
    code: PathLike | bytes, *values: object, type_args: Sequence[str] = (), engine: str | None = None
) -> transaction_pb2.Script:
    if not isinstance(code, bytes):
        from txkiln.client.code_files import read_code

        file = read_code(Path(code), engine, is_script=True)
        code, engine = file.code, file.engine.name
    return transaction_pb2.Script(
        engine=engine or "",
        code=code,
        arguments=arguments(values),
        type_arguments=listed("type_args", type_args),
    )


def publish(code: Iterable[bytes], *values: object, engine: str | None = None) -> transaction_pb2.Publish:
    return transaction_pb2.Publish(engine=engine or "", code=code, arguments=arguments(values))


def transfer(recipient: AddressLike, amount: int) -> transaction_pb2.Transfer:
    return transaction_pb2.Transfer(recipient=address_text(recipient), amount=amount)
