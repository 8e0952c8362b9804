"""The commands that read what has happened."""

import sys
from typing import Annotated

from txkiln.cli.options import Limit
from txkiln.cli.parameters import Argument, Option
from txkiln.cli.receipts import SourceFolders, conclude, status_text, value_text
from txkiln.cli.remote import Remote
from txkiln.cli.state import end_list, first
from txkiln.cli.terminal import Style, print_json, say
from txkiln.client.receipts import Event, Receipt
from txkiln.client.records import Reverted
from txkiln.client.text import short, time_text
from txkiln.traces.summary import summarize

Start = Annotated[int | None, Option("--from", metavar="VERSION", help="Where to begin.")]


def receipt(
    entry: Annotated[str, Argument(metavar="VERSION|HASH|last")],
    remote: Remote,
    sources: SourceFolders = None,
) -> None:
    """Show a past transaction. The exit code is that of the transaction."""
    with remote.connect() as client:
        found = client.receipt(client.info().version if entry == "last" else entry)
        if not remote.as_json:
            kind, title, _ = summarize(found.request, found.results)
            say(f"{kind} {title}", (f"  from {found.sender}" if found.sender else "", Style.DIM))
        conclude(client, found, remote.as_json, sources)


def receipts(remote: Remote, start: Start = None, limit: Limit = 20) -> None:
    """List transactions, newest first: all, or those of --sender."""
    with remote.connect() as client:
        found, more = first(client.receipts(sender=remote.sender, start=start, newest_first=True), limit)
    if remote.as_json:
        return print_json({"receipts": [each.to_json() for each in found], "more": more})
    for each in found:
        _print_summary(each)
    return end_list(len(found), more, "transactions")


def events(
    type_: Annotated[str, Argument(metavar="TYPE", help="Such as 0xbe::bank::Paid or neo:Transfer.")],
    remote: Remote,
    start: Start = None,
    limit: Limit = 100,
) -> None:
    """List the events of a type, oldest first."""
    with remote.connect() as client:
        found, more = first(client.events(type_, start=start or 0), limit)
    if remote.as_json:
        return print_json({"events": [event.to_json() for event in found], "more": more})
    for event in found:
        _print_event(event, str(event.version))
    return end_list(len(found), more, "events")


def watch(
    remote: Remote,
    start: Start = None,
    event: Annotated[str, Option(metavar="TYPE", help="Only transactions with this event.")] = "",
    limit: Annotated[int, Option(metavar="N", help="Stop after so many.")] = 0,
) -> None:
    """Follow transactions as they are committed. With --json, each is one line."""
    with remote.connect() as client:
        for count, update in enumerate(
            client.subscribe(start=start, sender=remote.sender, event_type=event), 1
        ):
            _print_update(update, remote.as_json)
            sys.stdout.flush()
            if count == limit:
                return


def _print_update(update: Receipt | Reverted, as_json: bool) -> None:
    if as_json:
        print_json(update.to_json() if isinstance(update, Receipt) else {"reverted_to": str(update.version)})
    elif isinstance(update, Reverted):
        say((f"reverted to version {update.version}", Style.NOTICE))
    else:
        _print_summary(update)
        for event in update.events:
            _print_event(event, "")


def _print_summary(found: Receipt) -> None:
    kind, title, _ = summarize(found.request, found.results)
    when = (f"  {time_text(found.timestamp_microseconds)}  ", Style.DIM)
    sent = (f"  from {short(found.sender)}, gas {found.gas_used:,}" if found.sender else "", Style.DIM)
    cause = (f"  {(found.failure.name or found.reason)[:60]}" if found.failure else "", Style.BAD)
    say(f"{found.version:>7}", when, status_text(found, 10), f"  {kind} {short(title)}", sent, cause)


def _print_event(event: Event, label: str) -> None:
    say(f"{label:>7}  ", (event.type, Style.NAME), " ", value_text(event.data))
