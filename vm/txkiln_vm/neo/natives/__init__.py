"""Neo's native contracts, one to a file. Importing one registers it."""

from txkiln_vm.neo.natives import crypto_lib, gas_token, management, std_lib
from txkiln_vm.neo.natives.table import NATIVES, refuse_absent_native

__all__ = ["NATIVES", "crypto_lib", "gas_token", "management", "refuse_absent_native", "std_lib"]
