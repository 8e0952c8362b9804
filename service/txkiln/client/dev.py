"""The controls of a server started with --dev."""

from datetime import UTC, datetime, timedelta

from txkiln.client.connection import Connection
from txkiln.client.keys import Key
from txkiln.client.payloads import AddressLike, Raw, address_text, to_json_text
from txkiln.client.reader import state_key
from txkiln.client.receipts import Receipt
from txkiln.client.records import LedgerInfo
from txkiln.v1 import dev_pb2, receipt_pb2
from txkiln.v1.dev_pb2_grpc import DevStub
from txkiln_vm.errors import Rejection

_EPOCH = datetime.fromtimestamp(0, UTC)


class DevControls:
    def __init__(self, connection: Connection) -> None:
        self._ask = connection.ask
        self._dev = DevStub(connection.channel)

    def accounts(self) -> list[Key]:
        """The funded accounts, which are the same on every dev ledger."""
        listed = self._ask(self._dev.ListDevAccounts, dev_pb2.ListDevAccountsRequest())
        return [Key(account.private_key) for account in listed.accounts]

    def snapshot(self) -> int:
        return self._ask(self._dev.Snapshot, dev_pb2.SnapshotRequest()).id

    def revert(self, snapshot: int) -> LedgerInfo:
        """The snapshot stays, to be used again. Later ones go."""
        return LedgerInfo.from_message(self._ask(self._dev.Revert, dev_pb2.RevertRequest(id=snapshot)))

    def reset(self) -> LedgerInfo:
        return LedgerInfo.from_message(self._ask(self._dev.Reset, dev_pb2.ResetRequest()))

    def fund(self, address: AddressLike, amount: int) -> Receipt:
        funding = receipt_pb2.Funding(address=address_text(address), amount=amount)
        return Receipt.from_message(self._ask(self._dev.Fund, funding))

    def set_resource(self, address: AddressLike, type_: str, value: object, item: bytes = b"") -> Receipt:
        request = dev_pb2.SetResourceRequest(key=state_key(address, type_, item))
        if isinstance(value, Raw):
            request.data = value.data
        else:
            request.json = to_json_text(value)
        return Receipt.from_message(self._ask(self._dev.SetResource, request))

    def delete_resource(self, address: AddressLike, type_: str, item: bytes = b"") -> Receipt:
        request = dev_pb2.DeleteResourceRequest(key=state_key(address, type_, item))
        return Receipt.from_message(self._ask(self._dev.DeleteResource, request))

    def set_time(self, time: datetime | float, *, frozen: bool | None = None) -> Receipt:
        """A number counts seconds from the Unix epoch, and a time with no zone is UTC."""
        if isinstance(time, datetime):
            since_epoch = _microseconds((time if time.tzinfo else time.replace(tzinfo=UTC)) - _EPOCH)
        else:
            since_epoch = _microseconds(time)
        return self._move_clock(dev_pb2.SetTimeRequest(timestamp_microseconds=since_epoch, frozen=frozen))

    def advance_time(self, span: timedelta | float, *, frozen: bool | None = None) -> Receipt:
        """A number counts seconds."""
        return self._move_clock(
            dev_pb2.SetTimeRequest(advance_microseconds=_microseconds(span), frozen=frozen)
        )

    def freeze_time(self, frozen: bool = True) -> Receipt:
        return self._move_clock(dev_pb2.SetTimeRequest(frozen=frozen))

    def _move_clock(self, request: dev_pb2.SetTimeRequest) -> Receipt:
        return Receipt.from_message(self._ask(self._dev.SetTime, request))


def _microseconds(span: timedelta | float) -> int:
    count = span // timedelta(microseconds=1) if isinstance(span, timedelta) else span * 1_000_000
    if not 0 <= count < 2**63:
        raise Rejection(
            "INVALID_TIME", "that time is out of range: the clock starts in 1970, and only goes on"
        )
    return round(count)
