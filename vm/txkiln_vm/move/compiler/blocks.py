"""Translates the steps of one block, and a conditional branch out of it."""

from collections.abc import Callable
from typing import TypeVar

from txkiln_vm.errors import OutOfGas
from txkiln_vm.move.compiler import arithmetic, calls, containers, sized, storage, variables  # noqa: F401
from txkiln_vm.move.compiler.frame import RULES, Frame
from txkiln_vm.move.compiler.operands import Operand
from txkiln_vm.move.compiler.ranges import OPPOSITES, narrow
from txkiln_vm.move.format.opcodes import BRANCHES, Opcode
from txkiln_vm.move.limits import MAX_OPERAND_STACK
from txkiln_vm.move.runtime.failures import operand_stack_overflow
from txkiln_vm.move.runtime.functions import Block, Step

T = TypeVar("T")


def translate_steps(frame: Frame, block: Block, inline: Callable[[Frame, Step], bool]) -> None:
    """All but a closing branch, whose condition stays on the stack."""
    translation, steps = frame.translation, block.steps
    translation.owed += block.price
    frame.step = steps[0]
    if block.checks_gas:
        frame.emit(f"if gas < {translation.owed}.0: raise {frame.source.use('OutOfGas', OutOfGas)}")
    highest = 0
    for step, following in zip(steps, [*steps[1:], None], strict=True):
        frame.step = step
        frame.held.clear()
        frame.destination = _destination(frame, step, following)
        if step.height > highest:
            highest = step.height
            _check_height(frame, highest)
        sized.allocate(frame, step.memory)
        if step.opcode not in BRANCHES and not (step.opcode is Opcode.CALL and inline(frame, step)):
            RULES[step.opcode](frame, step)


def _destination(frame: Frame, step: Step, following: Step | None) -> str:
    """A result that is stored at once goes straight to its local, with no temporary between."""
    if (
        following is None
        or following.opcode is not Opcode.ST_LOC
        or following.drops
        or len(step.outputs) != 1
    ):
        return ""
    return (
        ""
        if following.subject.is_pair or frame.is_boxed(following.operand)
        else frame.local_name(following.operand)
    )


def _check_height(frame: Frame, height: int) -> None:
    translation = frame.translation
    if translation.guarded:
        overflow = frame.source.use("too_high", operand_stack_overflow)
        frame.emit(f"if height > {MAX_OPERAND_STACK - height}: raise {overflow}()")
    translation.headroom = max(translation.headroom, frame.level + frame.operands_beneath + height)


def branch(frame: Frame, block: Block, first: int, go: Callable[[int], list[T]]) -> list[T]:
    """Write both arms, the successor at position `first` under the `if`.

    `go` writes an arm, and returns the ways by which control falls out of its end.
    """
    translation, condition = frame.translation, frame.pop()
    holds = (first == 1) == (block.steps[-1].opcode is Opcode.BR_TRUE)
    owed, facts = translation.owed, translation.facts
    frame.emit(f"if {'' if holds else 'not '}{condition.text}:")
    with frame.source.indented():
        translation.facts = dict(facts)
        _assume(frame, condition, holds)
        falling = go(block.successors[first])
    translation.owed, translation.facts = owed, facts
    _assume(frame, condition, not holds)
    if not falling:
        return go(block.successors[1 - first])
    frame.emit("else:")
    with frame.source.indented():
        return falling + go(block.successors[1 - first])


def _assume(frame: Frame, condition: Operand, holds: bool) -> None:
    if condition.test is None:
        return
    relation, left, right = condition.test
    assert left.range is not None and right.range is not None
    ranges = narrow(relation if holds else OPPOSITES[relation], left.range, right.range)
    for operand, range_ in zip((left, right), ranges, strict=True):
        if operand.is_simple and operand.names:
            frame.translation.facts[operand.text] = range_
