"""Which live reference was derived from which, and by what route.

A reference is a positive integer, odd if it is mutable. `FRAME` stands for the function's own storage,
and lends its locals and the module's resources as if they were its fields.

A path is a string with one character for each field on the way, so that the operations on paths are
those on strings.
"""

from typing import NamedTuple, TypeAlias

from txkiln_vm.move.verifier.limits import LIMITS
from txkiln_vm.move.verifier.meter import Meter

FRAME = 1


class Route(NamedTuple):
    """The borrower points at the end of the path or, unless that is exact, anywhere within it."""

    path: str
    is_exact: bool

    def covers(self, other: "Route") -> bool:
        return self == other or (not self.is_exact and other.path.startswith(self.path))


Loans: TypeAlias = dict[tuple[int, int], tuple[Route, ...]]  # by lender and borrower
ANYWHERE = Route("", False)
_TOO_MANY_TO_TELL = (ANYWHERE,)


def is_mutable(reference: int) -> bool:
    return reference % 2 == 1


class BorrowGraph:
    __slots__ = ("_meter", "loans")

    def __init__(self, loans: Loans, meter: Meter) -> None:
        meter.charge(1 + len(loans) // 16)
        self.loans = dict(loans)
        self._meter = meter

    def _lent_by(self, lender: int) -> list[tuple[int, tuple[Route, ...]]]:
        self._meter.charge(1 + len(self.loans) // 8)
        return [(borrower, routes) for (source, borrower), routes in self.loans.items() if source == lender]

    def _paths(self, lender: int, only_mutable: bool) -> list[str]:
        lent = self._lent_by(lender)
        if not lent:
            return []
        paths = [
            route.path for each, routes in lent if not only_mutable or is_mutable(each) for route in routes
        ]
        self._meter.charge(1 + (len(lent) + len(paths)) // 4)
        return paths

    def is_lent(self, lender: int, step: str = "", only_mutable: bool = False) -> bool:
        """Whether any borrower may reach into the given field, or into any field if none is given."""
        paths = self._paths(lender, only_mutable)
        return any(not path or path.startswith(step) for path in paths) if paths else False

    def is_lent_whole(self, lender: int) -> bool:
        return "" in self._paths(lender, only_mutable=False)

    def lend(self, lender: int, borrower: int, route: Route) -> None:
        self._meter.charge(2 + len(route.path) // 128)
        routes = self.loans.get((lender, borrower), ())
        if routes is _TOO_MANY_TO_TELL or len(routes) >= LIMITS.routes_between_references:
            self.loans[lender, borrower] = _TOO_MANY_TO_TELL
        elif route not in routes:
            self.loans[lender, borrower] = (*routes, route)

    def lend_exactly(self, lender: int, borrower: int, step: str = "") -> None:
        """The new borrower comes between the lender and all who already borrow within that field.

        So it cannot be written through until they are gone.
        """
        for other, routes in self._lent_by(lender):
            self._meter.charge(2 + len(routes) // 2)
            within = [route for route in routes if route.path.startswith(step)]
            if len(within) == len(routes):
                del self.loans[lender, other]
            elif within:
                self.loans[lender, other] = tuple(route for route in routes if route not in within)
            for path, is_exact in within:
                self.lend(borrower, other, Route(path[len(step) :], is_exact))
        self.lend(lender, borrower, Route(step, True))

    def release(self, reference: int) -> None:
        """Forget a reference. Those who borrowed from it now borrow from its lenders."""
        self._meter.charge(2 + len(self.loans) // 8)
        inward, outward = [], []
        for lender, borrower in [pair for pair in self.loans if reference in pair]:
            routes = self.loans.pop((lender, borrower))
            self._meter.charge(1 + len(routes) // 2)
            if borrower == reference:
                inward += [(lender, route) for route in routes]
            else:
                outward += [(borrower, route) for route in routes]
        self._meter.charge(len(inward) * len(outward))
        for lender, first in inward:
            for borrower, second in outward:
                if lender != borrower:
                    route = Route(first.path + second.path, second.is_exact) if first.is_exact else first
                    self.lend(lender, borrower, route)

    def rename(self, names: dict[int, int]) -> None:
        self._meter.charge(1 + len(self.loans) // 2)
        self.loans = {
            (names.get(lender, lender), names.get(borrower, borrower)): routes
            for (lender, borrower), routes in self.loans.items()
        }

    def absorb(self, loans: Loans) -> bool:
        """Allow for another path's loans too. Returns whether any was new."""
        self._meter.charge(1 + len(loans) // 3)
        is_changed = False
        for pair, arriving in loans.items():
            known = self.loans.get(pair, ())
            if known == arriving:
                continue
            for route in arriving:
                self._meter.charge((2 + len(known) // 2) * (1 + len(route.path) // 1024))
                if not any(each.covers(route) for each in known):
                    self.lend(*pair, route)
                    is_changed = True
        return is_changed
