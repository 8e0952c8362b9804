"""What every command prints through. Text from contracts and files never steers the terminal."""

import json
import os
import sys
from collections.abc import Mapping
from enum import IntEnum, StrEnum
from typing import TextIO

from txkiln.client.text import printable
from txkiln_vm.errors import Rejection, TxkilnError

_EMPTY_RECEIPT: Mapping[str, object] = {
    "version": None,
    "hash": None,
    "gas_used": "0",
    **dict.fromkeys(("results", "events", "changes", "logs"), ()),
}


class ExitCode(IntEnum):
    SUCCESS = 0
    FAILED = 1  # executed and failed, or a check failed
    REJECTED = 2  # or bad usage
    NO_SERVER = 3
    INTERRUPTED = 130
    PIPE_CLOSED = 141  # as a shell reports SIGPIPE


class Style(StrEnum):
    PLAIN = ""
    BOLD = "1"
    DIM = "2"
    BAD = "1;31"
    GOOD = "1;32"
    NOTICE = "33"
    NAME = "36"


def say(*parts: str | tuple[str, Style], file: TextIO | None = None) -> None:
    """Print one line, in colour on a terminal."""
    file = file or sys.stdout
    coloured = file.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
    line = ""
    for part in parts:
        text, style = (part, Style.PLAIN) if isinstance(part, str) else part
        line += f"\x1b[{style}m{printable(text)}\x1b[0m" if coloured and style else printable(text)
    print(line, file=file)


def print_json(value: object) -> None:
    print(json.dumps(value))


def report_error(error: TxkilnError, as_json: bool) -> None:
    """One JSON object on stdout for programs, or the message on stderr for people."""
    if as_json:
        rejected = isinstance(error, Rejection)
        details = error.details if isinstance(error, Rejection) else {}
        body = {"name": error.name, "message": error.message, "details": details}
        print_json({"status": "rejected" if rejected else "error", **_EMPTY_RECEIPT, "error": body})
        return
    first, *rest = error.message.split("\n")
    say(("error: ", Style.BAD), first, (f" [{error.name}]", Style.DIM), file=sys.stderr)
    for line in rest:
        say(line, file=sys.stderr)


def print_fields(fields: Mapping[str, object]) -> None:
    width = max(map(len, fields)) + 2
    for name, value in fields.items():
        say((f"{name}:".ljust(width), Style.DIM), str(value))
