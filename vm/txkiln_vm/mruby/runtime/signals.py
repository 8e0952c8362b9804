"""The Python exceptions that carry Ruby's control flow.

`rescue` and `ensure` see only these. Running out of gas and hitting a limit are `Failure`s, which
pass through Ruby code without running any of it.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from txkiln_vm.mruby.runtime.values import RException


class Unwind(Exception):
    """Leaves frames, and runs their `ensure` clauses on the way."""


class Raise(Unwind):
    def __init__(self, exception: RException) -> None:
        self.exception = exception


class CoreError(Unwind):
    """An exception of a core class. It becomes a Ruby object only if something catches it."""

    def __init__(self, class_name: str, message: str, **variables: object) -> None:
        self.class_name = class_name
        self.message = message
        self.variables = variables


class Escape(Unwind):
    """`break`, `return` from a block, or `throw`: goes to whoever waits for `target`."""

    def __init__(self, target: object, value: object = None) -> None:
        self.target = target
        self.value = value


class LocalReturn(Unwind):
    """A plain `return` that has `ensure` clauses of its own frame to run first."""

    def __init__(self, value: object) -> None:
        self.value = value


class LocalJump(Unwind):
    """`break`, `next`, `redo` or `retry` within one frame, likewise."""

    def __init__(self, offset: int) -> None:
        self.offset = offset


def argument_error(message: str) -> CoreError:
    return CoreError("ArgumentError", message)


def type_error(message: str) -> CoreError:
    return CoreError("TypeError", message)


def name_error(message: str, name: str) -> CoreError:
    return CoreError("NameError", message, name=name)


def arity_error(given: int, expected: object) -> CoreError:
    return argument_error(f"wrong number of arguments (given {given}, expected {expected})")
