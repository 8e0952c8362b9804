"""Turns code into programs, and remembers the recent ones. No price depends on what it remembers."""

from collections import OrderedDict
from functools import partial

from txkiln_vm.pravda.bytecode import Instruction, decode_instructions
from txkiln_vm.pravda.instructions import HANDLERS, INLINE_HANDLERS
from txkiln_vm.pravda.limits import MAX_CODE_BYTES
from txkiln_vm.pravda.machine import Machine
from txkiln_vm.pravda.opcodes import Inline
from txkiln_vm.pravda.outline import Outline
from txkiln_vm.pravda.program import Program, Step
from txkiln_vm.pravda.watts import FREE_OF_MEMORY, Prices

_CACHE_CODE_BYTES = 2 * MAX_CODE_BYTES
_CACHE_PROGRAMS = 1024
_END_OF_CODE = Step(Machine.leave_program, "", size=0, watts=0, operand_count=0, uses_memory=False)


class Loader:
    def __init__(self, prices: Prices) -> None:
        self._prices = prices
        self._programs: OrderedDict[bytes, Program] = OrderedDict()
        self._cached_bytes = 0
        self._plain_steps = {opcode: self._step(Instruction(opcode, end=1)) for opcode in HANDLERS}

    def load(self, code: bytes, module: str) -> Program:
        if code in self._programs:
            self._programs.move_to_end(code)
            return self._programs[code]
        program = self._programs[code] = self._decode(code, module)
        self._cached_bytes += len(code)
        while self._cached_bytes > _CACHE_CODE_BYTES or len(self._programs) > _CACHE_PROGRAMS:
            self._cached_bytes -= len(self._programs.popitem(last=False)[0])
        return program

    def _decode(self, code: bytes, module: str) -> Program:
        instructions = list(decode_instructions(code, module))
        steps = {each.offset: self._plain_steps.get(each.opcode) or self._step(each) for each in instructions}
        steps[len(code)] = _END_OF_CODE
        return Program(code, Outline(instructions), steps)

    def _step(self, instruction: Instruction) -> Step:
        opcode = instruction.opcode
        is_plain = opcode.inline is Inline.NOTHING
        return Step(
            HANDLERS[opcode] if is_plain else partial(INLINE_HANDLERS[opcode], instruction.operand),
            opcode.mnemonic,
            instruction.end - instruction.offset,
            self._prices.instruction_watts + self._prices.extra_watts.get(opcode, 0),
            opcode.operand_count,
            opcode not in FREE_OF_MEMORY,
        )
