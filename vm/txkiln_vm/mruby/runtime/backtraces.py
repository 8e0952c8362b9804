"""Finds Ruby's call stack in Python's, so that it costs nothing until something is raised."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from types import CodeType, FrameType, TracebackType

from txkiln_vm.errors import Location
from txkiln_vm.mruby.format.program import Body
from txkiln_vm.mruby.limits import MAX_BACKTRACE_FRAMES

LINE_TABLE = "line_table"  # the global through which translated code names its origin
BOUNDARY = "is_contract_boundary"  # a global of the module whose frames begin a contract's stack


@dataclass(frozen=True, slots=True)
class LineTable:
    """The bytecode offset behind each line of a body's translation."""

    body: Body
    offsets: list[int]


@dataclass(slots=True)
class Site:
    table: LineTable
    code: CodeType
    python_offset: int

    def location(self, module: str) -> Location:
        line = next((line for _, end, line in self.code.co_lines() if self.python_offset < end), None)
        offset = self.table.offsets[line - 1] if line else 0
        return Location(module, self.table.body.name, offset, self.table.body.line_at(offset))


def sites_of(traceback: TracebackType | None) -> list[Site]:
    """The innermost Ruby frames at the time of a raise: those it has left, then those still running."""
    sites = (
        Site(frame.f_globals[LINE_TABLE], frame.f_code, offset)
        for frame, offset in _python_frames(traceback)
        if LINE_TABLE in frame.f_globals
    )
    return list(islice(sites, MAX_BACKTRACE_FRAMES))


def _python_frames(traceback: TracebackType | None) -> Iterator[tuple[FrameType, int]]:
    left: list[tuple[FrameType, int]] = []
    while traceback:
        if not left or left[-1][0] is not traceback.tb_frame:
            left.append((traceback.tb_frame, traceback.tb_lasti))
        traceback = traceback.tb_next
    yield from reversed(left)
    frame = left[0][0] if left else None
    while frame and BOUNDARY not in frame.f_globals and (frame := frame.f_back):
        yield frame, frame.f_lasti
