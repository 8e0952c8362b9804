"""Keeps a run of Python frames in one piece of memory.

CPython takes its frames from pieces of 16 KiB, and maps and unmaps one each time a call crosses an edge. A
program that looped on such a call would run twenty times as long as its gas says. A frame that claims just
over half of a large piece leaves the rest, untouched until it is needed, to the calls that it makes.
"""

from collections.abc import Callable
from typing import Any

_SLOT_BYTES = 8
_BYTES_FOR_A_LEVEL = 1700  # of `World.depth`, with the frames of built-in methods between two levels


def with_room_for(levels: int) -> Callable[..., Any]:
    """A function that calls its first argument with the others."""

    def call(function: Callable[..., Any], *arguments: Any) -> Any:
        return function(*arguments)

    slots = 1 << (levels * _BYTES_FOR_A_LEVEL // _SLOT_BYTES).bit_length()
    call.__code__ = call.__code__.replace(co_stacksize=slots)
    return call
