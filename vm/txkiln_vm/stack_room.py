"""Keeps a run of Python frames in one piece of memory.

CPython takes its frames from pieces of 16 KiB, and maps and unmaps one each time a call crosses an edge. A
program that looped on such a call would run up to forty times as long as its gas says. A frame that claims
just over half of a large piece leaves the rest, untouched until it is needed, to the calls that it makes.
"""

import threading
from collections.abc import Callable
from typing import Any, TypeVar

T = TypeVar("T")
_SLOT_BYTES = 8


def with_room_for(size_bytes: int) -> Callable[..., Any]:
    """A function that calls its first argument with the others."""

    def call(function: Callable[..., Any], *arguments: Any) -> Any:
        return function(*arguments)

    slots = 1 << (size_bytes // _SLOT_BYTES - 1).bit_length()
    call.__code__ = call.__code__.replace(co_stacksize=slots)
    return call


class _Thread(threading.local):
    has_room = False


_thread = _Thread()
_call_with_room = with_room_for(32 << 20)  # for 1,024 of the largest frames that Move code can have


def in_room(function: Callable[..., T], *arguments: Any) -> T:
    """Mapping the room takes 20 microseconds, so a thread that runs many transactions calls this first."""
    if _thread.has_room:
        return function(*arguments)
    _thread.has_room = True
    try:
        result: T = _call_with_room(function, *arguments)
    finally:
        _thread.has_room = False
    return result
