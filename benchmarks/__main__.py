"""`python -m benchmarks [NAME...]` runs the benchmarks, or those named, and prints one table."""

import importlib
import os
import platform
import sys
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

from benchmarks.table import Row, markdown

FIRST = ["move_workloads"]


def names() -> list[str]:
    paths = sorted(Path(__file__).parent.glob("[a-z]*.py"))
    found = [path.stem for path in paths if "\ndef measure(" in path.read_text()]
    return FIRST + [name for name in found if name not in FIRST]


def processor() -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    models = [line.partition(":")[2].strip() for line in lines if line.startswith("model name")]
    return models[0] if models else platform.machine()


def main() -> None:
    chosen = sys.argv[1:] or names()
    if unknown := set(chosen) - set(names()):
        sys.exit(f"there is no benchmark {', '.join(sorted(unknown))}: choose from {', '.join(names())}")
    rows: list[Row] = []
    for name in chosen:
        print(f"measuring {name}", file=sys.stderr)
        # A process for each, so that none inherits another's threads or memory.
        with ProcessPoolExecutor(1, get_context("spawn")) as process:
            rows += process.submit(importlib.import_module(f"benchmarks.{name}").measure).result()
    print(markdown(rows))
    print(
        f"\n{os.cpu_count()} cores of {processor()}, {platform.system()}, Python {platform.python_version()}"
    )


if __name__ == "__main__":
    main()
