"""Cuts a lazy list into pages. A token is the place of the next page's first item, so it needs no memory."""

import base64
import json
from collections.abc import Callable, Iterable
from typing import Any, TypeAlias, TypeVar

from google.protobuf.message import Message

from txkiln.v1.ledger_pb2 import Page
from txkiln_vm.errors import Rejection

T = TypeVar("T")
Place: TypeAlias = tuple[int | str, ...]

DEFAULT_PAGE_SIZE = 100
MAX_PAGE_SIZE = 1_000
MAX_PAGE_BYTES = 2 << 20  # gRPC's clients take 4 MiB unless told otherwise


def fill_page(
    page: Page, items: Iterable[T], add: Callable[[T], Message], place: Callable[[T], Place]
) -> str:
    """`add` puts an item into the response, and returns its message. Returns the next page's token."""
    size, size_bytes = min(page.size or DEFAULT_PAGE_SIZE, MAX_PAGE_SIZE), 0
    for index, item in enumerate(items):
        if index == size or size_bytes > MAX_PAGE_BYTES:
            return base64.urlsafe_b64encode(json.dumps(place(item)).encode()).decode()
        size_bytes += add(item).ByteSize()
    return ""


def read_place(page: Page, *kinds: type[int | str | bytes]) -> list[Any] | None:
    """None for the first page. Bytes stand in a place as hex."""
    if not page.token:
        return None
    try:
        parts = json.loads(base64.urlsafe_b64decode(page.token))
        return [_part(part, kind) for part, kind in zip(parts, kinds, strict=True)]
    except (ValueError, TypeError, RecursionError):
        raise Rejection("INVALID_PAGE_TOKEN", "the page token is not one that this list gave") from None


def _part(part: object, kind: type[int | str | bytes]) -> object:
    if kind is int and isinstance(part, int) and part >= 0:
        return part
    if kind is not int and isinstance(part, str) and b"\0" not in part.encode():
        return part if kind is str else bytes.fromhex(part)
    raise ValueError(part)
