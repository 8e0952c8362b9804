"""What reading the ledger gives."""

import json
from dataclasses import dataclass
from typing import Self

from txkiln.client.receipts import StateKey, Value, decode_value
from txkiln.v1 import ledger_pb2


@dataclass(frozen=True, slots=True)
class LedgerInfo:
    chain_id: int
    version: int
    chain_hash: str
    timestamp_microseconds: int
    dev: bool
    account_model: str
    min_gas_price: int
    gas_caps: dict[str, int]  # by engine
    server_version: str
    max_batch_size: int

    @classmethod
    def from_message(cls, message: ledger_pb2.LedgerInfo) -> Self:
        return cls(
            message.chain_id,
            message.version,
            "0x" + message.chain_hash.hex(),
            message.timestamp_microseconds,
            message.dev,
            message.account_model,
            message.min_gas_price,
            {engine.name: engine.gas_cap for engine in message.engines},
            message.server_version,
            message.max_batch_size,
        )

    def to_json(self) -> dict[str, Value]:
        return {
            "chain_id": self.chain_id,
            "version": str(self.version),
            "chain_hash": self.chain_hash,
            "timestamp_microseconds": str(self.timestamp_microseconds),
            "dev": self.dev,
            "account_model": self.account_model,
            "min_gas_price": str(self.min_gas_price),
            "gas_caps": {engine: str(cap) for engine, cap in self.gas_caps.items()},
            "server_version": self.server_version,
        }


@dataclass(frozen=True, slots=True)
class Account:
    address: str
    sequence_number: int
    balance: int

    def to_json(self) -> dict[str, Value]:
        return {
            "address": self.address,
            "sequence_number": str(self.sequence_number),
            "balance": str(self.balance),
        }


@dataclass(frozen=True, slots=True)
class Module:
    address: str
    name: str  # empty where the address holds one nameless contract
    engine: str
    code: bytes
    abi: Value
    version: int

    @classmethod
    def from_message(cls, message: ledger_pb2.Module) -> Self:
        abi = json.loads(message.abi_json) if message.abi_json else None
        return cls(message.address, message.name, message.engine, message.code, abi, message.version)

    @property
    def id(self) -> str:
        """As targets and stack frames name it."""
        return f"{self.address}::{self.name}" if self.name else self.address

    def to_json(self) -> dict[str, Value]:
        return {
            "address": self.address,
            "name": self.name,
            "engine": self.engine,
            "size": len(self.code),
            "version": str(self.version),
            "abi": self.abi,
        }


@dataclass(frozen=True, slots=True)
class Resource:
    key: StateKey
    value: Value
    data: bytes  # in the engine's binary encoding
    version: int  # of the entry that last wrote it

    @classmethod
    def from_message(cls, message: ledger_pb2.Resource) -> Self:
        value = decode_value(message.value.data, message.value.json)
        return cls(StateKey.from_message(message.key), value, message.value.data, message.version)

    def to_json(self) -> dict[str, Value]:
        stored = {"value": self.value, "data": "0x" + self.data.hex(), "version": str(self.version)}
        return {**self.key.to_json(), **stored}


@dataclass(frozen=True, slots=True)
class Reverted:
    """In a subscription: a dev ledger went back to this version, and later receipts no longer hold."""

    version: int
