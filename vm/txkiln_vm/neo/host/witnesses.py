"""Where a transaction's signatures count."""

from collections.abc import Sequence
from dataclasses import dataclass

from txkiln_vm.addresses import parse_address
from txkiln_vm.errors import Rejection, excerpt
from txkiln_vm.neo.host.accounts import hash_of
from txkiln_vm.neo.values.items import Array

_PREFIX = "scope="
_MAX_CONTRACTS = 16
_CALLED_BY_ENTRY, _CUSTOM_CONTRACTS, _GLOBAL = 0x01, 0x10, 0x80


@dataclass(frozen=True, slots=True)
class Scope:
    """They always count in the transaction's script, and in the contracts that it calls itself."""

    is_global: bool = False
    contracts: tuple[bytes, ...] = ()

    def covers(self, script_hash: bytes, depth: int) -> bool:
        return depth <= 1 or self.is_global or script_hash in self.contracts

    def signer_item(self, account: bytes) -> Array:
        if self.is_global:
            return Array([account, _GLOBAL, Array([]), Array([]), Array([])])
        flags = _CALLED_BY_ENTRY | (_CUSTOM_CONTRACTS if self.contracts else 0)
        return Array([account, flags, Array(list(self.contracts)), Array([]), Array([])])


def read_scope(type_arguments: Sequence[str]) -> Scope:
    """NeoVM has no generics, so that signed list carries `scope=global` and `scope=ADDRESS`."""
    if len(type_arguments) > _MAX_CONTRACTS:
        raise Rejection("INVALID_SCOPE", f"a scope names at most {_MAX_CONTRACTS} contracts")
    for word in type_arguments:
        if not word.startswith(_PREFIX):
            raise Rejection(
                "INVALID_SCOPE",
                f"NeoVM has no type arguments such as {excerpt(word)}: "
                "it takes only scope=global and scope=ADDRESS",
            )
    names = [word.removeprefix(_PREFIX) for word in type_arguments]
    contracts = tuple(hash_of(parse_address(name)) for name in names if name != "global")
    return Scope("global" in names, contracts)
