"""The interface between the ledger and a virtual machine."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

from txkiln_vm.addresses import Address
from txkiln_vm.errors import Rejection, excerpt
from txkiln_vm.outcome import Event, Json, Result
from txkiln_vm.session import Session
from txkiln_vm.state import StateKey, StateView
from txkiln_vm.transactions import Call, Publish, Script


@dataclass(frozen=True, slots=True)
class EngineOptions:
    prices: str  # the name of a price list, as the ledger recorded it
    interpret: bool = False  # use the plain interpreter, where the engine also has a faster path


@dataclass(frozen=True, slots=True)
class ListingLine:
    """A line of disassembly. An instruction's line has the function and offset of its `Location`."""

    text: str
    function: str = ""
    offset: int | None = None


def unknown_prices(engine: str, name: str) -> Rejection:
    return Rejection(
        "UNKNOWN_PRICES", f"this release has no {engine} price list {excerpt(name)}: upgrade txkiln"
    )


class Engine(ABC):
    """One thread uses an instance at a time. It may cache, but no result and no gas depends on that.

    Methods raise `Rejection` for a request that cannot start (an unknown function, a bad argument)
    and `Failure` for code that is refused or fails. They never catch what the state view raises.
    """

    name: ClassVar[str]
    gas_scale: ClassVar[int] = 1  # traced units in one unit of gas

    def __init__(self, options: EngineOptions) -> None:
        self.options = options

    @abstractmethod
    def check(self, code: bytes) -> None:
        """Verify one file alone, with no ledger."""

    @abstractmethod
    def disassemble(self, code: bytes) -> Sequence[ListingLine]:
        """List a file, or the value that `publish` stored under a `code_key`."""

    def assemble(self, source: str) -> bytes:
        raise Rejection("NO_ASSEMBLER", f"the {self.name} engine has no assembler: use its own compiler")

    @abstractmethod
    def publish(self, session: Session, payload: Publish) -> Sequence[Result]:
        """Store code under its `code_key`. The results name what was published, as targets begin."""

    @abstractmethod
    def call(self, session: Session, payload: Call) -> Sequence[Result]: ...

    @abstractmethod
    def script(self, session: Session, payload: Script) -> Sequence[Result]: ...

    @abstractmethod
    def describe(self, state: StateView, address: Address, name: str) -> Json:
        """The ABI of published code."""

    def canonical_type(self, text: str) -> str:
        """A stored type as a person typed it, in the form that state keys use."""
        return text.strip()

    @abstractmethod
    def value_to_json(self, state: StateView, key: StateKey, value: bytes) -> Json:
        """Any value that this engine stores, code included."""

    @abstractmethod
    def value_from_json(self, state: StateView, key: StateKey, value: Json) -> bytes:
        """The inverse, for a devnet's edits. Code cannot be edited."""

    @abstractmethod
    def event_to_json(self, state: StateView, event: Event) -> Json: ...

    def arguments_to_json(self, state: StateView, payload: Call | Script) -> Sequence[Json]:
        """A transaction's arguments, for display. An engine may decode the raw ones."""
        return [argument.show() for argument in payload.arguments]
