"""What a call may do. A callee never has a flag that its caller lacks."""

from txkiln_vm.errors import Failure

# Plain integers: they are tested on every syscall, and an IntFlag's operators are slow.
NONE = 0
READ_STATES = 1
WRITE_STATES = 2
ALLOW_CALL = 4
ALLOW_NOTIFY = 8
STATES = READ_STATES | WRITE_STATES
READ_ONLY = READ_STATES | ALLOW_CALL
ALL = READ_ONLY | WRITE_STATES | ALLOW_NOTIFY

_NAMES = {
    READ_STATES: "ReadStates",
    WRITE_STATES: "WriteStates",
    ALLOW_CALL: "AllowCall",
    ALLOW_NOTIFY: "AllowNotify",
}


def require(held: int, needed: int, action: str) -> None:
    if missing := needed & ~held:
        names = " and ".join(name for flag, name in _NAMES.items() if flag & missing)
        raise Failure(
            "MISSING_CALL_FLAGS",
            f"{action} needs {names}, which this call lacks: its caller withheld it, or a method is safe",
        )
