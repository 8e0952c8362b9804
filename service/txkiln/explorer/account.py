"""The page of an address: its balance, code, stored values and transactions."""

from itertools import islice

from starlette.responses import Response

from txkiln.client.receipts import StateKey, decode_value
from txkiln.client.records import Resource
from txkiln.explorer.entries import EntryPage
from txkiln.explorer.visit import Visit
from txkiln.ledger.reader import Reader, StoredValue
from txkiln.ledger.receipts import value_json
from txkiln_vm.addresses import parse_address
from txkiln_vm.errors import Rejection
from txkiln_vm.transactions import Target

MAX_MODULES = 1_000
RESOURCES_ON_PAGE = 50
TRANSACTIONS_ON_PAGE = 10


def account(visit: Visit) -> Response:
    address, at = parse_address(visit.text("address")), visit.number("at")
    with visit.ledger.reading(at) as reader:
        found = reader.account(address)
        modules = [
            (str(Target(address, module.name, "")), module.engine, len(module.code))
            for module in islice(reader.modules(address), MAX_MODULES)
        ]
        stored = reader.resources(address, start=_first_key(visit))
        resources = [_resource(reader, each) for each in islice(stored, RESOURCES_ON_PAGE)]
        following = next(stored, None)
    records = visit.ledger.history.records(at, address, newest_first=True)
    return visit.render(
        "account.html",
        address=hex(address),
        at=at,
        account=found,
        modules=modules,
        resources=resources,
        following=following.key if following else None,
        page=EntryPage.of_records(records, TRANSACTIONS_ON_PAGE),
    )


def _first_key(visit: Visit) -> tuple[str, bytes]:
    type_ = visit.text("type")
    try:
        if type_.isprintable():
            return type_, bytes.fromhex(visit.text("item"))
    except ValueError:
        pass
    raise Rejection("BAD_USAGE", "`type` and `item` do not name a stored value: the item is in hex")


def _resource(reader: Reader, stored: StoredValue) -> Resource:
    address, type_, item = stored.key
    value = decode_value(stored.data, value_json(reader, stored.key, stored.data))
    return Resource(StateKey(hex(address), type_, item), value, stored.data, stored.version)
