"""The Python client.

Every command starts by importing it, so names load on first use, and what only some calls need (signing,
the engines' registry, traces) is imported inside those calls.
"""

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from txkiln.client.client import Client as Client
    from txkiln.client.errors import NotFound as NotFound
    from txkiln.client.errors import Rejection as Rejection
    from txkiln.client.errors import TransactionFailed as TransactionFailed
    from txkiln.client.errors import Unavailable as Unavailable
    from txkiln.client.keys import Key as Key
    from txkiln.client.payloads import Raw as Raw
    from txkiln.client.payloads import Text as Text
    from txkiln.client.receipts import Receipt as Receipt
    from txkiln.client.records import Reverted as Reverted

_HOMES = {
    "Client": "client",
    "Key": "keys",
    "NotFound": "errors",
    "Raw": "payloads",
    "Receipt": "receipts",
    "Rejection": "errors",
    "Reverted": "records",
    "Text": "payloads",
    "TransactionFailed": "errors",
    "Unavailable": "errors",
}

if not TYPE_CHECKING:  # a type checker would take any misspelt name for one of these

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(importlib.import_module(f"{__name__}.{_HOMES[name]}"), name)
