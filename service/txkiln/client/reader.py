"""The half of the client that commits nothing."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Protocol, Self, TypeVar

import grpc

from txkiln.client import payloads
from txkiln.client.connection import Connection
from txkiln.client.payloads import AddressLike, PathLike, address_text
from txkiln.client.receipts import FULL, Event, Receipt
from txkiln.client.records import Account, LedgerInfo, Module, Resource, Reverted
from txkiln.v1 import ledger_pb2, receipt_pb2, trace_pb2
from txkiln.v1.ledger_pb2_grpc import LedgerStub
from txkiln_vm.errors import Rejection, excerpt

_WITH_REQUEST = receipt_pb2.ReceiptOptions(json=True, previous_values=True, request=True)


class _PagedRequest(Protocol):
    @property
    def page(self) -> ledger_pb2.Page: ...


class _PagedResponse(Protocol):
    next_page_token: str


_Response = TypeVar("_Response", bound=_PagedResponse)


class Reader:
    """`at` is a past version to read. Lists are fetched page by page, as they are iterated."""

    def __init__(
        self, server: str | None = None, *, tls_ca: PathLike | None = None, timeout_seconds: float = 120
    ) -> None:
        self.connection = Connection(server, tls_ca, timeout_seconds)
        self._ask = self.connection.ask
        self._ledger = LedgerStub(self.connection.channel)

    def close(self) -> None:
        self.connection.channel.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def info(self) -> LedgerInfo:
        return LedgerInfo.from_message(
            self._ask(self._ledger.GetLedgerInfo, ledger_pb2.GetLedgerInfoRequest())
        )

    def view(
        self,
        target: str,
        *arguments: object,
        type_args: Sequence[str] = (),
        at: int | None = None,
        max_gas: int = 0,
    ) -> Receipt:
        """Call a function that needs no signer."""
        call = payloads.call(target, *arguments, type_args=type_args)
        request = ledger_pb2.ViewRequest(call=call, options=FULL, version=at, max_gas=max_gas)
        return Receipt.from_message(self._ask(self._ledger.View, request))

    def account(self, address: AddressLike, *, at: int | None = None) -> Account:
        request = ledger_pb2.GetAccountRequest(address=address_text(address), version=at)
        account = self._ask(self._ledger.GetAccount, request)
        return Account(account.address, account.sequence_number, account.balance)

    def resource(
        self, address: AddressLike, type_: str, item: bytes = b"", *, at: int | None = None
    ) -> Resource:
        request = ledger_pb2.GetResourceRequest(key=state_key(address, type_, item), version=at, json=True)
        return Resource.from_message(self._ask(self._ledger.GetResource, request))

    def resources(
        self, address: AddressLike, type_: str = "", *, at: int | None = None
    ) -> Iterator[Resource]:
        request = ledger_pb2.ListResourcesRequest(
            address=address_text(address), type=type_, version=at, json=True
        )
        for page in self._pages(self._ledger.ListResources, request):
            yield from map(Resource.from_message, page.resources)

    def module(self, address: AddressLike, name: str = "", *, at: int | None = None) -> Module:
        """Takes `0xbe::bank` too."""
        if isinstance(address, str) and not name:
            address, _, name = address.partition("::")
        request = ledger_pb2.GetModuleRequest(address=address_text(address), name=name.strip(), version=at)
        return Module.from_message(self._ask(self._ledger.GetModule, request))

    def modules(self, address: AddressLike, *, at: int | None = None, abi: bool = False) -> Iterator[Module]:
        request = ledger_pb2.ListModulesRequest(address=address_text(address), version=at, abi=abi)
        for page in self._pages(self._ledger.ListModules, request):
            yield from map(Module.from_message, page.modules)

    def receipt(self, entry: int | str) -> Receipt:
        """By version or by hash."""
        request = ledger_pb2.GetReceiptRequest(options=_WITH_REQUEST)
        name_entry(request, entry)
        return Receipt.from_message(self._ask(self._ledger.GetReceipt, request))

    def receipts(
        self, *, sender: AddressLike | None = None, start: int | None = None, newest_first: bool = False
    ) -> Iterator[Receipt]:
        request = ledger_pb2.ListReceiptsRequest(
            sender=_filter(sender), start_version=start, newest_first=newest_first, options=_WITH_REQUEST
        )
        for page in self._pages(self._ledger.ListReceipts, request):
            yield from map(Receipt.from_message, page.receipts)

    def events(self, type_: str, *, start: int = 0) -> Iterator[Event]:
        """Oldest first."""
        request = ledger_pb2.ListEventsRequest(type=type_, start_version=start, json=True)
        for page in self._pages(self._ledger.ListEvents, request):
            yield from map(Event.from_message, page.events)

    def subscribe(
        self, *, start: int | None = None, sender: AddressLike | None = None, event_type: str = ""
    ) -> Iterator[Receipt | Reverted]:
        """Every receipt from `start`, or from this moment, without end. Closing the client ends it."""
        request = ledger_pb2.SubscribeRequest(
            start_version=start, sender=_filter(sender), event_type=event_type, options=_WITH_REQUEST
        )
        stream = self._ledger.Subscribe(request)
        stream.initial_metadata()  # sent once the server has fixed the starting point
        return self._updates(stream)

    def _updates(self, stream: Iterable[ledger_pb2.Update]) -> Iterator[Receipt | Reverted]:
        try:
            for update in stream:
                is_receipt = update.HasField("receipt")
                yield Receipt.from_message(update.receipt) if is_receipt else Reverted(update.reverted_to)
        except grpc.RpcError as error:
            if error.code() is not grpc.StatusCode.CANCELLED:
                raise self.connection.explain(error) from None

    def _pages(self, method: Callable[..., _Response], request: _PagedRequest) -> Iterator[_Response]:
        while True:
            page = self._ask(method, request)
            yield page
            if not page.next_page_token:
                return
            request.page.token = page.next_page_token


def state_key(address: AddressLike, type_: str, item: bytes) -> receipt_pb2.StateKey:
    return receipt_pb2.StateKey(address=address_text(address), type=type_, item=item)


def name_entry(request: ledger_pb2.GetReceiptRequest | trace_pb2.TraceRequest, entry: int | str) -> None:
    text = str(entry).strip()
    if match := re.fullmatch("(?:0[xX])?([0-9a-fA-F]{64})", text):
        request.hash = bytes.fromhex(match[1])
    elif re.fullmatch("[0-9](_?[0-9]){0,18}", text):
        request.version = int(text)
    else:
        raise Rejection("BAD_USAGE", f"{excerpt(text)} is neither a version nor a hash of 64 hex digits")


def _filter(sender: AddressLike | None) -> str:
    return "" if sender is None else address_text(sender)
