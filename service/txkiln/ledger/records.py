"""What was asked and what came of it, and how that becomes a link of the hash chain."""

import hashlib
import json
import struct
from dataclasses import astuple, dataclass

from google.protobuf.message import DecodeError

from txkiln.v1.receipt_pb2 import Request
from txkiln_storage.entries import Entry, damaged, pack_events, pack_writes, unpack_events, unpack_writes
from txkiln_vm.addresses import Address
from txkiln_vm.errors import Abort, Failure, Location, OutOfGas, Status
from txkiln_vm.outcome import Event, Json, Outcome, Result
from txkiln_vm.transactions import Transaction

_LINK = struct.Struct(">32s5Q10s3Q")
_SUCCESS = Status.SUCCESS.value


@dataclass(slots=True)
class Record:
    """A ledger entry, a simulation or a view. Only an entry has a chain hash."""

    version: int  # of the entry, or else of the state that was read
    timestamp_microseconds: int
    request_bytes: bytes
    outcome: Outcome  # without reads and scans, if it comes from the store
    hash: bytes = b""
    sender: Address | None = None
    sequence_number: int = 0
    gas_price: int = 0
    chain_hash: bytes = b""

    @classmethod
    def of_transaction(
        cls, version: int, timestamp: int, request: bytes, outcome: Outcome, transaction: Transaction
    ) -> "Record":
        identity = transaction.hash, transaction.signers[0], transaction.sequence_number
        return cls(version, timestamp, request, outcome, *identity, transaction.gas_price)

    @property
    def request(self) -> Request:
        try:
            return Request.FromString(self.request_bytes)
        except DecodeError:
            raise damaged(f"the request of version {self.version} cannot be read") from None

    def seal(self, previous_hash: bytes) -> Entry:
        """Extend the chain. It covers no message and no log, since their wording may improve."""
        outcome, request = self.outcome, self.request_bytes
        writes, events = pack_writes(outcome.writes), pack_events(outcome.events)
        status = outcome.failure.status.value if outcome.failure else _SUCCESS
        gas = outcome.gas_used, outcome.gas_limit, self.gas_price
        sizes = len(request), len(writes), len(events)
        link = _LINK.pack(
            previous_hash, self.version, self.timestamp_microseconds, *gas, status.encode(), *sizes
        )
        self.chain_hash = hashlib.sha256(b"".join((link, request, writes, events))).digest()
        if self.sender is None:
            self.hash = self.chain_hash  # two fundings may be alike in all but their place
        return Entry(
            self.version,
            self.hash,
            "" if self.sender is None else hex(self.sender),
            self.sequence_number,
            self.timestamp_microseconds,
            outcome.engine,
            status,
            *gas,
            request,
            _write_details(outcome) if outcome.failure or outcome.results or outcome.logs else "{}",
            writes,
            events,
            self.chain_hash,
        )

    @classmethod
    def of_entry(cls, entry: Entry) -> "Record":
        try:
            outcome = _read_outcome(entry)
            sender = int(entry.sender, 16) if entry.sender else None
        except (ValueError, LookupError, TypeError, AttributeError):
            raise damaged(f"version {entry.version} cannot be read") from None
        identity = entry.hash, sender, entry.sequence_number, entry.gas_price, entry.chain_hash
        return cls(entry.version, entry.timestamp_microseconds, entry.request, outcome, *identity)


def _write_details(outcome: Outcome) -> str:
    details: dict[str, Json] = {}
    if failure := outcome.failure:
        details["failure"] = {
            "name": failure.name,
            "code": failure.code,
            "message": failure.message,
            "description": failure.description if isinstance(failure, Abort) else "",
            "stack": [astuple(location) for location in failure.stack],
        }
    if outcome.results:
        details["results"] = [[result.type, result.data.hex(), result.json] for result in outcome.results]
    if outcome.logs:
        details["logs"] = outcome.logs
    return json.dumps(details, separators=(",", ":"))


def _read_outcome(entry: Entry) -> Outcome:
    details = json.loads(entry.details)
    failure = None
    if entry.status != Status.SUCCESS:
        stored = details["failure"]
        stack = [Location(*location) for location in stored["stack"]]
        failure = {
            Status.ABORTED: Abort(None, description=stored["description"], stack=stack),
            Status.OUT_OF_GAS: OutOfGas(stack),
            Status.FAILED: Failure("", "", stack),
        }[Status(entry.status)]
        failure.name, failure.message, failure.code = stored["name"], stored["message"], stored["code"]
    return Outcome(
        entry.engine,
        failure,
        entry.gas_limit,
        entry.gas_used,
        [Result(type_, bytes.fromhex(data), value) for type_, data, value in details.get("results", ())],
        [Event(*event) for event in unpack_events(entry.events)],
        details.get("logs", ()),
        unpack_writes(entry.writes),
        {},
        set(),
    )
