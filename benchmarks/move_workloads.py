"""The Move workloads on the compiled path, beside Aptos's Rust VM. Gas is on in both."""

import json
import shutil
import statistics
import sys
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from benchmarks.table import Row
from tests.support.memory_ledger import MemoryLedger
from tools.rustvm import RustVM, u64

PACKAGES = {0xBE: Path(__file__).parent / "move/workloads", 0xBF: Path(__file__).parent / "move/further"}
REPEATS = 5
LEAST_RATIO, MEAN_RATIO = 2.0, 3.5


@dataclass(frozen=True)
class Workload:
    """It aborts unless it reaches its checksum, which the Rust VM gave."""

    target: str
    arguments: tuple[bytes, bytes]
    signers: tuple[int, ...]


def workloads() -> Iterator[Workload]:
    for address, package in PACKAGES.items():
        for name, size in json.loads((package / "sizes.json").read_text()).items():
            signers = tuple(int(each, 16) for each in size.get("signers", ["0xa"]))
            yield Workload(f"{address:#x}::check::{name}", (u64(size["n"]), u64(size["checksum"])), signers)


def published_ledger() -> MemoryLedger:
    ledger = MemoryLedger()
    bundles = [(1, PACKAGES[0xBE].glob("build/*/bytecode_modules/dependencies/*/*.mv"))]
    bundles += [(owner, package.glob("build/*/bytecode_modules/*.mv")) for owner, package in PACKAGES.items()]
    for owner, paths in bundles:
        if failure := ledger.publish("move", map(Path.read_bytes, paths), signers=[owner]).failure:
            raise failure
    return ledger


def run_here(ledger: MemoryLedger, work: Workload) -> None:
    if failure := ledger.call(work.target, *work.arguments, signers=work.signers, commit=False).failure:
        raise failure


def run_on_peer(peer: RustVM, work: Workload) -> None:
    published = dict(peer.state)
    signers = list(map(hex, work.signers)) if len(work.signers) > 1 else []
    if error := peer.run(work.target, work.arguments, signers):
        raise RuntimeError(error)
    peer.state = published


def cpu_seconds(run: Callable[..., None], *arguments: object) -> float:
    start = time.thread_time()
    run(*arguments)
    return time.thread_time() - start


def start_peer() -> RustVM | None:
    if sys.platform != "linux" or not shutil.which("npm"):
        return None
    peer = RustVM()
    for package in PACKAGES.values():
        peer.put_package(package / "build")
    return peer


def measure() -> list[Row]:
    ledger, peer, rows, ratios = published_ledger(), start_peer(), [], []
    for work in workloads():
        name = f"Move `{work.target.rpartition(':')[2]}`"
        # The two take turns, so that a slow spell of the machine falls on both.
        turns = [
            (cpu_seconds(run_here, ledger, work), cpu_seconds(run_on_peer, peer, work) if peer else 0)
            for _ in range(REPEATS)
        ]
        ours, theirs = map(min, zip(*turns, strict=True))
        if not peer:
            rows.append(Row(name, f"{ours * 1000:.0f} ms", "the Rust VM needs Linux and npm"))
            continue
        ratios.append(ratio := theirs / ours)
        figures = f"{ours * 1000:.0f} ms", f"Rust VM, {theirs * 1000:.0f} ms", f"{ratio:.1f}x"
        rows.append(Row(name, *figures, f"{LEAST_RATIO:g}x", ratio >= LEAST_RATIO))
    if ratios:
        mean = statistics.geometric_mean(ratios)
        rows.append(
            Row("Move, geometric mean", "", "Rust VM", f"{mean:.1f}x", f"{MEAN_RATIO}x", mean >= MEAN_RATIO)
        )
    return rows
