"""A whole client command, from start to exit, beside the import that it cannot do without."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Mapping, Sequence
from pathlib import Path

from benchmarks.table import Row
from txkiln.testing import start_devnet

ROUNDS = 21
TARGET_RATIO = 2.5
BANK = Path(__file__).resolve().parent.parent / "examples/bank"


def measure() -> list[Row]:
    with start_devnet() as devnet, tempfile.TemporaryDirectory() as scratch:
        key, key_file = devnet.accounts()[0], f"{scratch}/key.json"
        key.save(key_file)
        devnet.publish(BANK)
        devnet.call("0xbe::bank::open", 100, sender=key)
        txkiln = [sys.executable, "-m", "txkiln"]
        commands = {
            "import grpc": [sys.executable, "-c", "import grpc"],
            "`txkiln resource`": [*txkiln, "resource", key.address, "0xbe::bank::Balance"],
            "`txkiln run`, signed": [
                *txkiln,
                "run",
                "0xbe::bank::transfer",
                key.address,
                "1",
                "--key",
                key_file,
            ],
        }
        # With compiled files at hand, as after `pip install`, even where Python is told to write none.
        environment = {
            "TXKILN_SERVER": devnet.server,
            "PYTHONPYCACHEPREFIX": scratch,
            "PATH": os.environ["PATH"],
        }
        # In turns, so that a busy moment slows all alike. The first round only fills that cache.
        rounds = [
            {name: _seconds(words, environment) for name, words in commands.items()}
            for _ in range(ROUNDS + 1)
        ]
    medians = {name: statistics.median(times[name] for times in rounds[1:]) for name in commands}
    floor = medians.pop("import grpc")
    return [
        Row(
            f"The command {name}, median",
            f"{seconds * 1000:.0f} ms",
            f'`python -c "import grpc"`: {floor * 1000:.0f} ms',
            f"{seconds / floor:.2f} times",
            f"at most {TARGET_RATIO} times",
            seconds / floor <= TARGET_RATIO,
        )
        for name, seconds in medians.items()
    ]


def _seconds(words: Sequence[str], environment: Mapping[str, str]) -> float:
    start = time.perf_counter()
    subprocess.run(words, check=True, capture_output=True, env=environment)
    return time.perf_counter() - start
