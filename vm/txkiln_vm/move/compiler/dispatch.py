"""The fallback for branches that do not nest well: one loop that picks the next block by its number."""

from collections.abc import Sequence

from txkiln_vm.move.compiler.blocks import branch, translate_steps
from txkiln_vm.move.compiler.frame import Frame
from txkiln_vm.move.compiler.graph import forward_sources

_MAX_NESTING = 24


class Dispatch:
    """A block with one way in is still written in place, as far as indentation allows."""

    def __init__(self, frame: Frame) -> None:
        self._frame = frame
        self._blocks = blocks = frame.body.blocks
        self._targets = {0} | {each for block in blocks for each in block.successors if each <= block.index}
        depths = [0] * len(blocks)
        for index, sources in enumerate(forward_sources(blocks)):
            if len(sources) == 1 and index not in self._targets and depths[sources[0]] < _MAX_NESTING:
                depths[index] = depths[sources[0]] + 1
            else:
                self._targets.add(index)

    def write(self) -> None:
        self._frame.emit("block = 0")
        self._frame.emit("while True:")
        with self._frame.source.indented():
            self._search(sorted(self._targets))

    def _search(self, targets: Sequence[int]) -> None:
        if len(targets) == 1:
            self._frame.translation.owed, self._frame.translation.facts = 0, {}
            self._block(targets[0])
            return
        middle = len(targets) // 2
        self._frame.emit(f"if block < {targets[middle]}:")
        with self._frame.source.indented():
            self._search(targets[:middle])
        self._search(targets[middle:])

    def _block(self, index: int) -> None:
        block = self._blocks[index]
        translate_steps(self._frame, block, lambda _frame, _step: False)
        if len(block.successors) == 2:
            branch(self._frame, block, 1, self._go)
        elif block.successors:
            self._go(block.successors[0])

    def _go(self, target: int) -> list[None]:
        if target in self._targets:
            self._frame.settle_gas()
            self._frame.emit(f"block = {target}; continue")
        else:
            self._block(target)
        return []
