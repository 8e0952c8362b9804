"""Counts the verifier's work, in units that depend on the bytecode alone.

A unit is at most about a microsecond. benchmarks/move_verifier.py holds the dearest programs known.
"""

from txkiln_vm.errors import Failure, OutOfGas
from txkiln_vm.move.verifier.limits import LIMITS


class Meter:
    __slots__ = ("_allowed", "used")

    def __init__(self, budget: int | None = None) -> None:
        self.used = 0
        self._allowed = LIMITS.work_units if budget is None else min(budget, LIMITS.work_units)

    def charge(self, units: int) -> None:
        self.used += units
        if self.used <= self._allowed:
            return
        if self._allowed < LIMITS.work_units:
            raise OutOfGas
        raise Failure(
            "PROGRAM_TOO_COMPLEX",
            f"verifying this code takes over {LIMITS.work_units:,} units of work. "
            "Split the module, or keep fewer references alive at once",
        )
