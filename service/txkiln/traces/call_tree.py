"""A trace as lines of text."""

import json
from collections.abc import Iterator, Sequence

from txkiln.client.traces import Trace, TracedCall

MAX_INDENT = 30
MAX_VALUE_CHARACTERS = 100


def call_tree_lines(trace: Trace) -> Iterator[str]:
    """A line for each call, with its gas, and under it what the call itself read and wrote."""
    gas = [trace.gas_text(call.gas_used) for call in trace.calls]
    width = max(map(len, ["gas", *gas]))
    yield f"{'gas':>{width}}  call" if trace.calls else "no function was called"
    for call, used in zip(trace.calls, gas, strict=True):
        indent = "| " * min(call.depth, MAX_INDENT) + (f"[{call.depth}] " if call.depth > MAX_INDENT else "")
        yield f"{used:>{width}}  {indent}{call.name}({values_text(call.arguments)}){_ending(call)}"
        for verb, keys in (("reads", call.reads), ("writes", call.writes)):
            for key in keys:
                yield f"{'':>{width}}  {indent}| {verb} {key}"
    if trace.call_count > len(trace.calls):
        yield f"... and {trace.call_count - len(trace.calls):,} more calls"


def values_text(values: Sequence[object]) -> str:
    """Addresses and wide integers are strings in JSON. Here they stand bare, as in source."""
    texts = (
        value if isinstance(value, str) and _is_number(value) else json.dumps(value, ensure_ascii=False)
        for value in values
    )
    return ", ".join(
        text if len(text) <= MAX_VALUE_CHARACTERS else text[:MAX_VALUE_CHARACTERS] + "..." for text in texts
    )


def _is_number(text: str) -> bool:
    return text.removeprefix("-").isdecimal() or (text.startswith("0x") and text.isalnum())


def _ending(call: TracedCall) -> str:
    if call.results is None:
        return " !! did not return"
    return f" -> {values_text(call.results)}" if call.results else ""
