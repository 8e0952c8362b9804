"""Proves that a module's friends are other modules of the same owner."""

from txkiln_vm.errors import Failure
from txkiln_vm.move.verifier.scope import Scope


def check_tables(scope: Scope) -> None:
    binary = scope.binary
    scope.meter.charge(3 * len(binary.friends))
    for friend in map(binary.module_id, binary.friends):
        if friend == binary.id:
            raise Failure("INVALID_FRIEND_DECL_WITH_SELF", "the module declares itself a friend. Remove that")
        if friend.address != binary.id.address:
            raise Failure(
                "INVALID_FRIEND_DECL_WITH_MODULES_OUTSIDE_ACCOUNT_ADDRESS",
                f"{friend} cannot be a friend, because it is not at {hex(binary.id.address)}",
            )
