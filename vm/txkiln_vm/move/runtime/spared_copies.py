"""Finds copies that would only be looked at, as compilers emit for `a == b` and for `&CONSTANT`."""

from collections.abc import Sequence

from txkiln_vm.move.format.opcodes import CASTS, LOADS, Opcode
from txkiln_vm.move.runtime.functions import Block, Step

Op = Opcode
_COPIES = {Op.COPY_LOC, Op.READ_REF, Op.LD_CONST}
# While only these run, the original of a waiting copy cannot change.
_HARMLESS = {
    *_COPIES,
    *LOADS,
    *CASTS,
    *(opcode for opcode in Opcode if "BORROW" in opcode.name),
    *(Op.MOVE_LOC, Op.FREEZE_REF, Op.VEC_LEN, Op.VEC_PACK, Op.PACK, Op.PACK_VARIANT, Op.ADD, Op.SUB),
}


def spare_copies(steps: Sequence[Step]) -> None:
    """Set `is_spared` on such copies in one block, and `consumes` on each comparison."""
    waiting: dict[int, Step] = {}  # copies, by their place on the stack
    for step in steps:
        base = step.height - len(step.outputs)
        makers = [waiting.pop(base + at, None) for at in range(len(step.inputs))]
        if step.opcode in (Op.EQ, Op.NEQ) and step.inputs[0].is_container:
            step.consumes = tuple(at for at, maker in enumerate(makers) if not maker)
            for maker in filter(None, makers):
                maker.is_spared = True
        if step.opcode in _COPIES:
            waiting[base] = step
        elif step.opcode not in _HARMLESS:
            waiting.clear()


def share_constants(blocks: Sequence[Block], parameter_count: int) -> set[int]:
    """Spare the constants that go straight to a local which is only ever read. Returns those locals."""
    loads: dict[int, list[Step]] = {}
    owning = set(range(parameter_count))
    for block in blocks:
        for before, step in zip([None, *block.steps], block.steps, strict=False):
            if step.opcode is Op.ST_LOC and before and before.opcode is Op.LD_CONST:
                loads.setdefault(step.operand, []).append(before)
            elif step.opcode in (Op.ST_LOC, Op.MOVE_LOC, Op.MUT_BORROW_LOC):
                owning.add(step.operand)
    shared = loads.keys() - owning
    for local in shared:
        for load in loads[local]:
            load.is_spared = True
    return shared
