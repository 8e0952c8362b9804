"""Endings that are nobody's mistake but the service's. Nothing was refused, and a retry is safe."""

from txkiln_vm.errors import TxkilnError


class Fault(TxkilnError):
    """A bug of ours."""


class Interrupted(Fault):
    """The server is stopping, the caller has gone, or a revert overtook a read."""


def shutting_down() -> Interrupted:
    return Interrupted("SHUTTING_DOWN", "the server is stopping")
