"""The mruby engine beside mruby 4.0.0: the same bytecode, with its output compared, in one run."""

import resource
import subprocess
import time
from pathlib import Path

from benchmarks.table import Row, markdown
from tests.support.memory_ledger import MemoryLedger
from tests.vm.mruby.oracle import find_tool

CODE = Path(__file__).parent / "mruby_workloads" / "workloads.mrb"
WORKLOADS = ("calls", "blocks", "strings", "hashes", "objects", "arithmetic")
PEER_ROUNDS = 10  # so that its start, which is measured and taken off, is a small part
REPEATS = 3
TARGET = 1 / 30


def run_ours(name: str) -> tuple[float, str]:
    """On a new engine, so that verifying and translating are timed too."""
    ledger = MemoryLedger()
    ledger.executor.engine("mruby")
    start = time.process_time()
    outcome = ledger.script("mruby", CODE.read_bytes(), name, 1)
    if outcome.failure:
        raise SystemExit(f"{name}: {outcome.failure}")
    return time.process_time() - start, outcome.logs[0]


def run_peer(mruby: str, name: str, rounds: int) -> tuple[float, str]:
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    output = subprocess.run(
        [mruby, "-b", CODE, name, str(rounds)], capture_output=True, text=True, check=True
    )
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before, output.stdout.strip()


def measure() -> list[Row]:
    mruby = find_tool("mruby")
    rows = []
    for name in WORKLOADS:
        ours, checksum = min(run_ours(name) for _ in range(REPEATS))
        if mruby is None:
            rows.append(Row(f"mruby: {name}", f"{ours * 1000:.0f} ms", "mruby 4.0 was not found"))
            continue
        total, expected = min(run_peer(mruby, name, PEER_ROUNDS) for _ in range(REPEATS))
        if checksum != expected:
            raise SystemExit(f"{name}: printed {checksum}, and mruby printed {expected}")
        theirs = (total - min(run_peer(mruby, name, 0)[0] for _ in range(REPEATS))) / PEER_ROUNDS
        figures = (f"{ours * 1000:.0f} ms", f"mruby: {theirs * 1000:.1f} ms", f"1/{ours / theirs:.1f}")
        rows.append(Row(f"mruby: {name}", *figures, "1/30", theirs / ours >= TARGET))
    return rows


if __name__ == "__main__":
    print(markdown(measure()))
