"""A script made ready to run: each instruction decoded once, priced, and bound to its function."""

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any

from txkiln_vm.errors import Failure
from txkiln_vm.neo.format.opcodes import GENERAL_FORMS, Form, Op
from txkiln_vm.neo.format.script import Decoded, decode_at
from txkiln_vm.neo.gas import BYTES_IN_A_STEP, FEE_FACTOR, HEAVY_INSTRUCTIONS
from txkiln_vm.neo.instructions import HANDLERS

if TYPE_CHECKING:
    from txkiln_vm.neo.instructions.table import Handler
    from txkiln_vm.neo.machine import Frame, Machine

RUNS_BEFORE_COMPILING = 100


class Instruction:
    """`heat` counts its interpreted runs. At `hot_at` it gets a `region`: compiled code that starts there."""

    __slots__ = (
        *("end", "general", "needs", "offset", "op", "operand", "price", "run", "steps"),
        *("heat", "hot_at", "misses", "region"),
    )

    def __init__(self, decoded: Decoded) -> None:
        self.op = decoded.op
        self.general = GENERAL_FORMS[decoded.op][0]
        self.operand: Any = decoded.operand  # its type follows from the opcode, and `run` declares it
        self.offset = decoded.offset
        self.end = decoded.end
        self.needs = decoded.op.needs
        self.price = decoded.op.price * FEE_FACTOR
        self.steps = HEAVY_INSTRUCTIONS.get(self.general, 1)
        self.run = HANDLERS[self.general]
        self.heat = self.misses = 0
        self.hot_at = RUNS_BEFORE_COMPILING
        self.region: Callable[[Machine, Frame], bool] | None = None


class Program:
    def __init__(self, script: bytes, decoded: Iterable[Decoded] = ()) -> None:
        """`decoded` is what the verifier returned. Without it, the script is decoded as it is reached."""
        self.script = script
        self.instructions = {each.offset: Instruction(each) for each in decoded}
        self.is_verified = bool(self.instructions)
        self.instructions[len(script)] = Instruction(Decoded(Op.RET, None, len(script), len(script)))

    def at(self, offset: int) -> Instruction:
        return self.instructions.get(offset) or self._decode(offset)

    def _decode(self, offset: int) -> Instruction:
        self._check_range(offset)
        instruction = Instruction(decode_at(self.script, offset))
        is_jump = instruction.op.form is Form.TARGET and instruction.general not in (Op.PUSHA, Op.ENDTRY)
        if is_jump and not 0 <= instruction.operand < len(self.script):
            instruction.run = self._range_checked(instruction)
        if instruction.end - offset < BYTES_IN_A_STEP:  # instructions may overlap here: keep no long one
            self.instructions[offset] = instruction
        return instruction

    def _range_checked(self, instruction: Instruction) -> "Handler":
        """A bad jump fails only if it is taken. A call, unlike a jump, may lead to the script's end."""
        run = instruction.run

        def run_and_check(machine: "Machine", target: int) -> None:
            machine.steps -= 2
            run(machine, target)
            may_end = instruction.general is Op.CALL or machine.frame.offset != target
            if not (may_end and machine.frame.offset == len(self.script)):
                self._check_range(machine.frame.offset)

        return run_and_check

    def _check_range(self, offset: int) -> None:
        if not 0 <= offset < len(self.script):
            raise Failure("INVALID_SCRIPT", f"offset {offset} is outside the script")
