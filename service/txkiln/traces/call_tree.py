"""A trace as lines of text."""

from collections.abc import Iterator

from txkiln.client.text import short, values_text
from txkiln.client.traces import Trace, TracedCall

MAX_INDENT = 30


def call_tree_lines(trace: Trace, max_depth: int | None = None, limit: int = 0) -> Iterator[str]:
    """A line for each call, with its gas, and under it what the call itself read and wrote."""
    calls = [call for call in trace.calls if max_depth is None or call.depth <= max_depth][: limit or None]
    gas = [trace.gas_text(call.gas_used, aligned=True) for call in calls]
    width = max(map(len, ["gas", *gas]))
    yield f"{'gas':>{width}}  call" if trace.calls else "no function was called"
    for call, used in zip(calls, gas, strict=True):
        indent = "| " * min(call.depth, MAX_INDENT) + (f"[{call.depth}] " if call.depth > MAX_INDENT else "")
        yield f"{used:>{width}}  {indent}{short(call.name)}({values_text(call.arguments)}){_ending(call)}"
        for verb, keys in (("reads", call.reads), ("writes", call.writes)):
            for key in keys:
                yield f"{'':>{width}}  {indent}| {verb} {short(str(key))}"
    if trace.call_count > len(calls):
        yield f"... and {trace.call_count - len(calls):,} more calls"


def _ending(call: TracedCall) -> str:
    if call.results is None:
        return " !! did not return"
    return f" -> {values_text(call.results)}" if call.results else ""
