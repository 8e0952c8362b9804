"""Receipts for people."""

import json
from pathlib import Path
from typing import Annotated

from txkiln.cli.parameters import Option
from txkiln.cli.terminal import ExitCode, Style, print_json, say
from txkiln.client.reader import Reader
from txkiln.client.receipts import Change, Receipt
from txkiln.client.sources import Locator, Sources, stack_lines
from txkiln_vm.errors import Status

MAX_VALUE_CHARACTERS = 400

SourceFolders = Annotated[
    list[Path] | None,
    Option(
        "--source",
        metavar="FOLDER",
        help="Where to look for build folders, for source lines. By default TXKILN_SOURCES, or here.",
    ),
]


def value_text(value: object, limit: int | None = MAX_VALUE_CHARACTERS) -> str:
    text = json.dumps(value, ensure_ascii=False)
    return text if limit is None or len(text) <= limit else text[:limit] + "... (--json shows all)"


def status_text(receipt: Receipt, width: int = 0) -> tuple[str, Style]:
    return receipt.status.replace("_", " ").ljust(width), Style.GOOD if receipt.ok else Style.BAD


def conclude(
    reader: Reader, receipt: Receipt, as_json: bool, sources: list[Path] | None, script: bytes | None = None
) -> None:
    """Print a receipt, and end with its exit code."""
    locate = Sources(sources or ()).locator_for(reader, receipt, script)
    if as_json:
        print_json(with_source_lines(receipt, receipt.to_json(), locate))
    else:
        print_receipt(receipt, locate)
    if not receipt.ok:
        raise SystemExit(ExitCode.FAILED)


def with_source_lines(receipt: Receipt, document: dict[str, object], locate: Locator) -> dict[str, object]:
    failure = document.get("abort") or document.get("error")
    if receipt.failure and isinstance(failure, dict):
        for frame, fields in zip(receipt.failure.stack, failure["stack"], strict=True):
            if line := locate(frame):
                fields.update(file=str(line.path), line=line.number, source=line.text)
    return document


def print_receipt(receipt: Receipt, locate: Locator) -> None:
    place = (
        f"version {receipt.version}" if receipt.committed else f"not committed, at version {receipt.version}"
    )
    fee = f", fee {receipt.fee:,}" if receipt.fee else ""
    say(status_text(receipt), f"  {place}, gas {receipt.gas_used:,}{fee}")
    if receipt.failure:
        _print_failure(receipt, locate)
    for line in receipt.logs:
        _row("log", line)
    for result in receipt.results:
        _row("result", value_text(result, limit=None))
    for event in receipt.events:
        _row("event", (event.type, Style.NAME), " ", value_text(event.data))
    for change in receipt.changes:
        _print_change(change)
    for change in receipt.account_changes:
        before, after = _balance(change.previous), _balance(change.value)
        if before != after:
            _row("balance", (change.key.address, Style.NAME), f" {before:,} -> {after:,}")
    if receipt.committed and receipt.hash:
        _row("hash", (receipt.hash, Style.DIM))


def _print_failure(receipt: Receipt, locate: Locator) -> None:
    for line in receipt.reason.split("\n"):
        say("  ", (line, Style.BOLD))
    if receipt.failure and receipt.failure.description not in receipt.reason:
        say("  ", receipt.failure.description)
    for line in stack_lines(receipt.failure.stack if receipt.failure else (), locate):
        say("    ", (line, Style.NOTICE if line.startswith(" ") else Style.PLAIN))
    for hint in receipt.hints:
        say("  ", hint)
    if receipt.status is Status.OUT_OF_GAS:
        say("  ", (f"The limit was {receipt.gas_limit:,}.", Style.DIM))


def _print_change(change: Change) -> None:
    if change.key.is_code:
        shown = ""
    elif change.action == "changed":
        shown = (
            "".join(
                f"  {path and path + ': '}{value_text(before)} -> {value_text(after)}"
                for path, before, after in change.differences()
            )
            or "  to the same value"
        )
    else:
        shown = "  " + value_text(change.previous if change.action == "deleted" else change.value)
    _row(change.action, (str(change.key), Style.NAME), shown)


def _balance(account: object) -> int:
    return int(account.get("balance", 0)) if isinstance(account, dict) else 0


def _row(label: str, *parts: str | tuple[str, Style]) -> None:
    say((f"  {label:<8} ", Style.DIM), *parts)
