"""A whole client command, from start to exit, beside the import that it cannot do without."""

import statistics
import subprocess
import sys
import time
from pathlib import Path

from benchmarks.table import Row
from txkiln.testing import start_devnet

ROUNDS = 21
TARGET_RATIO = 2.5
BANK = Path(__file__).resolve().parent.parent / "examples/bank"


def measure() -> list[Row]:
    with start_devnet() as devnet:
        devnet.publish(BANK)
        devnet.call("0xbe::bank::open", 100, sender="0xa")
        txkiln, server = [sys.executable, "-m", "txkiln"], ["--server", devnet.server]
        commands = {
            "import grpc": [sys.executable, "-c", "import grpc"],
            "resource": [*txkiln, "resource", "0xa", "0xbe::bank::Balance", *server],
            "run": [*txkiln, "run", "0xbe::bank::transfer", "0xa", "1", "--sender", "0xa", *server],
        }
        # In turns, so that a busy moment slows all of them alike.
        rounds = [{name: _seconds(words) for name, words in commands.items()} for _ in range(ROUNDS)]
    medians = {name: statistics.median(times[name] for times in rounds) for name in commands}
    floor = medians.pop("import grpc")
    return [
        Row(
            f"The command `txkiln {name}`, median",
            f"{seconds * 1000:.0f} ms",
            f'`python -c "import grpc"`: {floor * 1000:.0f} ms',
            f"{seconds / floor:.2f} times",
            f"at most {TARGET_RATIO} times",
            seconds / floor <= TARGET_RATIO,
        )
        for name, seconds in medians.items()
    ]


def _seconds(words: list[str]) -> float:
    start = time.perf_counter()
    subprocess.run(words, check=True, capture_output=True)
    return time.perf_counter() - start
