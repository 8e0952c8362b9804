"""Finds the loops in a function's blocks, and decides where each block's code goes.

A block with one way in is nested where that branch is. Any other follows the code of the block that
dominates it, or the loop that it leaves.
"""

from collections.abc import Sequence

from txkiln_vm.move.compiler.source import TooTangled
from txkiln_vm.move.runtime.functions import Block

_NO_LOOP = -1
_MAX_LOOP_DEPTH = 16  # CPython allows 20


def forward_sources(blocks: Sequence[Block]) -> list[list[int]]:
    sources: list[list[int]] = [[] for _ in blocks]
    for block in blocks:
        for successor in block.successors:
            if successor > block.index:
                sources[successor].append(block.index)
    return sources


class Graph:
    def __init__(self, blocks: Sequence[Block]) -> None:
        self.loops: dict[int, set[int]] = {}  # each header's blocks, those of inner loops too
        self.nested: set[int] = set()
        self.after_block: dict[int, list[int]] = {}
        self.after_loop: dict[int, list[int]] = {}
        self._sources = forward_sources(blocks)
        self._innermost = [_NO_LOOP] * len(blocks)
        self._outer: dict[int, int] = {}
        self._find_loops(blocks)
        self._dominators = [0] * len(blocks)
        for block in blocks[1:]:
            self._place(block)

    def _find_loops(self, blocks: Sequence[Block]) -> None:
        returning: dict[int, list[int]] = {}
        for block in blocks:
            for successor in block.successors:
                if successor <= block.index:
                    returning.setdefault(successor, []).append(block.index)
        depths = {_NO_LOOP: 0}
        for header in sorted(returning):
            members, pending = {header}, list(returning[header])
            while pending:
                if (index := pending.pop()) not in members:
                    if index < header:  # the loop has a second way in
                        raise TooTangled
                    members.add(index)
                    pending += self._sources[index] + returning.get(index, [])
            self.loops[header], self._outer[header] = members, self._innermost[header]
            depths[header] = depths[self._outer[header]] + 1
            if depths[header] > _MAX_LOOP_DEPTH:
                raise TooTangled
            for index in members:
                self._innermost[index] = header

    def _place(self, block: Block) -> None:
        index, sources = block.index, self._sources[block.index]
        dominator = sources[0]
        for other in sources[1:]:
            while dominator != other:
                dominator, other = min(dominator, other), self._dominators[max(dominator, other)]
        self._dominators[index] = dominator
        left, loop = _NO_LOOP, self._innermost[dominator]
        while loop != _NO_LOOP and index not in self.loops[loop]:
            left, loop = loop, self._outer[loop]
        if len(sources) == 1 and (left == _NO_LOOP or not block.successors):
            self.nested.add(index)
        elif left == _NO_LOOP:
            self.after_block.setdefault(dominator, []).append(index)
        else:
            self.after_loop.setdefault(left, []).append(index)
