"""What only a devnet allows. Each control runs on the sequencer's thread, with the head locked."""

from collections.abc import Callable
from datetime import UTC, datetime, timedelta

from txkiln.ledger.clock import ledger_time, with_clock
from txkiln.ledger.committer import Committer
from txkiln.ledger.group import Group
from txkiln.ledger.reader import ENGINE_OF_CODE_TYPE, Reader
from txkiln.ledger.records import Record
from txkiln.ledger.requests import change_message, run_request
from txkiln.ledger.sequencer import Sequencer
from txkiln.ledger.settings import MAX_STORED_NUMBER, MAX_TRANSACTION_BYTES
from txkiln.v1.receipt_pb2 import Clock, Funding, Request
from txkiln_storage.journal import Head
from txkiln_storage.writer import BEGINNING
from txkiln_vm.accounts import ACCOUNT_TYPE, account_from_json
from txkiln_vm.addresses import Address
from txkiln_vm.errors import Failure, Rejection
from txkiln_vm.executor import check_key_sizes
from txkiln_vm.outcome import Json
from txkiln_vm.state import StateKey

MAX_TIMESTAMP_MICROSECONDS = 250_000_000_000 * 10**6  # near the year 9900, so that any calendar shows it


class DevControls:
    def __init__(self, sequencer: Sequencer, wall_clock: Callable[[], int]) -> None:
        self._sequencer = sequencer
        self._wall_clock = wall_clock

    def snapshot(self) -> Head:
        """The snapshot's id is the head's `last_snapshot`."""

        def take(committer: Committer) -> Head:
            with committer.locked() as group:
                group.chain.base = committer.writer.take_snapshot(group.head)
            return group.head

        return self._sequencer.call(take)

    def revert(self, snapshot_id: int | None) -> Head:
        """None goes back to version 0."""

        def go_back(committer: Committer) -> Head:
            with committer.locked() as group:
                find = committer.writer.find_snapshot
                snapshot = BEGINNING if snapshot_id is None else find(min(snapshot_id, MAX_STORED_NUMBER))
                if snapshot is None:
                    raise Rejection(
                        "SNAPSHOT_NOT_FOUND",
                        f"there is no snapshot {snapshot_id}: a revert or a reset drops the later snapshots",
                    )
                group.chain.base = committer.writer.revert(group.head, snapshot)
            return group.head

        return self._sequencer.call(go_back)

    def fund(self, address: Address, amount: int) -> Record:
        return self._append(lambda *_: Request(funding=Funding(address=hex(address), amount=amount)))

    def set_json(self, key: StateKey, value: Json) -> Record:
        return self._edit(key, lambda reader: _encode(reader, key, value))

    def set_bytes(self, key: StateKey, data: bytes) -> Record:
        def checked(reader: Reader) -> bytes:
            try:
                reader.value_to_json(key, data)  # engines trust what is stored to be of its type
            except (ValueError, RecursionError) as error:
                raise Rejection("INVALID_VALUE", f"the bytes are not a {key[1]}: {error}") from None
            return data

        return self._edit(key, checked)

    def delete(self, key: StateKey) -> Record:
        def nothing(reader: Reader) -> None:
            if reader.resource(key) is None:
                raise no_resource(key, reader.version)

        return self._edit(key, nothing)

    def set_time(
        self, microseconds: int | None = None, advance: int = 0, frozen: bool | None = None
    ) -> Record:
        def move(group: Group, _: Reader) -> Request:
            head, now = group.head, self._wall_clock()
            time = (ledger_time(head, now) if microseconds is None else microseconds) + advance
            if not head.timestamp_microseconds <= time <= MAX_TIMESTAMP_MICROSECONDS:
                raise Rejection(
                    "INVALID_TIME",
                    f"the time must be from the latest entry's, {_date(head.timestamp_microseconds)}, to "
                    f"{_date(MAX_TIMESTAMP_MICROSECONDS)}. To go back, revert to a snapshot",
                )
            clock = Clock(timestamp_microseconds=time, frozen=head.clock_frozen if frozen is None else frozen)
            group.chain.base, group.chain.timestamp_microseconds = with_clock(head, clock, now), time
            return Request(clock=clock)

        return self._append(move)

    def _edit(self, key: StateKey, new_value: Callable[[Reader], bytes | None]) -> Record:
        if key[1] in ENGINE_OF_CODE_TYPE:
            raise Rejection("CODE_NOT_EDITABLE", "code cannot be edited: publish it, so that it is verified")

        def edit(_: Group, reader: Reader) -> Request:
            check_key_sizes([key])
            value = new_value(reader)
            if len(value or b"") > MAX_TRANSACTION_BYTES:
                raise Rejection("VALUE_TOO_LARGE", f"the value has more than {MAX_TRANSACTION_BYTES} bytes")
            return Request(edit=change_message(key, value))

        return self._append(edit)

    def _append(self, make_request: Callable[[Group, Reader], Request]) -> Record:
        def append(committer: Committer) -> Record:
            with committer.locked() as group:
                reader = Reader(committer.source, group.head.version, committer.executor)
                try:
                    request = make_request(group, reader)
                except Failure as failure:
                    raise Rejection(failure.name, failure.message) from None
                record = run_request(committer.executor, request, group, group.block)
                group.add(record)
            return record

        return self._sequencer.call(append)


def no_resource(key: StateKey, version: int) -> Rejection:
    item = f" under the key 0x{key[2][:64].hex()}" if key[2] else ""
    return Rejection("RESOURCE_NOT_FOUND", f"{hex(key[0])} has no {key[1]}{item} at version {version}")


def _date(microseconds: int) -> str:
    return str(datetime.fromtimestamp(0, UTC) + timedelta(microseconds=microseconds))


def _encode(reader: Reader, key: StateKey, value: Json) -> bytes:
    if key[1] == ACCOUNT_TYPE:
        return account_from_json(value)
    return reader.engine_of(key[1]).value_from_json(reader.state, key, value)
