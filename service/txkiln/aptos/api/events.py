"""The events of an event handle. Module events have no stream: read them from their transactions."""

from bisect import bisect_left
from collections.abc import Mapping

from starlette.responses import Response

from txkiln.aptos.api.accounts import find_resource
from txkiln.aptos.api.errors import invalid_input, not_found
from txkiln.aptos.api.exchange import MAX_PAGE_BYTES, Exchange
from txkiln.aptos.api.fields import Fields
from txkiln.ledger.history import History, PastEvent
from txkiln_vm.addresses import Address
from txkiln_vm.outcome import Json


def by_creation_number(exchange: Exchange) -> Response:
    owner, creation_number = exchange.address(), exchange.number("creation_number")
    count = _count(exchange.ledger.history, owner, creation_number, exchange.head.version)
    return _page(exchange, owner, creation_number, count)


def by_handle(exchange: Exchange) -> Response:
    address, name = exchange.address(), exchange.required("field_name")
    with exchange.state() as state:
        found = find_resource(state, address, exchange.required("event_handle"))
        type_text, version = found.key[1], state.reader.version
        value, shapes = state.value_json(type_text, found.data), state.layout(type_text).shapes
    if not isinstance(value, Mapping) or name not in value:
        place = f"Struct tag({type_text}), Field name({name}) and Ledger version({version})"
        raise not_found("Struct Field", f"Address({hex(address)}), {place}")
    layouts = [shape.fields[shape.field_names.index(name)] for shape in shapes if name in shape.field_names]
    if not layouts or not all(layout.is_struct("event", "EventHandle") for layout in layouts):
        raise invalid_input(f"the field {name} of {type_text} is not an EventHandle")
    handle = Fields(value[name])
    id_ = handle["guid"]["id"]
    return _page(exchange, id_["addr"].address(), id_["creation_num"].number(), handle["counter"].number())


def _page(exchange: Exchange, owner: Address, creation_number: int, count: int) -> Response:
    """Without a start, the last page."""
    limit, start = exchange.limit(), exchange.optional_number("start")
    start = max(0, count - limit) if start is None else start
    page: list[PastEvent] = []
    if start < count:
        size_bytes = 0
        for past in exchange.ledger.history.events_of_stream(owner, creation_number, sequence_number=start):
            page.append(past)
            size_bytes += len(past.event.data)
            if len(page) == min(limit, count - start) or size_bytes > MAX_PAGE_BYTES:
                break
    with exchange.state() as state:
        shown: Json = [{"version": str(past.version), **state.event_json(past.event)} for past in page]
    return exchange.reply(shown)


def _count(history: History, owner: Address, creation_number: int, latest: int) -> int:
    """A stream is read forward only, so its last transaction is found by halving."""

    def is_past_the_end(version: int) -> bool:
        return next(history.events_of_stream(owner, creation_number, version), None) is None

    end = bisect_left(range(latest + 1), True, key=is_past_the_end)
    last = history.events_of_stream(owner, creation_number, end - 1) if end else ()
    return max((past.event.stream[1] + 1 for past in last if past.event.stream), default=0)
