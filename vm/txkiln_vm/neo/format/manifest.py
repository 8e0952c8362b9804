"""The manifest: a contract's ABI, and whom it may call."""

import base64
import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum

from txkiln_vm.neo.format.hashes import hash_text
from txkiln_vm.neo.limits import HASH_BYTES
from txkiln_vm.neo.values.items import Array, Item, Map, Struct
from txkiln_vm.outcome import Json


class ParameterType(IntEnum):
    """Spelled as manifests spell them."""

    Any = 0x00
    Boolean = 0x10
    Integer = 0x11
    ByteArray = 0x12
    String = 0x13
    Hash160 = 0x14
    Hash256 = 0x15
    PublicKey = 0x16
    Signature = 0x17
    Array = 0x20
    Map = 0x22
    InteropInterface = 0x30
    Void = 0xFF


FIXED_SIZES = {
    ParameterType.Hash160: 20,
    ParameterType.Hash256: 32,
    ParameterType.PublicKey: 33,
    ParameterType.Signature: 64,
}


@dataclass(frozen=True, slots=True)
class Parameter:
    name: str
    type: ParameterType


@dataclass(frozen=True, slots=True)
class Method:
    name: str
    parameters: tuple[Parameter, ...]
    returns: ParameterType
    offset: int
    safe: bool

    def __str__(self) -> str:
        return f"{self.name}({', '.join(f'{each.name}: {each.type.name}' for each in self.parameters)})"


@dataclass(frozen=True, slots=True)
class Group:
    public_key: bytes
    signature: bytes  # of the contract's hash


@dataclass(frozen=True, slots=True)
class Permission:
    """None is the wildcard."""

    contract: bytes | None  # a script hash, or a group's public key
    methods: tuple[str, ...] | None


@dataclass(frozen=True, slots=True)
class Manifest:
    name: str
    methods: Mapping[tuple[str, int], Method]  # by name and number of parameters
    events: Mapping[str, tuple[Parameter, ...]]
    groups: tuple[Group, ...] = ()
    standards: tuple[str, ...] = ()
    permissions: tuple[Permission, ...] = ()
    trusts: tuple[bytes | None, ...] | None = ()
    extra: Json = None

    def may_call(self, script_hash: bytes, callee: "Manifest", method: str) -> bool:
        names = {None, script_hash, *(group.public_key for group in callee.groups)}
        return any(
            permission.contract in names and (permission.methods is None or method in permission.methods)
            for permission in self.permissions
        )

    def overloads(self, name: str) -> list[Method]:
        return [method for method in self.methods.values() if method.name == name]

    def to_json(self) -> dict[str, Json]:
        """In the shape of the file."""
        methods: list[Json] = [
            {
                "name": method.name,
                "parameters": _parameters_to_json(method.parameters),
                "returntype": method.returns.name,
                "offset": method.offset,
                "safe": method.safe,
            }
            for method in self.methods.values()
        ]
        events: list[Json] = [
            {"name": name, "parameters": _parameters_to_json(each)} for name, each in self.events.items()
        ]
        return {
            "name": self.name,
            "groups": [
                {"pubkey": group.public_key.hex(), "signature": base64.b64encode(group.signature).decode()}
                for group in self.groups
            ],
            "supportedstandards": list(self.standards),
            "abi": {"methods": methods, "events": events},
            "permissions": [
                {
                    "contract": _contract_text(each.contract),
                    "methods": "*" if each.methods is None else list(each.methods),
                }
                for each in self.permissions
            ],
            "trusts": "*" if self.trusts is None else list(map(_contract_text, self.trusts)),
            "extra": self.extra,
        }

    def to_item(self) -> Struct:
        """As ContractManagement hands it to contracts."""
        methods = Array(
            [
                Struct([m.name.encode(), _parameters(m.parameters), m.returns.value, m.offset, m.safe])
                for m in self.methods.values()
            ]
        )
        events = Array([Struct([name.encode(), _parameters(each)]) for name, each in self.events.items()])
        permissions: list[Item] = [
            Struct([each.contract, None if each.methods is None else _texts(each.methods)])
            for each in self.permissions
        ]
        return Struct(
            [
                self.name.encode(),
                Array([Struct([group.public_key, group.signature]) for group in self.groups]),
                Map(),
                _texts(self.standards),
                Struct([methods, events]),
                Array(permissions),
                None if self.trusts is None else Array(list(self.trusts)),
                json.dumps(self.extra, separators=(",", ":")).encode(),
            ]
        )


def _contract_text(contract: bytes | None) -> str:
    if contract is None:
        return "*"
    return hash_text(contract) if len(contract) == HASH_BYTES else contract.hex()


def _parameters_to_json(parameters: Sequence[Parameter]) -> Json:
    return [{"name": each.name, "type": each.type.name} for each in parameters]


def _parameters(parameters: Sequence[Parameter]) -> Array:
    return Array([Struct([each.name.encode(), each.type.value]) for each in parameters])


def _texts(texts: Iterable[str]) -> Array:
    return Array([text.encode() for text in texts])
