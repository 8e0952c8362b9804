"""Writes a function's blocks as Python's own `while` and `if`, and inlines short callees.

Most jumps need no code: control falls out of an `if` to the block that follows it, or is a `break`
or a `continue`. Where jumps to different blocks fall out of the same place, each sets a label, and
the blocks that follow test it.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from txkiln_vm.move.compiler.blocks import branch, translate_steps
from txkiln_vm.move.compiler.frame import Frame
from txkiln_vm.move.compiler.graph import Graph
from txkiln_vm.move.compiler.operands import Operand
from txkiln_vm.move.compiler.ranges import Facts, Range, join_facts
from txkiln_vm.move.compiler.source import Line, TooTangled
from txkiln_vm.move.compiler.variables import set_up_locals, store
from txkiln_vm.move.format.opcodes import Opcode
from txkiln_vm.move.runtime.functions import Block, Body, Step
from txkiln_vm.move.values.layouts import Kind

_MAX_LABEL_TESTS = 12  # a jump may have to pass them all, which its gas does not pay for
_CHANGES_LOCAL = (Opcode.ST_LOC, Opcode.MUT_BORROW_LOC)


@dataclass(slots=True)
class _Jump:
    """Its line is filled in once its target is reached, and all the jumps there can be compared."""

    target: int
    line: Line
    owed: int
    facts: Facts
    label: str = ""
    keyword: str = ""

    def finish(self, still_owed: int) -> None:
        payment = f"gas -= {self.owed - still_owed}.0" if self.owed > still_owed else ""
        label = f"{self.label} = {self.target}" if self.label else ""
        self.line.text = "; ".join(filter(None, (payment, label, self.keyword))) or "pass"


class Structure:
    def __init__(self, frame: Frame) -> None:
        self._frame = frame
        self._translation = frame.translation
        self._blocks = frame.body.blocks
        self._graph = Graph(self._blocks)
        self._open_loops: list[tuple[int, list[_Jump]]] = []  # each header, and the jumps that break out
        self._label = f"label{frame.level}"
        self._label_tests = 0

    def write(self) -> None:
        returning = self._tree(0)
        if returning:
            self._arrive(returning)
        elif self._frame.level:  # the callee always aborts
            self._translation.facts = {}

    def _tree(self, index: int) -> list[_Jump]:
        """Write a block with all that it dominates. Returns the jumps that fall out of the end."""
        if index not in self._graph.loops:
            return self._sequence(self._block(index), self._graph.after_block.get(index, ()))
        self._frame.settle_gas()
        self._widen_facts(index)
        self._frame.emit("while True:")
        self._open_loops.append((index, []))
        with self._frame.source.indented():
            self._close_loop(self._sequence(self._block(index), self._graph.after_block.get(index, ())))
        return self._sequence(self._open_loops.pop()[1], self._graph.after_loop.get(index, ()))

    def _block(self, index: int) -> list[_Jump]:
        block = self._blocks[index]
        translate_steps(self._frame, block, _inline)
        if len(block.successors) == 2:
            return branch(self._frame, block, int(self._ends_at_once(block.successors[1])), self._go)
        if block.successors:
            return self._go(block.successors[0])
        is_inlined_return = self._frame.level and block.steps[-1].opcode is Opcode.RET
        return [self._jump(len(self._blocks))] if is_inlined_return else []

    def _is_written_here(self, target: int) -> bool:
        """A loop's header is nested at its one way in, and not again at the jumps back to it."""
        return target in self._graph.nested and all(target != header for header, _ in self._open_loops)

    def _ends_at_once(self, target: int) -> bool:
        """Such an arm goes first and needs no `else`, so a run of assertions does not nest."""
        if self._is_written_here(target):
            return not self._blocks[target].successors
        header = self._open_loops[-1][0] if self._open_loops else None
        return header is not None and (target == header or target not in self._graph.loops[header])

    def _jump(self, target: int) -> _Jump:
        return _Jump(target, self._frame.emit("pass"), self._translation.owed, self._translation.facts)

    def _go(self, target: int) -> list[_Jump]:
        if self._is_written_here(target):
            return self._tree(target)
        jump = self._jump(target)
        if not self._ends_at_once(target):
            return [jump]
        header, exits = self._open_loops[-1]
        if target == header:
            jump.keyword = "continue"
            jump.finish(0)
        else:
            jump.keyword = "break"
            exits.append(jump)
        return []

    def _sequence(self, falling: list[_Jump], followers: Sequence[int]) -> list[_Jump]:
        for follower in followers:
            arriving = [jump for jump in falling if jump.target == follower]
            passing = [jump for jump in falling if jump.target != follower]
            if not passing:
                self._arrive(arriving)
                falling = self._tree(follower)
                continue
            self._test_label(falling, f"if {self._label} == {follower}:")
            self._arrive(arriving)
            with self._frame.source.indented():
                falling = passing + self._tree(follower)
        return falling

    def _close_loop(self, falling: list[_Jump]) -> None:
        """What falls to the end of a loop's body has broken out of an inner loop."""
        header, exits = self._open_loops[-1]
        repeating = [jump for jump in falling if jump.target == header]
        leaving = [jump for jump in falling if jump.target != header]
        if leaving and repeating:
            self._test_label(falling, f"if {self._label} != {header}: break")
        elif leaving:
            self._frame.emit("break")
        for jump in repeating:
            jump.finish(0)
        exits += leaving

    def _test_label(self, falling: list[_Jump], test: str) -> None:
        self._label_tests += 1
        if self._label_tests > _MAX_LABEL_TESTS:
            raise TooTangled
        for jump in falling:
            jump.label = self._label
        self._frame.emit(test)

    def _arrive(self, jumps: list[_Jump]) -> None:
        """Each pays only what it owes beyond the others. The rest is paid later, with more."""
        owed = self._translation.owed = min(jump.owed for jump in jumps)
        self._translation.facts = join_facts(jump.facts for jump in jumps)
        for jump in jumps:
            jump.finish(owed)

    def _widen_facts(self, header: int) -> None:
        """Keep only what holds on every turn of a loop."""
        facts = self._translation.facts
        for local in _changed_locals([self._blocks[index] for index in self._graph.loops[header]]):
            name, layout = self._frame.local_name(local), self._frame.body.locals[local]
            on_entry, assigned = facts.pop(name, None), self._translation.earlier.get(name)
            if on_entry and assigned and layout.kind is Kind.INTEGER:
                facts[name] = assigned.invariant(on_entry).within(Range.of(layout.integer))


def _changed_locals(blocks: Sequence[Block]) -> set[int]:
    return {step.operand for block in blocks for step in block.steps if step.opcode in _CHANGES_LOCAL}


def _inline(caller: Frame, step: Step) -> bool:
    """Write a short callee in place of its call, if the translation can afford it."""
    translation, callee = caller.translation, step.function
    if not callee.is_short:
        return False
    if caller.level == 0:  # its length covers its own callees
        length = callee.module.short_lengths[callee.name]
        if length > translation.inline_budget:
            return False
        translation.inline_budget -= length
    arguments = caller.pop_many(len(step.inputs))
    lent = {argument.text for argument in arguments if argument.local}
    caller.evaluate_where(lambda operand: operand.reads_heap or not lent.isdisjoint(operand.names))
    results = caller.result_names(step.outputs)
    frame = Frame(translation, callee, caller)
    frame.step, frame.results = frame.body.blocks[0].steps[0], results
    translation.headroom = max(translation.headroom, frame.level + frame.operands_beneath)
    _pass_arguments(frame, frame.body, arguments, lent)
    Structure(frame).write()
    for at, (name, layout) in enumerate(zip(results, step.outputs, strict=True)):
        ranges = [each[at] for each in frame.result_ranges]
        translation.facts.pop(name, None)
        known = (
            Range.around(*(end for each in ranges if each for end in each))
            if ranges and all(ranges)
            else None
        )
        caller.push_named(name, layout, known)
    return True


def _pass_arguments(frame: Frame, body: Body, arguments: list[Operand], lent: set[str]) -> None:
    changed = _changed_locals(body.blocks) | body.tracked
    for local, argument in enumerate(arguments):
        if argument.is_simple and local not in changed and lent.isdisjoint(argument.names):
            frame.bound[local] = argument._replace(counts=None)
        else:
            store(frame, local, argument)
    set_up_locals(frame)
