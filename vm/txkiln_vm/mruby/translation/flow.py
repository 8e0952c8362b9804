"""Cuts a body into basic blocks. Gas is charged for a whole block as it is entered."""

from collections import Counter
from dataclasses import dataclass

from txkiln_vm.mruby import gas
from txkiln_vm.mruby.format.opcodes import BRANCHES, ENDINGS, Opcode, Role
from txkiln_vm.mruby.format.program import Body, Handler, Instruction
from txkiln_vm.mruby.runtime.unwinding import Zone


@dataclass(slots=True)
class BasicBlock:
    instructions: list[Instruction]
    zone: Zone

    @property
    def last(self) -> Instruction:
        return self.instructions[-1]

    def successors(self) -> list[int]:
        target = self.last.operand(Role.JUMP)
        following = [] if self.last.opcode in ENDINGS else [self.last.end]
        return following if target is None else [target, *following]


@dataclass(frozen=True, slots=True)
class Flow:
    """`heads` are the blocks that need a label. Every other block has one predecessor, in its own zone."""

    blocks: dict[int, BasicBlock]
    heads: set[int]


def price(body: Body, instruction: Instruction) -> int:
    extra = max(len(instruction.span()) - 2, 0)
    if instruction.opcode is Opcode.STRING:
        extra = len(str(body.pool[instruction.b])) // gas.BYTES_COPIED_PER_GAS
    return gas.INSTRUCTIONS[instruction.opcode] + extra


def find_flow(body: Body) -> Flow:
    heads = {*body.entry_offsets(), *(handler.target for handler in body.handlers)}
    blocks = _split(body, heads)
    arrivals: Counter[int] = Counter()
    waiting, seen = list(heads), set(heads)
    while waiting:
        block = blocks[waiting.pop()]
        for successor in block.successors():
            arrivals[successor] += 1
            if (
                arrivals[successor] > 1
                or blocks[successor].zone != block.zone
                or block.last.opcode is Opcode.JMPUW
            ):
                heads.add(successor)
            if successor not in seen:
                seen.add(successor)
                waiting.append(successor)
    return Flow(blocks, heads)


def _split(body: Body, entries: set[int]) -> dict[int, BasicBlock]:
    starts = {0, *entries}
    for handler in body.handlers:
        starts.update((handler.begin, handler.end))
    for instruction in body.instructions:
        if instruction.opcode in ENDINGS or instruction.opcode in BRANCHES:
            starts.update((instruction.end, instruction.operand(Role.JUMP) or 0))
    nearest = _cover(body, body.handlers)
    ensures = _cover(body, [handler for handler in body.handlers if handler.is_ensure])
    blocks: dict[int, BasicBlock] = {}
    current: list[Instruction] = []
    for instruction in body.instructions:
        if (offset := instruction.offset) in starts:
            current = []
            blocks[offset] = BasicBlock(current, Zone(nearest[offset], ensures[offset]))
        current.append(instruction)
    return blocks


def _cover(body: Body, handlers: list[Handler]) -> list[Handler | None]:
    """The winning handler at each offset."""
    winners: list[Handler | None] = [None] * body.instructions[-1].end
    for handler in handlers:
        winners[handler.begin : handler.end] = [handler] * (handler.end - handler.begin)
    return winners
