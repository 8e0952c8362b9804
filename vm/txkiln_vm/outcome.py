"""What running a transaction yields."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from txkiln_vm.addresses import Address
from txkiln_vm.errors import Failure, Status
from txkiln_vm.state import Writes

# Integers of 64 bits or more are decimal strings.
Json: TypeAlias = "bool | int | float | str | Sequence[Json] | Mapping[str, Json] | None"


@dataclass(slots=True)
class Result:
    """A returned value: its type's name, the engine's binary encoding of it, and JSON."""

    type: str
    data: bytes
    json: Json


@dataclass(slots=True)
class Event:
    """`type` is a Move struct, or `<engine>:<name>`. `Engine.event_to_json` reads `data`."""

    type: str
    address: Address  # of the code that emitted it, or of its stream's owner
    data: bytes
    stream: tuple[int, int] | None = None  # creation number and sequence number of an event handle


@dataclass(slots=True)
class Outcome:
    """After a failure, `writes` and `events` hold only what settling the account added."""

    engine: str  # empty where no engine ran
    failure: Failure | None
    gas_limit: int
    gas_used: int
    results: Sequence[Result]
    events: Sequence[Event]
    logs: Sequence[str]
    writes: Writes
    reads: Writes
    scans: set[tuple[Address, str]]

    @property
    def status(self) -> Status:
        return self.failure.status if self.failure else Status.SUCCESS
