"""Reads the `.exp` file beside one of Aptos's transactional tests: what each of its tasks must give."""

import re
from dataclasses import dataclass

_TASK = re.compile(r"^task \d+ lines .*$", re.MULTILINE)
_PLACE = re.compile(r"offsets: \[\(FunctionDefinitionIndex\((\d+)\), (\d+)\)")


@dataclass(frozen=True)
class Expected:
    """A part that the transcript does not give is None. So is the status of a success."""

    status: str | None
    code: int | None
    module: str | None
    place: tuple[int, int] | None  # a function's index, and an offset
    results: str | None
    instructions: int | None
    branches: str | None  # for each conditional branch in turn, 1 if it was taken


def read_transcript(text):
    return [_expected(task) for task in _TASK.split(text)[1:]]


def _expected(task):
    def field(pattern, convert=str):
        found = re.search(pattern, task, re.MULTILINE)
        return found and convert(found[1])

    place = _PLACE.search(task)
    status = field(r"major_status: (\w+)") or ("INVALID_ASSEMBLY" if "Error: " in task else None)
    return Expected(
        status,
        field(r"sub_status: Some\((\d+)\)", int),
        field(r"location: (0x\w+::\w+|script)"),
        place and (int(place[1]), int(place[2])),
        field(r"^return values: (.*)"),
        field(r"^instructions: (\d+)", int),
        field(r"^branch_outcomes: (\d*)"),
    )
