"""A transaction as execution sees it, whichever envelope it came in.

Nothing changes these. Those that each transaction makes are not frozen, which would triple their cost.
"""

from dataclasses import dataclass
from enum import Enum
from typing import TypeAlias

from txkiln_vm.addresses import Address, parse_address
from txkiln_vm.errors import Rejection, excerpt


class Encoding(Enum):
    RAW = "raw"  # the engine's own binary encoding: BCS for Move
    JSON = "json"  # one JSON value
    TEXT = "text"  # a word as typed on a command line, read by the parameter's type


@dataclass(slots=True)
class Argument:
    encoding: Encoding
    data: bytes  # UTF-8, unless raw

    def show(self) -> str:
        return "0x" + self.data.hex() if self.encoding is Encoding.RAW else self.data.decode(errors="replace")


@dataclass(frozen=True, slots=True)
class Target:
    """`0xbe::bank::transfer`, or `0xbe::transfer` where an address holds one nameless contract."""

    address: Address
    module: str
    function: str

    @classmethod
    def parse(cls, text: str) -> "Target":
        address, *names = (part.strip() for part in text.split("::"))
        if len(names) > 2 or not all(names):
            raise Rejection(
                "INVALID_TARGET", f"{excerpt(text)} is not a target: expected ADDRESS::MODULE::FUNCTION"
            )
        module, function = ["", "", *names][-2:]
        return cls(parse_address(address), module, function)

    def __str__(self) -> str:
        return "::".join(filter(None, (hex(self.address), self.module, self.function)))


@dataclass(frozen=True, slots=True)
class Publish:
    engine: str
    code: tuple[bytes, ...]  # Move modules; a NEF and its manifest; one program
    arguments: tuple[Argument, ...] = ()


@dataclass(slots=True)
class Call:
    """The engine is the one whose code stands at the target."""

    target: Target
    arguments: tuple[Argument, ...] = ()
    type_arguments: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Script:
    engine: str
    code: bytes
    arguments: tuple[Argument, ...] = ()
    type_arguments: tuple[str, ...] = ()


@dataclass(slots=True)
class Transfer:
    """Moves the ledger's own currency."""

    recipient: Address
    amount: int


Payload: TypeAlias = Publish | Call | Script | Transfer


@dataclass(slots=True)
class Credential:
    """Who signed for one signer. Admission has already checked the signature itself."""

    public_key: bytes
    authentication_key: Address


@dataclass(slots=True)
class Transaction:
    payload: Payload
    signers: tuple[Address, ...]  # the sender first; empty for a view
    sequence_number: int = 0
    max_gas: int = 0  # 0 asks for the engine's cap
    gas_price: int = 0
    expiry_seconds: int = 0
    hash: bytes = bytes(32)
    # One for each signer, then the fee payer's. Empty when unsigned: on a dev server, or simulated.
    credentials: tuple[Credential, ...] = ()
    fee_payer: Address | None = None

    @property
    def sender(self) -> Address:
        return self.signers[0]

    @property
    def payer(self) -> Address:
        return self.signers[0] if self.fee_payer is None else self.fee_payer


@dataclass(frozen=True, slots=True)
class Block:
    """All that execution knows of its surroundings. Each transaction is a block of its own."""

    version: int = 1
    timestamp_microseconds: int = 0
    previous_hash: bytes = bytes(32)  # the hash chain's head; also the seed of any randomness
    chain_id: int = 4
