"""Finds the page that a few typed characters mean."""

import re
from contextlib import suppress

from starlette.responses import RedirectResponse, Response

from txkiln.explorer.code import find_code
from txkiln.explorer.markup import link
from txkiln.explorer.transaction import find_record
from txkiln.explorer.visit import Visit
from txkiln.ledger.ledger import Ledger
from txkiln_vm.addresses import parse_address
from txkiln_vm.errors import Rejection, excerpt
from txkiln_vm.transactions import Target


def search(visit: Visit) -> Response:
    text = visit.text("q")
    if not text:
        return RedirectResponse("/", 303)
    for meaning in (_transaction, _account, _events, _code):
        with suppress(Rejection):
            if page := meaning(visit.ledger, text):
                return RedirectResponse(page, 303)
    raise Rejection(
        "NOT_FOUND",
        f"nothing matches {excerpt(text)}. Search for a version, a transaction's hash, an address, "
        "a module such as 0xbe::bank, one of its functions, or the type of an event",
    )


def _transaction(ledger: Ledger, text: str) -> str | None:
    return link("tx", find_record(ledger, text.removeprefix("#")).version)


def _account(ledger: Ledger, text: str) -> str | None:
    """A few decimal digits are a version, even one that is still to come."""
    return None if re.fullmatch("[1-9][0-9]{0,19}", text) else link("account", hex(parse_address(text)))


def _events(ledger: Ledger, text: str) -> str | None:
    with ledger.reading() as reader:
        type_ = reader.canonical_event_type(text)
    return link("events", type=type_) if next(ledger.history.events_of_type(type_), None) else None


def _code(ledger: Ledger, text: str) -> str | None:
    address, *names = (part.strip() for part in text.partition("<")[0].split("::"))
    with ledger.reading() as reader:
        module = find_code(reader, "::".join([address, *names[:1]])) or find_code(reader, address)
    if module is None:
        return None
    member = names[bool(module.name) :]
    page = link("code", Target(module.address, module.name, ""))
    return page + "#" + link(member[0])[1:] if member else page
