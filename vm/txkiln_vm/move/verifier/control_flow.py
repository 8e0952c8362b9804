"""Proves that code cannot run off its end, and that its loops nest, each with one way in."""

from dataclasses import dataclass
from itertools import pairwise

from txkiln_vm.move.format.opcodes import BRANCHES, EXITS, Opcode
from txkiln_vm.move.verifier.graphs import postorder
from txkiln_vm.move.verifier.limits import LIMITS
from txkiln_vm.move.verifier.scope import Body

_NEVER_FALL_THROUGH = EXITS | {Opcode.BRANCH}
_END_BLOCKS = EXITS | BRANCHES
_TOO_DEEP = f"loops nest more than {LIMITS.loop_depth} deep. Move the inner ones into a function"
_SPLIT = "control enters a loop here other than through its head"


@dataclass(frozen=True, slots=True)
class FlowGraph:
    """A basic block goes by the offset of its first instruction."""

    blocks: dict[int, range]
    successors: dict[int, tuple[int, ...]]
    order: list[int]  # the reachable blocks, each before its successors, back edges aside


def check_code(body: Body) -> FlowGraph:
    instructions = body.instructions
    if not instructions:
        raise body.refusal("EMPTY_CODE_UNIT", None, "the function has no instructions: it needs at least ret")
    if instructions[-1].opcode not in _NEVER_FALL_THROUGH:
        message = "control runs past the last instruction, which must be ret, abort or branch"
        raise body.refusal("INVALID_FALL_THROUGH", len(instructions) - 1, message)
    graph = _build(body)
    if body.scope.binary.version == 5:
        _check_contiguous_loops(body)
    _check_loops(body, graph)
    return graph


def _build(body: Body) -> FlowGraph:
    instructions = body.instructions
    starts = {0} | {operand for opcode, operand, _ in body.first_offsets if opcode in BRANCHES}
    starts.update(after for after, each in enumerate(instructions, 1) if each.opcode in _END_BLOCKS)
    edges = sorted(starts)  # the last is the end of the code
    if len(edges) - 1 > LIMITS.blocks:
        message = (
            f"the function has {len(edges) - 1} basic blocks, over the limit of {LIMITS.blocks}. Split it"
        )
        raise body.refusal("TOO_MANY_BASIC_BLOCKS", 0, message)
    body.scope.meter.charge(6 * len(edges))
    blocks = {start: range(start, end) for start, end in pairwise(edges)}
    successors = {}
    for start, block in blocks.items():
        opcode, target, _ = instructions[block[-1]]
        onward = () if opcode in _NEVER_FALL_THROUGH else (block.stop,)
        successors[start] = (target, *onward) if opcode in BRANCHES else onward
    return FlowGraph(blocks, successors, list(postorder(0, successors.__getitem__, set()))[::-1])


def _check_loops(body: Body, graph: FlowGraph) -> None:
    """A loop is all that reaches a back edge without passing its head. The entry must not be among that."""
    rank = {block: position for position, block in enumerate(graph.order)}
    predecessors: dict[int, list[int]] = {block: [] for block in graph.order}
    for block in graph.order:
        for successor in graph.successors[block]:
            predecessors[successor].append(block)
    depths = dict.fromkeys(graph.order, 0)
    for head in graph.order:
        tails = [block for block in predecessors[head] if rank[block] >= rank[head]]
        if not tails:
            continue
        inside = {head}
        reached = [block for tail in tails for block in postorder(tail, predecessors.__getitem__, inside)]
        body.scope.meter.charge(4 + 2 * len(inside))
        if 0 in reached:
            raise body.refusal(
                "INVALID_LOOP_SPLIT", head, "this loop can be entered other than through its head"
            )
        for block in inside:
            depths[block] += 1
        if depths[head] > LIMITS.loop_depth:  # outer loops come first, so they are all counted
            raise body.refusal("LOOP_MAX_DEPTH_REACHED", head, _TOO_DEEP)


def _check_contiguous_loops(body: Body) -> None:
    """Version 5 asks more: a loop is one run of instructions, left only for the one that follows it."""
    body.scope.meter.charge(len(body.instructions))
    jumps = {offset: each.operand for offset, each in enumerate(body.instructions) if each.opcode in BRANCHES}
    ends = {target: offset for offset, target in jumps.items() if target <= offset}
    heads: list[int] = []
    around: list[int | None] = []  # for each offset, the innermost loop that is open before it
    inside: dict[int, int | None] = {}  # for each forward jump, the innermost loop that holds it
    for offset in range(len(body.instructions)):
        around.append(heads[-1] if heads else None)
        if offset in ends:
            heads.append(offset)
        if len(heads) > LIMITS.loop_depth:
            raise body.refusal("LOOP_MAX_DEPTH_REACHED", offset, _TOO_DEEP)
        if offset not in jumps:
            continue
        if jumps[offset] > offset:
            inside[offset] = heads[-1] if heads else None
        elif jumps[offset] != heads[-1]:
            message = "in version 5, a backward branch must go to the head of the innermost loop"
            raise body.refusal("INVALID_LOOP_CONTINUE", offset, message)
        elif offset == ends[heads[-1]]:
            heads.pop()
    for offset, head in inside.items():
        target = jumps[offset]
        if head is not None and target > ends[head] + 1:
            message = "in version 5, a branch out of a loop must go to the instruction just after it"
            raise body.refusal("INVALID_LOOP_BREAK", offset, message)
        if (head is None or target <= ends[head]) and around[target] != head:
            raise body.refusal("INVALID_LOOP_SPLIT", offset, _SPLIT)
