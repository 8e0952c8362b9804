"""What a world knows of its surroundings."""

from __future__ import annotations

import hashlib
from dataclasses import dataclass
from typing import TYPE_CHECKING

from txkiln_vm.addresses import Address, address_bytes
from txkiln_vm.mruby import gas
from txkiln_vm.mruby.format.program import readable
from txkiln_vm.session import MAX_LOG_CHARACTERS, Session
from txkiln_vm.state import StateKey, code_key

if TYPE_CHECKING:
    from txkiln_vm.mruby.host.running import Runner
    from txkiln_vm.mruby.host.tracing import Trace
    from txkiln_vm.mruby.runtime.world import World

ENGINE_NAME = "mruby"
_MOST_PRINTED_BYTES = 4 * MAX_LOG_CHARACTERS + 4  # surely more than the logs keep


@dataclass(frozen=True, slots=True)
class ContractName:
    address: Address
    name: str

    def __str__(self) -> str:
        return f"{hex(self.address)}::{self.name}"

    @property
    def code_key(self) -> StateKey:
        return code_key(ENGINE_NAME, self.address, self.name)

    @property
    def storage_type(self) -> str:
        return f"{ENGINE_NAME}:{self.name}"

    @property
    def account(self) -> Address:
        """Holds the contract's own funds, apart from its publisher's. No key gives this address."""
        return int.from_bytes(
            hashlib.sha3_256(address_bytes(self.address) + self.name.encode() + b"\xfb").digest()
        )


class Printer:
    """Cuts what a transaction prints into the lines of its logs."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._unfinished: list[str] = []
        self._printed_bytes = 0

    def write(self, world: World, text: str) -> None:
        world.charge(
            gas.DYNAMIC_SEND + len(text) // gas.BYTES_COPIED_PER_GAS + gas.PRINT_LINE * text.count("\n")
        )
        if self._printed_bytes > _MOST_PRINTED_BYTES or not text:
            return
        self._printed_bytes += len(text)
        *finished, rest = text.split("\n")
        for line in finished:
            self._unfinished.append(line)
            self.flush()
        if rest:
            self._unfinished.append(rest)

    def flush(self) -> None:
        if self._unfinished:
            self._session.log(readable("".join(self._unfinished)))
            self._unfinished.clear()


@dataclass(slots=True)
class Context:
    runner: Runner
    name: str  # as the module of a `Location`
    sender: Address | None
    trace: Trace | None
    contract: ContractName | None = None  # None in a script, and until the contract's file has run
    is_script: bool = False
    is_called_by_signer: bool = False

    def write(self, world: World, text: str) -> int:
        self.runner.printer.write(world, text)
        return len(text)
