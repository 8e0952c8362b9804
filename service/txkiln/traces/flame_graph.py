"""A trace's gas as a flame graph: one SVG with no script, whose widest box is the receipt's gas."""

import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from html import escape

from txkiln.client.traces import Trace

WIDTH = 1100
ROW_HEIGHT = 24
LETTER_WIDTH = 7.3
MAX_ROWS = 40
NARROWEST_BOX = 0.2


@dataclass(frozen=True, slots=True)
class _Box:
    name: str
    row: int
    start: int  # the gas to its left
    gas: int
    own_gas: int
    call_count: int


def flame_graph(trace: Trace) -> str:
    """Callees hang below their callers. What a box has over those below it is its own gas."""
    total = sum(frame.own_gas for frame in trace.profile)
    root = _Box(f"total: {trace.gas_text(total)} gas", 0, 0, total, 0, 0)
    visible = [box for box in _boxes(trace) if box.row < MAX_ROWS and box.gas * WIDTH > total * NARROWEST_BOX]
    height = (max(box.row for box in [root, *visible]) + 1) * ROW_HEIGHT
    shapes = "\n".join(_shape(box, trace, total) for box in [root, *visible])
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {height}" role="img" '
        'aria-label="Gas flame graph" '
        'font-family="ui-monospace, Menlo, Consolas, monospace" font-size="12">\n'
        f"{shapes}\n</svg>\n"
    )


def _boxes(trace: Trace) -> Iterator[_Box]:
    frames = trace.profile
    totals = [frame.own_gas for frame in frames]
    for index in reversed(range(len(frames))):
        if (parent := frames[index].parent) is not None:
            totals[parent] += totals[index]
    rows: dict[int | None, int] = {None: 0}
    next_start: dict[int | None, int] = {None: 0}
    for index, frame in enumerate(frames):
        rows[index], next_start[index] = rows[frame.parent] + 1, next_start[frame.parent]
        yield _Box(frame.name, rows[index], next_start[index], totals[index], frame.own_gas, frame.call_count)
        next_start[frame.parent] += totals[index]


def _shape(box: _Box, trace: Trace, total: int) -> str:
    share = box.gas / total if total else 1.0
    x, y, width = box.start / (total or 1) * WIDTH, box.row * ROW_HEIGHT, share * WIDTH
    name = "".join(letter if letter.isprintable() else "?" for letter in box.name)
    tip = name if not box.row else f"{name}\n{trace.gas_text(box.gas)} gas, {share:.1%}"
    if box.call_count:
        tip += f"\n{trace.gas_text(box.own_gas)} of its own, in {box.call_count:,} call" + "s" * (
            box.call_count > 1
        )
    return (
        f'<g data-gas="{trace.gas_text(box.gas).replace(",", "")}"><title>{escape(tip)}</title>'
        f'<rect x="{x:.2f}" y="{y}" width="{max(width - 1, width / 2):.2f}" height="{ROW_HEIGHT - 1}" rx="3" '
        f'fill="{_colour(box)}"/>'
        f'<text x="{x + 6:.2f}" y="{y + 16}" fill="#231a14">{escape(_fitted(name, width))}</text></g>'
    )


def _fitted(name: str, width: float) -> str:
    """As much as fits, dropping a name's address and module first."""
    room = int((width - 10) / LETTER_WIDTH)
    while len(name) > room and "::" in name:
        name = name.partition("::")[2]
    return name if len(name) <= room else name[: room - 1] + "\N{HORIZONTAL ELLIPSIS}" if room > 2 else ""


def _colour(box: _Box) -> str:
    """Warm for functions, and the same for one name everywhere. Grey for the rest."""
    if not box.row or box.name.startswith("["):
        return "#d9d4cd"
    seed = zlib.crc32(box.name.encode(errors="replace"))
    return f"#fb{150 + seed % 64:02x}{80 + (seed >> 8) % 48:02x}"
