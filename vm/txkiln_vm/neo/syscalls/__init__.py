"""One function for each syscall, in files by family. Importing a family registers it."""

from txkiln_vm.neo.syscalls import calls, crypto, runtime, storage
from txkiln_vm.neo.syscalls.table import SYSCALLS

__all__ = ["SYSCALLS", "calls", "crypto", "runtime", "storage"]
