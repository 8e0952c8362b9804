"""The `trace` command."""

from pathlib import Path
from typing import Annotated

from txkiln.cli.options import AtVersion, EngineName
from txkiln.cli.parameters import Argument, Option, usage_error
from txkiln.cli.receipts import SourceFolders, print_receipt, with_source_lines
from txkiln.cli.remote import Arguments, Remote, Sending
from txkiln.cli.terminal import ExitCode, Style, print_json, say
from txkiln.client import payloads
from txkiln.client.client import Client
from txkiln.client.files import write_bytes
from txkiln.client.sources import Locator, Sources, source_label
from txkiln.client.traces import Trace
from txkiln.traces.call_tree import call_tree_lines
from txkiln.traces.flame_graph import flame_graph
from txkiln.v1.transaction_pb2 import Call, Script, SignedTransaction


def trace(
    subject: Annotated[
        str,
        Argument(
            metavar="VERSION|HASH|TARGET|FILE",
            help="A past transaction (`last` is the latest), or a call or a script to simulate.",
        ),
    ],
    arguments: Arguments,
    sending: Sending,
    remote: Remote,
    steps: Annotated[bool, Option("--steps", help="List instructions in place of calls.")] = False,
    depth: Annotated[int | None, Option(metavar="N", help="Leave out calls nested deeper.")] = None,
    flame: Annotated[Path | None, Option(metavar="FILE", help="Write a gas flame graph, as SVG.")] = None,
    as_view: Annotated[bool, Option("--view", help="Run TARGET as a view, with no signer.")] = False,
    skip: Annotated[int, Option(metavar="N", help="Instructions to leave out first.")] = 0,
    limit: Annotated[int, Option(metavar="N", help="The most lines to list.")] = 1000,
    at: AtVersion = None,
    engine: EngineName = None,
    sources: SourceFolders = None,
) -> None:
    """Show what a transaction did or would do: calls, reads, writes and gas."""
    payload = _payload(subject, arguments, engine)
    with remote.connect() as client:
        request = _request(client, subject, payload, sending, as_view)
        max_calls = limit if depth is None else 0  # the deeper calls count towards the server's list
        traced = client.trace(
            request, steps=steps, skip_steps=skip, max_steps=limit, max_calls=max_calls, at=at
        )
        script = payload.code if isinstance(payload, Script) else None
        locate = Sources(sources or ()).locator_for(client, traced.receipt, script)
        if flame:
            write_bytes(flame, flame_graph(traced).encode())
        if remote.as_json:
            print_json(with_source_lines(traced.receipt, traced.to_json(), locate))
        else:
            if steps:
                _print_steps(traced, locate, skip)
            for line in () if steps else call_tree_lines(traced, depth, limit):
                say(line)
            say()
            print_receipt(traced.receipt, locate)
            if flame:
                say(f"wrote the flame graph to {flame}")
    if not traced.receipt.ok:
        raise SystemExit(ExitCode.FAILED)


def _payload(subject: str, arguments: Arguments, engine: str | None) -> Call | Script | None:
    values = arguments.values()
    if "::" in subject:
        return payloads.call(subject, *values, type_args=arguments.types)
    if not subject.replace("_", "").isalnum():
        return payloads.script(subject, *values, type_args=arguments.types, engine=engine)
    if values:
        raise usage_error("a past transaction takes no arguments")
    return None


def _request(
    client: Client, subject: str, payload: Call | Script | None, sending: Sending, as_view: bool
) -> int | str | Call | SignedTransaction:
    if payload is None:
        return client.info().version if subject == "last" else subject
    if as_view and isinstance(payload, Call):
        return payload
    return client.prepare(payload, **sending.options(simulate=True))


def _print_steps(traced: Trace, locate: Locator, skipped: int) -> None:
    gas = [traced.gas_text(step.gas, aligned=True) for step in traced.steps]
    width = max(map(len, ["gas", *gas]))
    say((f"{'gas':>{width}}  offset  instruction", Style.DIM))
    last_call, last_line = None, None
    for step, gas_before in zip(traced.steps, gas, strict=True):
        place, margin = step.location, " " * (width + 10)
        indent = "  " * min(step.depth, 20)
        if (call := (step.depth, place.module, place.function)) != last_call:
            say(margin, indent, (f"{place.module}::{place.function}", Style.NAME))
            last_call, last_line = call, None
        if (line := locate(place)) and line != last_line:
            say(margin, indent, (f"// {source_label(line)}  {line.text}", Style.NOTICE))
            last_line = line
        say((f"{gas_before:>{width}}  {place.offset:>6}  ", Style.DIM), indent, step.instruction)
    shown = skipped + len(traced.steps)
    if shown < traced.step_count:
        say((f"... of {traced.step_count:,} instructions: continue with --skip {shown}", Style.DIM))
