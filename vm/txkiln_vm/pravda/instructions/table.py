"""From opcodes to handlers. A handler can count on the stack depth that the opcode table states."""

from collections.abc import Callable
from typing import Any, TypeAlias

from txkiln_vm.pravda.machine import Machine
from txkiln_vm.pravda.opcodes import Opcode

Handler: TypeAlias = Callable[[Machine], None]
InlineHandler: TypeAlias = Callable[[Any, Machine], None]  # the decoder vouches for the operand's type

HANDLERS: dict[Opcode, Handler] = {}
INLINE_HANDLERS: dict[Opcode, InlineHandler] = {}


def instruction(opcode: Opcode) -> Callable[[Handler], Handler]:
    return lambda handler: HANDLERS.setdefault(opcode, handler)


def inline_instruction(opcode: Opcode) -> Callable[[InlineHandler], InlineHandler]:
    """For an instruction whose operand follows it in the code."""
    return lambda handler: INLINE_HANDLERS.setdefault(opcode, handler)
