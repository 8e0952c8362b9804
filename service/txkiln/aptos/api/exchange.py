"""One request: its parameters, each checked, and the ways to answer it."""

import contextlib
import json
import re
from collections.abc import Iterator, Mapping
from functools import cached_property

from starlette.requests import Request
from starlette.responses import Response

from txkiln.aptos.api.errors import ApiError, invalid_input
from txkiln.aptos.api.fields import Fields, parse_u64
from txkiln.aptos.api.move_state import MoveState
from txkiln.aptos.api.waiting_room import WaitingRoom
from txkiln.ledger.ledger import Ledger
from txkiln_storage.errors import StoreError
from txkiln_storage.journal import Head
from txkiln_vm.addresses import Address, parse_address
from txkiln_vm.errors import Rejection, excerpt
from txkiln_vm.move.values.json_input import Mismatch, parse_json
from txkiln_vm.outcome import Json

EPOCH = 1  # genesis ends epoch 0, and no validator ever ends another
DEFAULT_PAGE_SIZE, MAX_PAGE_SIZE = 25, 100
MAX_PAGE_BYTES = 8 << 20  # of stored bytes: a page ends with the item that passes this
CURSOR_HEADER, GAS_HEADER = "X-Aptos-Cursor", "X-Aptos-Gas-Used"
_LEDGER_HEADERS = {
    "X-Aptos-Chain-Id": "chain_id",
    "X-Aptos-Epoch": "epoch",
    "X-Aptos-Ledger-Version": "ledger_version",
    "X-Aptos-Ledger-Oldest-Version": "oldest_ledger_version",
    "X-Aptos-Ledger-TimestampUsec": "ledger_timestamp",
    "X-Aptos-Block-Height": "block_height",
    "X-Aptos-Oldest-Block-Height": "oldest_block_height",
}
EXPOSED_HEADERS = (*_LEDGER_HEADERS, CURSOR_HEADER, GAS_HEADER)
_JSON, _BCS = "application/json", "application/x-bcs"
_HASH = re.compile(r"(?:0x)?([0-9a-fA-F]{64})")


def json_response(value: Json, status: int = 200, headers: Mapping[str, str] | None = None) -> Response:
    return Response(json.dumps(value, separators=(",", ":")), status, headers, _JSON)


class Exchange:
    def __init__(self, ledger: Ledger, waiting_room: WaitingRoom, request: Request, body: bytes) -> None:
        self.ledger = ledger
        self.waiting_room = waiting_room
        self.body = body
        self._request = request

    @cached_property
    def head(self) -> Head:
        """Read once, so that a reply's headers agree with its body."""
        return self.ledger.head()

    def text(self, name: str) -> str | None:
        """A parameter of the path or of the query."""
        return self._request.path_params.get(name) or self._request.query_params.get(name)

    def required(self, name: str) -> str:
        if (text := self.text(name)) is None:
            raise _unreadable(name, "it is missing")
        return text

    def address(self, name: str = "address") -> Address:
        try:
            return parse_address(self.required(name))
        except Rejection as error:
            raise _unreadable(name, error.message) from None

    def number(self, name: str) -> int:
        if (number := parse_u64(self.required(name))) is None:
            raise _unreadable(name, f"{excerpt(self.required(name))} is not a u64")
        return number

    def optional_number(self, name: str) -> int | None:
        return None if self.text(name) is None else self.number(name)

    def hash(self, name: str) -> bytes:
        if match := _HASH.fullmatch(self.required(name)):
            return bytes.fromhex(match[1])
        raise _unreadable(name, f"{excerpt(self.required(name))} is not a hash of 64 hex digits")

    def flag(self, name: str) -> bool:
        word = (self.text(name) or "false").lower()
        if word not in ("true", "false"):
            raise _unreadable(name, f"{excerpt(word)} is neither true nor false")
        return word == "true"

    def limit(self, default: int = DEFAULT_PAGE_SIZE, most: int = MAX_PAGE_SIZE) -> int:
        limit = self.optional_number("limit")
        if limit == 0:
            raise invalid_input("Given limit value (0) must not be zero")
        return min(limit or default, most)

    def version(self) -> int | None:
        """The one that the request names, if any."""
        version = self.optional_number("ledger_version")
        if version is not None and version > self.head.version:
            raise ApiError(404, "version_not_found", f"Ledger version not found by Ledger version({version})")
        return version

    @contextlib.contextmanager
    def state(self) -> Iterator[MoveState]:
        version = self.version()
        with self.ledger.reading(self.head.version if version is None else version) as reader:
            yield MoveState(reader)

    def is_bcs(self, bcs_type: str) -> bool:
        """Whether the body has that type, rather than JSON's."""
        given = self._request.headers.get("content-type", _JSON).partition(";")[0].strip().lower()
        if given not in (bcs_type, _JSON):
            message = f"the Content-Type is {excerpt(given)}, and this path takes {_JSON} or {bcs_type}"
            raise ApiError(415, "web_framework_error", message)
        return given == bcs_type

    def json(self) -> Json:
        try:
            return parse_json(self.body.decode())
        except (Mismatch, UnicodeDecodeError) as error:
            raise ApiError(400, "web_framework_error", f"parse request payload error: {error}") from None

    def fields(self) -> Fields:
        return Fields(self.json())

    @property
    def wants_bcs(self) -> bool:
        return _BCS in self._request.headers.get("accept", "")

    def reply(
        self,
        value: Json,
        in_bcs: bytes | None = None,
        status: int = 200,
        headers: Mapping[str, str] | None = None,
    ) -> Response:
        if not self.wants_bcs:
            return json_response(value, status, headers)
        if in_bcs is None:
            raise ApiError(400, "bcs_not_supported", f"txkiln answers this path only as {_JSON}")
        return Response(in_bcs, status, headers, _BCS)

    @cached_property
    def ledger_facts(self) -> dict[str, Json]:
        """Each version is a block of its own, and none is pruned."""
        return {
            "chain_id": self.ledger.chain_id,
            "epoch": str(EPOCH),
            "ledger_version": str(self.head.version),
            "oldest_ledger_version": "0",
            "ledger_timestamp": str(self.ledger.time_microseconds(self.head)),
            "oldest_block_height": "0",
            "block_height": str(self.head.version),
        }

    def add_ledger_headers(self, response: Response) -> None:
        with contextlib.suppress(StoreError):  # the reply stands without them
            facts = self.ledger_facts
            response.headers.update({header: str(facts[fact]) for header, fact in _LEDGER_HEADERS.items()})


def _unreadable(name: str, cause: str) -> ApiError:
    return ApiError(400, "web_framework_error", f"failed to parse parameter `{name}`: {cause}")
