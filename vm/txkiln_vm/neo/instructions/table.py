"""Where instructions register, each under its general opcode."""

from collections.abc import Callable
from typing import Any, TypeAlias

from txkiln_vm.neo.format.opcodes import Op
from txkiln_vm.neo.machine import Machine

Handler: TypeAlias = Callable[[Machine, Any], None]  # the second argument is the decoded operand

HANDLERS: dict[Op, Handler] = {}


def instruction(*ops: Op) -> Callable[[Handler], Handler]:
    def register(handler: Handler) -> Handler:
        HANDLERS.update(dict.fromkeys(ops, handler))
        return handler

    return register
