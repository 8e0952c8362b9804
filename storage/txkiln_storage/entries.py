"""A ledger entry as it is stored, and the canonical bytes of its writes and events."""

import struct
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple, Protocol, TypeAlias

from txkiln_storage import schema
from txkiln_storage.errors import StoreError

Key: TypeAlias = tuple[int, str, bytes]  # address, type, item
Writes: TypeAlias = Mapping[Key, bytes | None]  # None deletes

_WRITE = struct.Struct(">32sIIi")  # address, then the lengths of type, item and value (-1 deletes)
_EVENT = struct.Struct(">32sII?QQ")  # address, the lengths of type and data, then the stream if any


class Entry(NamedTuple):
    """A row of `transactions`. A tuple, so that the driver takes it as it is."""

    version: int
    hash: bytes
    sender: str  # empty if no account sent it
    sequence_number: int
    timestamp_microseconds: int
    engine: str
    status: str
    gas_used: int
    gas_limit: int
    gas_price: int
    request: bytes
    details: str
    writes: bytes
    events: bytes
    chain_hash: bytes

    @property
    def is_well_formed(self) -> bool:
        numbers = (
            self.sequence_number,
            self.timestamp_microseconds,
            self.gas_used,
            self.gas_limit,
            self.gas_price,
        )
        return schema.fits(schema.transactions, self) and all(0 <= number < 2**63 for number in numbers)


class EventLike(Protocol):
    @property
    def type(self) -> str: ...
    @property
    def address(self) -> int: ...
    @property
    def data(self) -> bytes: ...
    @property
    def stream(self) -> tuple[int, int] | None: ...


class StoredEvent(NamedTuple):
    type: str
    address: int
    data: bytes
    stream: tuple[int, int] | None = None  # creation number and sequence number


def pack_writes(writes: Writes) -> bytes:
    parts: list[bytes] = []
    for key in sorted(writes):
        address, type_, item = key
        name, value = type_.encode(), writes[key]
        header = _WRITE.pack(address.to_bytes(32), len(name), len(item), -1 if value is None else len(value))
        parts += header, name, item, value or b""
    return b"".join(parts)


def unpack_writes(packed: bytes) -> dict[Key, bytes | None]:
    writes: dict[Key, bytes | None] = {}
    end = 0
    try:
        while end < len(packed):
            address, name_length, item_length, value_length = _WRITE.unpack_from(packed, end)
            name_start = end + _WRITE.size
            item_start = name_start + name_length
            value_start = item_start + item_length
            end = value_start + max(value_length, 0)
            name, item = packed[name_start:item_start].decode(), packed[item_start:value_start]
            writes[int.from_bytes(address), name, item] = (
                None if value_length < 0 else packed[value_start:end]
            )
    except (struct.error, UnicodeDecodeError):
        end = -1
    if end != len(packed):
        raise damaged("an entry's writes cannot be read")
    return writes


def pack_events(events: Iterable[EventLike]) -> bytes:
    parts: list[bytes] = []
    for event in events:
        name, address, stream = event.type.encode(), event.address.to_bytes(32), event.stream
        header = _EVENT.pack(address, len(name), len(event.data), stream is not None, *(stream or (0, 0)))
        parts += header, name, event.data
    return b"".join(parts)


def unpack_events(packed: bytes) -> Sequence[StoredEvent]:
    events = []
    end = 0
    try:
        while end < len(packed):
            address, name_length, data_length, streamed, creation, sequence = _EVENT.unpack_from(packed, end)
            name_start = end + _EVENT.size
            data_start = name_start + name_length
            end = data_start + data_length
            name, stream = packed[name_start:data_start].decode(), (creation, sequence) if streamed else None
            events.append(StoredEvent(name, int.from_bytes(address), packed[data_start:end], stream))
    except (struct.error, UnicodeDecodeError):
        end = -1
    if end != len(packed):
        raise damaged("an entry's events cannot be read")
    return events


def damaged(what: str) -> StoreError:
    return StoreError("LEDGER_DAMAGED", f"the ledger is damaged: {what}")
