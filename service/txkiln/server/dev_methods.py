"""The methods of the Dev service."""

import json

from txkiln.ledger.dev_accounts import dev_accounts
from txkiln.ledger.dev_controls import DevControls
from txkiln.ledger.ledger import Ledger
from txkiln.ledger.receipts import build_receipt
from txkiln.ledger.records import Record
from txkiln.server.state_methods import ledger_info
from txkiln.v1 import dev_pb2, ledger_pb2, receipt_pb2
from txkiln_vm.addresses import parse_address
from txkiln_vm.errors import Rejection
from txkiln_vm.state import StateKey

_EVERYTHING = receipt_pb2.ReceiptOptions(json=True, previous_values=True)


class DevMethods:
    def __init__(self, ledger: Ledger, controls: DevControls) -> None:
        self._ledger = ledger
        self._controls = controls

    def snapshot(self, request: dev_pb2.SnapshotRequest) -> dev_pb2.SnapshotResponse:
        head = self._controls.snapshot()
        return dev_pb2.SnapshotResponse(id=head.last_snapshot, version=head.version)

    def revert(self, request: dev_pb2.RevertRequest) -> ledger_pb2.LedgerInfo:
        return ledger_info(self._ledger, self._controls.revert(request.id))

    def reset(self, request: dev_pb2.ResetRequest) -> ledger_pb2.LedgerInfo:
        return ledger_info(self._ledger, self._controls.revert(None))

    def set_resource(self, request: dev_pb2.SetResourceRequest) -> receipt_pb2.Receipt:
        key = self._key(request.key)
        if request.HasField("data"):
            return self._receipt(self._controls.set_bytes(key, request.data))
        try:
            value = json.loads(request.json)
        except (ValueError, RecursionError) as error:
            raise Rejection("INVALID_VALUE", f"the value is not JSON: {error}") from None
        return self._receipt(self._controls.set_json(key, value))

    def delete_resource(self, request: dev_pb2.DeleteResourceRequest) -> receipt_pb2.Receipt:
        return self._receipt(self._controls.delete(self._key(request.key)))

    def fund(self, request: receipt_pb2.Funding) -> receipt_pb2.Receipt:
        return self._receipt(self._controls.fund(parse_address(request.address), request.amount))

    def set_time(self, request: dev_pb2.SetTimeRequest) -> receipt_pb2.Receipt:
        time = request.timestamp_microseconds if request.HasField("timestamp_microseconds") else None
        frozen = request.frozen if request.HasField("frozen") else None
        return self._receipt(self._controls.set_time(time, request.advance_microseconds, frozen))

    def list_dev_accounts(self, request: dev_pb2.ListDevAccountsRequest) -> dev_pb2.ListDevAccountsResponse:
        accounts = (
            dev_pb2.DevAccount(address=hex(owner), private_key=key) for owner, key in dev_accounts().items()
        )
        return dev_pb2.ListDevAccountsResponse(accounts=accounts)

    def _key(self, key: receipt_pb2.StateKey) -> StateKey:
        with self._ledger.reading() as reader:
            return reader.canonical_key(key.address, key.type, key.item)

    def _receipt(self, record: Record) -> receipt_pb2.Receipt:
        return build_receipt(self._ledger, record, _EVERYTHING)
