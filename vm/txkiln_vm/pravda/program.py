"""A program made ready to run."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from txkiln_vm.pravda.assembly.disassembler import format_instruction
from txkiln_vm.pravda.bytecode import decode_instructions
from txkiln_vm.pravda.outline import Outline

if TYPE_CHECKING:
    from txkiln_vm.pravda.machine import Machine

_MAX_TRACED_CHARACTERS = 120


@dataclass(slots=True)
class Step:
    """An instruction with all that the interpreter's loop needs of it looked up."""

    run: Callable[["Machine"], None]
    mnemonic: str
    size: int
    watts: int
    operand_count: int
    uses_memory: bool


@dataclass
class Program:
    code: bytes
    outline: Outline
    # By offset, with a last one that ends the program. Within an instruction's data there is none.
    steps: dict[int, Step]

    @cached_property
    def instruction_texts(self) -> dict[int, str]:
        return {
            instruction.offset: format_instruction(instruction)[:_MAX_TRACED_CHARACTERS]
            for instruction in decode_instructions(self.code)
        }
