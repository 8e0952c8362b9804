"""The methods that read the state."""

import json
from functools import cache
from typing import Literal, Protocol

from txkiln.ledger.dev_controls import no_resource
from txkiln.ledger.ledger import Ledger
from txkiln.ledger.reader import PublishedCode, Reader, StoredValue
from txkiln.ledger.receipts import value_json
from txkiln.ledger.requests import key_message
from txkiln.ledger.settings import MAX_TRANSACTION_BYTES
from txkiln.server.pages import fill_page, read_place
from txkiln.v1 import ledger_pb2, receipt_pb2
from txkiln_storage.journal import Head
from txkiln_vm.addresses import parse_address
from txkiln_vm.errors import Rejection, excerpt
from txkiln_vm.registry import ENGINES


class _Versioned(Protocol):
    version: int

    def HasField(self, field_name: Literal["version"], /) -> bool: ...


class StateMethods:
    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger

    def get_ledger_info(self, request: ledger_pb2.GetLedgerInfoRequest) -> ledger_pb2.LedgerInfo:
        return ledger_info(self._ledger, self._ledger.head())

    def get_account(self, request: ledger_pb2.GetAccountRequest) -> ledger_pb2.Account:
        address = parse_address(request.address)
        with self._ledger.reading(version_of(request)) as reader:
            account = reader.account(address)
        return ledger_pb2.Account(
            address=hex(address), sequence_number=account.sequence_number, balance=account.balance
        )

    def get_module(self, request: ledger_pb2.GetModuleRequest) -> ledger_pb2.Module:
        address = parse_address(request.address)
        with self._ledger.reading(version_of(request)) as reader:
            if code := reader.module(address, request.name.strip()):
                return _module(reader, code, with_abi=True)
        what = f"module {excerpt(request.name)}" if request.name else "nameless contract"
        raise Rejection("MODULE_NOT_FOUND", f"{hex(address)} has no {what} at version {reader.version}")

    def list_modules(self, request: ledger_pb2.ListModulesRequest) -> ledger_pb2.ListModulesResponse:
        version, engine, name = read_place(request.page, int, str, str) or (version_of(request), "", "")
        response = ledger_pb2.ListModulesResponse()

        def add(code: PublishedCode) -> ledger_pb2.Module:
            response.modules.append(_module(reader, code, request.abi))
            return response.modules[-1]

        with self._ledger.reading(version) as reader:
            found = reader.modules(parse_address(request.address), (engine, name))
            response.next_page_token = fill_page(
                request.page, found, add, lambda code: (reader.version, code.engine, code.name)
            )
        return response

    def get_resource(self, request: ledger_pb2.GetResourceRequest) -> ledger_pb2.Resource:
        with self._ledger.reading(version_of(request)) as reader:
            key = reader.canonical_key(request.key.address, request.key.type, request.key.item)
            if stored := reader.resource(key):
                return _resource(reader, stored, request.json)
        raise no_resource(key, reader.version)

    def list_resources(self, request: ledger_pb2.ListResourcesRequest) -> ledger_pb2.ListResourcesResponse:
        version, start_type, item = read_place(request.page, int, str, bytes) or (
            version_of(request),
            "",
            b"",
        )
        response = ledger_pb2.ListResourcesResponse()

        def add(stored: StoredValue) -> ledger_pb2.Resource:
            response.resources.append(_resource(reader, stored, request.json))
            return response.resources[-1]

        with self._ledger.reading(version) as reader:
            type_ = reader.canonical_type(request.type) if request.type else ""
            found = reader.resources(parse_address(request.address), type_, (start_type, item))
            response.next_page_token = fill_page(
                request.page, found, add, lambda stored: (reader.version, stored.key[1], stored.key[2].hex())
            )
        return response


def version_of(request: _Versioned) -> int | None:
    return request.version if request.HasField("version") else None


def ledger_info(ledger: Ledger, head: Head) -> ledger_pb2.LedgerInfo:
    rules = ledger.rules
    return ledger_pb2.LedgerInfo(
        chain_id=ledger.chain_id,
        version=head.version,
        chain_hash=head.chain_hash,
        timestamp_microseconds=ledger.time_microseconds(head),
        dev=ledger.settings.dev,
        account_model=rules.account_model,
        min_gas_price=ledger.settings.min_gas_price,
        engines=[
            ledger_pb2.EngineInfo(
                name=name, prices=rules.prices.get(name, engine.prices), gas_cap=rules.gas_cap(name)
            )
            for name, engine in ENGINES.items()
        ],
        server_version=_release(),
        max_batch_size=ledger.max_batch_size,
        max_transaction_bytes=MAX_TRANSACTION_BYTES,
    )


@cache
def _release() -> str:
    from importlib.metadata import version

    return version("txkiln")


def _module(reader: Reader, code: PublishedCode, with_abi: bool) -> ledger_pb2.Module:
    return ledger_pb2.Module(
        address=hex(code.address),
        name=code.name,
        engine=code.engine,
        code=code.code,
        abi_json=json.dumps(reader.abi(code)) if with_abi else "",
        version=code.version,
    )


def _resource(reader: Reader, stored: StoredValue, with_json: bool) -> ledger_pb2.Resource:
    text = value_json(reader, stored.key, stored.data) if with_json else ""
    value = receipt_pb2.Value(data=stored.data, json=text)
    return ledger_pb2.Resource(key=key_message(stored.key), value=value, version=stored.version)
