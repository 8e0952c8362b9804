"""One request for a page: its parameters, its rendering, and its errors."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from http import HTTPStatus

from anyio import from_thread
from starlette.requests import Request
from starlette.responses import HTMLResponse, Response

from txkiln.explorer.markup import TEMPLATES
from txkiln.ledger.ledger import Ledger
from txkiln_storage.errors import StoreError
from txkiln_vm.errors import Rejection, TxkilnError, excerpt

# Should a contract's text ever get past the escaping, the browser would still run none of it.
_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; style-src 'self'; script-src 'self'; img-src 'self'; "
    "connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
    "Cache-Control": "no-cache",  # a revert gives the same address another meaning
}


@dataclass(frozen=True, slots=True)
class Visit:
    ledger: Ledger
    request: Request

    def answer(self, page: Callable[["Visit"], Response]) -> Response:
        try:
            response = page(self)
        except Rejection as error:
            status = HTTPStatus.NOT_FOUND if error.name.endswith("NOT_FOUND") else HTTPStatus.BAD_REQUEST
            is_passing = error.name in ("SERVER_BUSY", "TRACE_ABANDONED")
            response = self._problem(HTTPStatus.SERVICE_UNAVAILABLE if is_passing else status, error.message)
        except TxkilnError as fault:
            response = self._problem(HTTPStatus.SERVICE_UNAVAILABLE, fault.message)
        except StoreError:
            response = self._problem(HTTPStatus.SERVICE_UNAVAILABLE, "the database cannot be read just now")
        response.headers.update(_HEADERS)
        return response

    def text(self, name: str) -> str:
        """From the path or from the query."""
        return str(self.request.path_params.get(name) or self.request.query_params.get(name, "")).strip()

    def number(self, name: str) -> int | None:
        text = self.text(name)
        if text and not re.fullmatch("[0-9](_?[0-9]){0,17}", text):
            raise Rejection("BAD_USAGE", f"`{name}` must be a whole number, not {excerpt(text)}")
        return int(text) if text else None

    def is_awaited(self) -> bool:
        """False once the browser has gone."""
        return not from_thread.run(self.request.is_disconnected)

    def render(self, template: str, status: HTTPStatus = HTTPStatus.OK, **values: object) -> Response:
        page = TEMPLATES.get_template(template).render(ledger=self.ledger, query=self.text("q"), **values)
        return HTMLResponse(page.encode(errors="backslashreplace"), status)

    def _problem(self, status: HTTPStatus, message: str) -> Response:
        return self.render("problem.html", status, heading=status.phrase.capitalize(), message=message)
