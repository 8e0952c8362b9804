"""Finds the copies that are made only to be compared, as compilers emit for `a == b`, and spares them."""

from collections.abc import Sequence

from txkiln_vm.move.format.opcodes import CASTS, LOADS, Opcode
from txkiln_vm.move.runtime.functions import Step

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
