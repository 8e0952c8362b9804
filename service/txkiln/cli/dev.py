"""The commands that control a dev server."""

import re
from datetime import datetime
from pathlib import Path
from typing import Annotated

from txkiln.cli.options import Address, Amount, Item, StoredType, item_bytes
from txkiln.cli.parameters import Argument, Option, usage_error
from txkiln.cli.remote import Remote
from txkiln.cli.terminal import Style, print_json, say
from txkiln.client.files import parse_json, read_json
from txkiln.client.receipts import Receipt
from txkiln.client.records import LedgerInfo
from txkiln.client.text import time_text
from txkiln_vm.errors import Rejection, excerpt

_UNIT_SECONDS = {"": 1, "s": 1, "m": 60, "h": 3600, "d": 86_400, "w": 604_800}
_SPAN_PART = r"([0-9]{1,18}(?:\.[0-9]+)?)([smhdw]|$)"


def snapshot(remote: Remote) -> None:
    """Mark the present, and print an id to revert to."""
    with remote.connect() as client:
        snapshot_id = str(client.dev.snapshot())
    if remote.as_json:
        print_json({"id": snapshot_id})
    else:
        say(snapshot_id)


def revert(snapshot_id: Annotated[int, Argument(metavar="ID")], remote: Remote) -> None:
    """Go back to a snapshot: state, code, history and clock. It can be used again."""
    with remote.connect() as client:
        _report_return(client.dev.revert(snapshot_id), remote)


def reset(remote: Remote) -> None:
    """Go back to the ledger's start, and drop every snapshot."""
    with remote.connect() as client:
        _report_return(client.dev.reset(), remote)


def accounts(remote: Remote) -> None:
    """List the funded accounts with their keys, which are public knowledge."""
    with remote.connect() as client:
        rows = [
            {**key.to_json(secret=True), "balance": str(client.account(key).balance)}
            for key in client.dev.accounts()
        ]
    if remote.as_json:
        return print_json({"accounts": rows})
    for row in rows:
        say((row["address"], Style.NAME), f"  balance {int(row['balance']):,}")
        say(("  private key ", Style.DIM), row["private_key"])
    return None


def fund(address: Address, amount: Amount, remote: Remote) -> None:
    """Mint the ledger's own currency for an address (dev)."""
    with remote.connect() as client:
        receipt = client.dev.fund(address, amount)
        account = client.account(address, at=receipt.version)
    _report_edit(receipt, remote, f"{account.address} now has {account.balance:,}")


def set_resource(
    address: Address,
    type_: StoredType,
    remote: Remote,
    value: Annotated[str | None, Argument(metavar="JSON", help="As `txkiln resource` shows it.")] = None,
    file: Annotated[Path | None, Option(metavar="FILE", help="Take the JSON from a file.")] = None,
    item: Item = "",
) -> None:
    """Create or replace a stored value."""
    if (value is None) == (file is None):
        raise usage_error("give the value either as an argument or with --file")
    document = read_json(file) if file else parse_json(value or "", "the value")
    with remote.connect() as client:
        _report_edit(client.dev.set_resource(address, type_, document, item_bytes(item)), remote, "stored")


def delete_resource(address: Address, type_: StoredType, remote: Remote, item: Item = "") -> None:
    """Remove a stored value."""
    with remote.connect() as client:
        _report_edit(client.dev.delete_resource(address, type_, item_bytes(item)), remote, "deleted")


def time(
    remote: Remote,
    to: Annotated[
        str | None, Option("--set", metavar="TIME", help="Unix seconds, or 2030-01-31T12:00 in UTC.")
    ] = None,
    advance: Annotated[str | None, Option(metavar="SPAN", help="Such as 90, 15m, 1h30m or 7d.")] = None,
    freeze: Annotated[bool, Option(help="Stop the clock.")] = False,
    run: Annotated[bool, Option(help="Let it run again.")] = False,
) -> None:
    """Show or move the ledger's clock."""
    if to is not None and advance is not None:
        raise usage_error("give --set or --advance, not both")
    if freeze and run:
        raise usage_error("give --freeze or --run, not both")
    frozen = freeze if freeze or run else None
    with remote.connect() as client:
        moved: Receipt | LedgerInfo
        if to is not None:
            moved = client.dev.set_time(parse_time(to), frozen=frozen)
        elif advance is not None:
            moved = client.dev.advance_time(parse_span(advance), frozen=frozen)
        else:
            moved = client.info() if frozen is None else client.dev.freeze_time(frozen)
    if remote.as_json:
        print_json(moved.to_json())
    else:
        say(time_text(moved.timestamp_microseconds))


def parse_span(word: str) -> float:
    """In seconds."""
    text = re.sub(r"[\s_]", "", word.lower()).removeprefix("+")
    if not re.fullmatch(f"(?:{_SPAN_PART})+", text):
        raise Rejection("INVALID_TIME", f"{excerpt(word)} is not a span of time such as 90, 15m, 1h30m or 7d")
    return sum(float(count) * _UNIT_SECONDS[unit] for count, unit in re.findall(_SPAN_PART, text))


def parse_time(word: str) -> datetime | int:
    text = word.strip().removesuffix(" UTC")
    try:
        return int(text) if text.replace("_", "").isdecimal() else datetime.fromisoformat(text)
    except ValueError:
        raise Rejection(
            "INVALID_TIME", f"{excerpt(word)} is neither Unix seconds nor a time such as 2030-01-31T12:00"
        ) from None


def _report_return(ledger: LedgerInfo, remote: Remote) -> None:
    if remote.as_json:
        print_json(ledger.to_json())
    else:
        say(f"the ledger is back at version {ledger.version}")


def _report_edit(receipt: Receipt, remote: Remote, summary: str) -> None:
    if remote.as_json:
        print_json(receipt.to_json())
    else:
        say(summary, (f"  version {receipt.version}", Style.DIM))
