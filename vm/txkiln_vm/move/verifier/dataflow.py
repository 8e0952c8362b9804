"""The forward dataflow engine: runs an analysis over a function until what it knows stops changing."""

from heapq import heappop, heappush
from typing import Protocol, TypeVar

from txkiln_vm.move.verifier.control_flow import FlowGraph
from txkiln_vm.move.verifier.meter import Meter

State = TypeVar("State")


class Analysis(Protocol[State]):
    """States are shared between blocks, so neither method may change one that it is given."""

    def run(self, block: range, state: State) -> State:
        """The state after the block. Raises if the block is unsafe to enter in this state."""

    def join(self, known: State, arriving: State) -> State:
        """A state that allows for both: `known` itself, if it already does."""


def solve(analysis: Analysis[State], graph: FlowGraph, initial: State, meter: Meter) -> None:
    """Earlier blocks go first, so a block outside any loop runs once. Unreachable ones never do."""
    ranks = {block: rank for rank, block in enumerate(graph.order)}
    states = {0: initial}
    queue, queued = [0], {0}
    while queue:
        block = graph.order[heappop(queue)]
        queued.remove(block)
        meter.charge(4)
        after = analysis.run(graph.blocks[block], states[block])
        for successor in graph.successors[block]:
            known = states.get(successor)
            states[successor] = after if known is None else analysis.join(known, after)
            if states[successor] is not known and successor not in queued:
                queued.add(successor)
                heappush(queue, ranks[successor])
