"""The hook through which an engine reports what it does. Tracing never changes a result or its gas.

`gas` is always the running total, in the engine's finest unit: `Engine.gas_scale` of them make one
unit of a receipt. After a failure the open calls get no `leave`.
"""

from collections.abc import Sequence
from typing import Protocol

from txkiln_vm.outcome import Json
from txkiln_vm.state import StateKey


class Tracer(Protocol):
    def enter(self, module: str, function: str, arguments: Sequence[Json], gas: int) -> None: ...

    def leave(self, results: Sequence[Json], gas: int) -> None: ...

    def step(self, offset: int, instruction: str, gas: int) -> None:
        """An instruction of the innermost call is about to run."""
        ...

    def access(self, key: StateKey, write: bool) -> None:
        """The innermost call reads a stored value, or writes it or borrows it for writing."""
        ...
