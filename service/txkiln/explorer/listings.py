"""The pages that list transactions and events."""

from http import HTTPStatus
from itertools import islice

from starlette.responses import Response

from txkiln.client.receipts import Event, decode_value
from txkiln.explorer.entries import EntryPage
from txkiln.explorer.visit import Visit
from txkiln.ledger.receipts import event_json
from txkiln_vm.addresses import parse_address

PAGE_SIZE = 25


def transactions(visit: Visit) -> Response:
    return _transactions(visit, "transactions.html")


def live(visit: Visit) -> Response:
    """The part of the front page that changes, unless the browser has it already."""
    if visit.text("seen") == visit.ledger.head().chain_hash.hex():
        return Response(status_code=HTTPStatus.NO_CONTENT)
    return _transactions(visit, "latest.html")


def _transactions(visit: Visit, template: str) -> Response:
    head, start = visit.ledger.head(), visit.number("from")
    sender = parse_address(visit.text("sender")) if visit.text("sender") else None
    records = visit.ledger.history.records(start, sender, newest_first=True)
    return visit.render(
        template,
        head=head,
        page=EntryPage.of_records(records, PAGE_SIZE),
        sender="" if sender is None else hex(sender),
        is_latest=start is None and sender is None,
    )


def events(visit: Visit) -> Response:
    start, skip = visit.number("from") or 0, visit.number("index") or 0
    with visit.ledger.reading() as reader:
        type_ = reader.canonical_event_type(visit.text("type"))
        found = visit.ledger.history.events_of_type(type_, start)
        shown = []
        for past in islice(
            (each for each in found if (each.version, each.index) >= (start, skip)), PAGE_SIZE + 1
        ):
            data = decode_value(past.event.data, event_json(reader.at(past.version), past.event))
            shown.append(Event(type_, hex(past.event.address), data, past.version, past.index))
    following = shown.pop() if len(shown) > PAGE_SIZE else None
    return visit.render("events.html", type=type_, events=shown, following=following)
