"""NeoVM beside neo-go: the same scripts, with their results and gas compared, in one run."""

import contextlib
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks.table import Row, best_in_turns, best_seconds, markdown
from tests.vm.neo.contracts import ALL_FLAGS, Files, observe, rich_ledger
from tests.vm.neo.neo_go import NeoGo, find_binary
from txkiln_vm.neo.format.builder import emit_call

CONTRACTS = Path(__file__).parent / "neo_contracts"
COUNTING_LOOP = bytes.fromhex("0240420f009d4a24fe")  # three million instructions
CALLS = (
    ("compute", "collatz", 1500),
    ("compute", "fibonacci", 24),
    ("arrays", "sort", 600),
    ("arrays", "tally", 100),
)
TARGET = 0.5


def workloads() -> Iterator[tuple[str, bytes]]:
    """A node with no blocks keeps nothing, so each script deploys its contract, on both sides."""
    yield "counting loop", COUNTING_LOOP
    for name, method, size in CALLS:
        files = Files.read(CONTRACTS / f"{name}.nef")
        yield f"{method}({size})", files.deployment + emit_call(files.script_hash, method, [size], ALL_FLAGS)


def run_cold(script: bytes) -> object:
    """On a new engine, so that decoding and compiling are timed too."""
    ledger = rich_ledger()
    return observe(ledger, ledger.script("neo", script))


def measure() -> list[Row]:
    rows = []
    with NeoGo() if find_binary() else contextlib.nullcontext() as node:
        for work, script in workloads():
            if node is None:
                ours = best_seconds(partial(run_cold, script))
                rows.append(Row(f"NeoVM: {work}", f"{ours * 1000:.0f} ms", "neo-go was not found"))
                continue
            if run_cold(script) != node.run(script):
                raise SystemExit(f"{work}: the result or the gas differs from neo-go's")
            ours, theirs = best_in_turns(partial(run_cold, script), partial(node.run, script))
            figures = (f"{ours * 1000:.0f} ms", f"neo-go: {theirs * 1000:.0f} ms", f"{theirs / ours:.2f}x")
            rows.append(Row(f"NeoVM: {work}", *figures, f"{TARGET}x", theirs / ours >= TARGET))
    return rows


if __name__ == "__main__":
    print(markdown(measure()))
