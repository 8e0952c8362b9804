"""One function for each instruction, by family. Importing a family registers its handlers."""

from txkiln_vm.pravda.instructions import (
    arithmetic,
    casts,
    control,
    ledger,
    library,
    objects,
    programs,
    stack,
    storage,
    strings,
)
from txkiln_vm.pravda.instructions.table import HANDLERS, INLINE_HANDLERS

__all__ = [
    "HANDLERS",
    "INLINE_HANDLERS",
    "arithmetic",
    "casts",
    "control",
    "ledger",
    "library",
    "objects",
    "programs",
    "stack",
    "storage",
    "strings",
]
