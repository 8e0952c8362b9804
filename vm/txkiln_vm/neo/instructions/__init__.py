"""One function for each instruction, in files by family. Importing a family registers it."""

from txkiln_vm.neo.instructions import compound, control, numeric, slots, splice, stack, types
from txkiln_vm.neo.instructions.table import HANDLERS

__all__ = ["HANDLERS", "compound", "control", "numeric", "slots", "splice", "stack", "types"]
