"""The one table that every benchmark reports into."""

import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Row:
    """The figures are text with their units. `met` is None where there is no target or no peer."""

    work: str
    ours: str
    beside: str = ""
    ratio: str = ""
    target: str = ""
    met: bool | None = None


def best_seconds(work: Callable[[], object], repeats: int = 5) -> float:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def best_in_turns(*works: Callable[[], object], repeats: int = 7) -> list[float]:
    """The best seconds of each. They take turns, so that a slow spell of the machine falls on all."""
    turns = [[best_seconds(work, repeats=1) for work in works] for _ in range(repeats)]
    return list(map(min, zip(*turns, strict=True)))


def markdown(rows: Iterable[Row]) -> str:
    verdicts = {True: "met", False: "**missed**", None: ""}
    cells = [["Work", "txkiln", "Measured beside", "Ratio", "Target", ""]]
    cells += [[row.work, row.ours, row.beside, row.ratio, row.target, verdicts[row.met]] for row in rows]
    widths = [max(3, *map(len, column)) for column in zip(*cells, strict=True)]
    cells.insert(1, ["-" * width for width in widths])
    return "\n".join("| " + " | ".join(map(str.ljust, line, widths)) + " |" for line in cells)
