"""How a transaction can end other than in success.

A `Rejection` leaves nothing in the ledger. A `Failure` is a result: it gets a receipt and pays its
fee. Any other exception is a fault of the service or its database, and no engine may catch one.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import ClassVar


class Status(StrEnum):
    SUCCESS = "success"
    ABORTED = "aborted"
    OUT_OF_GAS = "out_of_gas"
    FAILED = "failed"


@dataclass(frozen=True, slots=True)
class Location:
    """A place in code. `module` is `0xbe::bank`, a bare address, or `script`."""

    module: str
    function: str = ""
    offset: int | None = None
    line: int | None = None  # only where the bytecode itself carries source lines

    def __str__(self) -> str:
        place = f"{self.module}::{self.function}" if self.function else self.module
        return place if self.offset is None else f"{place} at offset {self.offset}"


class TxkilnError(Exception):
    """An error with a stable `name` for programs and a `message` for people."""

    def __init__(self, name: str, message: str) -> None:
        super().__init__(name, message)
        self.name = name
        self.message = message

    def __str__(self) -> str:
        return f"{self.name}: {self.message}"


class Rejection(TxkilnError):
    """The request cannot run at all: a bad signature, an unknown function, a malformed argument."""

    def __init__(self, name: str, message: str, details: Mapping[str, str] | None = None) -> None:
        super().__init__(name, message)
        self.details = dict(details or {})


class Failure(TxkilnError):
    """Code was refused, or ran and failed. `stack` lists the frames, innermost first."""

    status: ClassVar[Status] = Status.FAILED

    def __init__(
        self, name: str, message: str, stack: Sequence[Location] = (), code: int | None = None
    ) -> None:
        super().__init__(name, message)
        self.stack = tuple(stack)
        self.code = code  # an abort's code, or the sub-status of another failure

    @property
    def location(self) -> Location | None:
        return self.stack[0] if self.stack else None

    def __str__(self) -> str:
        return super().__str__() + (f" (in {self.stack[0]})" if self.stack else "")


class Abort(Failure):
    """The contract itself gave up. `name` is its error constant or exception class, or empty."""

    status = Status.ABORTED

    def __init__(
        self,
        code: int | None,
        message: str = "",
        name: str = "",
        description: str = "",
        stack: Sequence[Location] = (),
    ) -> None:
        super().__init__(name, message, stack, code)
        self.description = description


class OutOfGas(Failure):
    status = Status.OUT_OF_GAS

    def __init__(self, stack: Sequence[Location] = ()) -> None:
        super().__init__("OUT_OF_GAS", "the transaction used all of its gas", stack)


def excerpt(text: str, limit: int = 60) -> str:
    """Quote a user's text for a message: short, and with control characters escaped."""
    return repr(text) if len(text) <= limit else repr(text[:limit]) + "..."
