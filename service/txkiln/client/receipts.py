"""Receipts as Python values, and as the JSON that the command line prints."""

import json
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Self, TypeAlias

from txkiln.client.errors import TransactionFailed
from txkiln.v1 import receipt_pb2
from txkiln_vm.errors import Location, Status

# A contract's value. Its shape is the contract's own, so a checker cannot know it.
# Integers of 64 bits or more are decimal strings.
Value: TypeAlias = Any

MAX_DIFFERENCES = 12
FULL = receipt_pb2.ReceiptOptions(json=True, changes=True, previous_values=True)


def decode_value(data: bytes, text: str) -> Value:
    """The hex of the bytes stands in where the engine could not decode them."""
    return json.loads(text) if text else "0x" + data.hex()


def hash_text(digest: bytes) -> str | None:
    return "0x" + digest.hex() if digest else None


@dataclass(frozen=True, slots=True)
class StateKey:
    address: str
    type: str
    item: bytes = b""  # a module's name, or the key of a table entry or of contract storage

    @classmethod
    def from_message(cls, message: receipt_pb2.StateKey) -> Self:
        return cls(message.address, message.type, message.item)

    @property
    def is_account(self) -> bool:
        return self.type == "ledger:account"

    @property
    def is_code(self) -> bool:
        return self.type.partition(":")[2] == "code"

    @property
    def is_internal(self) -> bool:
        """An engine's note to its own caches that code has changed."""
        return self.type.partition(":")[2] == "epoch"

    @property
    def item_text(self) -> str:
        text = self.item.decode("latin-1")
        is_plain = text.isascii() and text.isprintable() and not text.startswith("0x")
        return text if is_plain else "0x" + self.item.hex()

    def to_json(self) -> dict[str, Value]:
        return {"address": self.address, "type": self.type, "item": hash_text(self.item)}

    def __str__(self) -> str:
        return f"{self.address} {self.type}" + (f"[{self.item_text}]" if self.item else "")


class Difference(NamedTuple):
    path: str  # as in `coin.value` or `owners[2]`; empty for the whole value
    before: Value
    after: Value


@dataclass(frozen=True, slots=True)
class Change:
    key: StateKey
    value: Value  # None if deleted
    previous: Value  # None if new
    action: str  # created, changed or deleted

    @classmethod
    def from_message(cls, message: receipt_pb2.Change) -> Self:
        exists, existed = message.HasField("value"), message.HasField("previous")
        return cls(
            StateKey.from_message(message.key),
            decode_value(message.value.data, message.value.json) if exists else None,
            decode_value(message.previous.data, message.previous.json) if existed else None,
            "deleted" if not exists else "changed" if existed else "created",
        )

    def differences(self) -> list[Difference]:
        """The fields that differ, or the whole value if those are many."""
        found: list[Difference] = []
        waiting = [Difference("", self.previous, self.value)]
        while waiting and len(found) <= MAX_DIFFERENCES:
            path, before, after = waiting.pop()
            if before == after:
                continue
            if isinstance(before, dict) and isinstance(after, dict) and before.keys() == after.keys():
                steps = {name: f"{path}.{name}" if path else name for name in before}
            elif isinstance(before, list) and isinstance(after, list) and len(before) == len(after):
                steps = {index: f"{path}[{index}]" for index in range(len(before))}
            else:
                found.append(Difference(path, before, after))
                continue
            waiting += (Difference(steps[step], before[step], after[step]) for step in reversed(steps))
        return found if len(found) <= MAX_DIFFERENCES else [Difference("", self.previous, self.value)]

    def to_json(self) -> dict[str, Value]:
        return {**self.key.to_json(), "action": self.action, "value": self.value, "previous": self.previous}


@dataclass(frozen=True, slots=True)
class Event:
    type: str
    address: str
    data: Value
    version: int
    index: int

    @classmethod
    def from_message(cls, message: receipt_pb2.Event) -> Self:
        data = decode_value(message.data, message.json)
        return cls(message.type, message.address, data, message.version, message.index)

    def to_json(self) -> dict[str, Value]:
        place = {"version": str(self.version), "index": self.index}
        return {"type": self.type, "address": self.address, "data": self.data, **place}


@dataclass(frozen=True, slots=True)
class Failure:
    name: str  # for an abort, its error constant or exception class, if known
    message: str
    code: int | None
    description: str
    stack: tuple[Location, ...]  # innermost first

    @classmethod
    def from_message(cls, message: receipt_pb2.Failure) -> Self:
        stack = tuple(
            Location(
                frame.module,
                frame.function,
                frame.offset if frame.HasField("offset") else None,
                frame.line if frame.HasField("line") else None,
            )
            for frame in message.stack
        )
        code = int(message.code) if message.code else None
        return cls(message.name, message.message, code, message.description, stack)

    def to_json(self) -> dict[str, Value]:
        stack = [
            {"module": frame.module, "function": frame.function, "offset": frame.offset, "line": frame.line}
            for frame in self.stack
        ]
        return {
            "code": None if self.code is None else str(self.code),
            "name": self.name,
            "message": self.message,
            "description": self.description,
            **{part: stack[0][part] if stack else None for part in ("module", "function", "offset")},
            "stack": stack,
        }


@dataclass(frozen=True, slots=True)
class Receipt:
    status: Status
    version: int  # for a simulation or a view, the version that it read
    hash: str | None
    committed: bool
    timestamp_microseconds: int
    sender: str
    sequence_number: int
    engine: str
    gas_used: int
    gas_limit: int
    gas_price: int
    failure: Failure | None
    results: list[Value]
    events: list[Event]
    changes: list[Change]  # of contracts' state and code
    account_changes: list[Change]  # of sequence numbers and native balances, which a failure changes too
    logs: list[str]
    request: receipt_pb2.Request = field(repr=False)  # empty unless the receipt was read from history

    @classmethod
    def from_message(cls, message: receipt_pb2.Receipt) -> Self:
        changes = [Change.from_message(change) for change in message.changes]
        return cls(
            Status[receipt_pb2.Status.Name(message.status).removeprefix("STATUS_")],
            message.version,
            hash_text(message.hash),
            bool(message.chain_hash),
            message.timestamp_microseconds,
            message.sender,
            message.sequence_number,
            message.engine,
            message.gas_used,
            message.gas_limit,
            message.gas_price,
            Failure.from_message(message.failure) if message.HasField("failure") else None,
            [decode_value(result.data, result.json) for result in message.results],
            [Event.from_message(event) for event in message.events],
            [change for change in changes if not (change.key.is_account or change.key.is_internal)],
            [change for change in changes if change.key.is_account],
            list(message.logs),
            message.request,
        )

    @property
    def ok(self) -> bool:
        return self.status is Status.SUCCESS

    @property
    def fee(self) -> int:
        return self.gas_used * self.gas_price

    @property
    def result(self) -> Value:
        """As a Python function would return it: None, the one value, or a list of several."""
        self.raise_for_status()
        return self.results if len(self.results) > 1 else next(iter(self.results), None)

    @property
    def reason(self) -> str:
        """Why it did not succeed, in a line."""
        if self.failure is None:
            return ""
        name, code, message = self.failure.name, self.failure.code, self.failure.message
        label = name if code is None else f"{name} (code {code})" if name else f"code {code}"
        return ": ".join(filter(None, (label, message)))

    @property
    def hints(self) -> list[str]:
        """Lines for a person, where the cause may be how the server was started."""
        if self.reason.startswith("MISSING_DATA: 0x1 holds no 0x1::"):
            return ["--with-deps gives the Aptos framework's code. For its state, use --genesis."]
        return []

    def with_advice(self, advice: str) -> Self:
        """With a line added to its failure's message, from what only the client knows."""
        if not (self.failure and advice):
            return self
        return replace(self, failure=replace(self.failure, message=f"{self.failure.message}\n{advice}"))

    def raise_for_status(self) -> Self:
        if self.failure:
            place = f", in {self.failure.stack[0]}" if self.failure.stack else ""
            raise TransactionFailed(self, f"{self.status}{place}: {self.reason}")
        return self

    def to_json(self) -> dict[str, Value]:
        numbers = (
            "version",
            "timestamp_microseconds",
            "sequence_number",
            "gas_used",
            "gas_limit",
            "gas_price",
        )
        ending = "abort" if self.status is Status.ABORTED else "error"
        return {
            "status": self.status.value,
            "hash": self.hash,
            "committed": self.committed,
            "sender": self.sender or None,
            "engine": self.engine or None,
            **{name: str(getattr(self, name)) for name in (*numbers, "fee")},
            "results": self.results,
            "events": [event.to_json() for event in self.events],
            "changes": [change.to_json() for change in self.changes],
            "account_changes": [change.to_json() for change in self.account_changes],
            "logs": self.logs,
            **({ending: self.failure.to_json()} if self.failure else {}),
        }
