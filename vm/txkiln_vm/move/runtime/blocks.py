"""Cuts a function into basic blocks, and finds where its locals are dropped."""

from collections.abc import Sequence
from itertools import pairwise

from txkiln_vm.move.format.opcodes import BRANCHES, EXITS, Instruction, Opcode
from txkiln_vm.move.runtime.functions import Block


def cut_blocks(instructions: Sequence[Instruction]) -> list[tuple[range, tuple[int, ...]]]:
    """Each reachable block's offsets and successors, in reverse postorder: only loops lead backwards."""
    starts = {0}
    for offset, (opcode, operand, _) in enumerate(instructions):
        if opcode in BRANCHES:
            starts.update((operand, offset + 1))
        elif opcode in EXITS:
            starts.add(offset + 1)
    ordered = sorted(starts | {len(instructions)})
    ends = dict(pairwise(ordered))

    def successors(start: int) -> list[int]:
        opcode, target, _ = instructions[ends[start] - 1]
        if opcode in EXITS:
            return []
        return [target] if opcode is Opcode.BRANCH else [ends[start], target][: 1 + (opcode in BRANCHES)]

    order, seen, path = [], {0}, [(0, successors(0))]
    while path:
        waiting = path[-1][1]
        if not waiting:
            order.append(path.pop()[0])
        elif (following := waiting.pop()) not in seen:
            seen.add(following)
            path.append((following, successors(following)))
    index = {start: at for at, start in enumerate(reversed(order))}
    return [(range(start, ends[start]), tuple(index[each] for each in successors(start))) for start in index]


def mark_drops(blocks: Sequence[Block], parameter_count: int, candidates: Sequence[int]) -> frozenset[int]:
    """Set `Step.drops` wherever one of these locals may be overwritten or left behind. Returns those."""
    mask = sum(1 << local for local in candidates)
    filled = [0] * len(blocks)  # on entry to each block, a bit for each local that may hold a value
    filled[0] = mask & (1 << parameter_count) - 1
    changed = bool(mask)
    while changed:
        changed = False
        for block in blocks:
            leaving = _walk(block, filled[block.index], mask, candidates)
            for successor in block.successors:
                changed |= successor <= block.index and leaving & ~filled[successor] != 0
                filled[successor] |= leaving
    return frozenset(local for block in blocks for step in block.steps for local in step.drops)


def _walk(block: Block, filled: int, mask: int, candidates: Sequence[int]) -> int:
    for step in block.steps:
        if step.opcode is Opcode.ST_LOC:
            step.drops = (step.operand,) if filled >> step.operand & 1 else ()
            filled |= mask & 1 << step.operand
        elif step.opcode is Opcode.MOVE_LOC:
            filled &= ~(1 << step.operand)
        elif step.opcode is Opcode.RET:
            step.drops = tuple(local for local in candidates if filled >> local & 1)
    return filled
