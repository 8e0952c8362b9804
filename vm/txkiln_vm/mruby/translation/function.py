"""Assembles the Python function for one body.

A block with one predecessor is written where that predecessor jumps to it. Each other block heads a
region, `while pc == offset:`, and a binary search on `pc` finds the region. So any control flow
translates, with a nesting that stays inside Python's limits, and a simple loop is a Python loop.
"""

from dataclasses import dataclass
from typing import Any

from txkiln_vm.mruby import gas, limits
from txkiln_vm.mruby.format.disassembler import instruction_text
from txkiln_vm.mruby.format.opcodes import BRANCHES, ENDINGS, Opcode
from txkiln_vm.mruby.format.program import Body, Instruction, Kind
from txkiln_vm.mruby.runtime.backtraces import LINE_TABLE, LineTable
from txkiln_vm.mruby.runtime.procs import Code
from txkiln_vm.mruby.runtime.unwinding import RETURNED
from txkiln_vm.mruby.translation.flow import BasicBlock, find_flow, price
from txkiln_vm.mruby.translation.names import RUNTIME, Names
from txkiln_vm.mruby.translation.statements import Step, statement

_MAX_BRANCH_DEPTH = 20
_REGIONS_IN_A_ROW = 4
_CONDITIONS = {
    Opcode.JMPIF: "{0} is not False and {0} is not None",
    Opcode.JMPNOT: "{0} is False or {0} is None",
    Opcode.JMPNIL: "{0} is None",
}
_FIXED_RESULTS = {
    Opcode.RETNIL: "None",
    Opcode.RETTRUE: "True",
    Opcode.RETFALSE: "False",
    Opcode.STOP: "None",
}


@dataclass(slots=True)
class _Line:
    indent: int
    text: str
    offset: int = 0


def _indented(lines: list[_Line], levels: int = 1) -> list[_Line]:
    for line in lines:
        line.indent += levels
    return lines


def _lines(text: str, offset: int = 0, indent: int = 0) -> list[_Line]:
    return [_Line(indent, line, offset) for line in text.splitlines()]


def translate(body: Body, traced: bool) -> Code:
    """A traced translation also reports each step. Its results and its gas are the same."""
    writer = _FunctionWriter(body, traced)
    lines = writer.write()
    namespace: dict[str, Any] = {
        "__builtins__": RUNTIME,
        LINE_TABLE: LineTable(body, [line.offset for line in lines]),
        **writer.names.constants,
    }
    exec(compile("\n".join(" " * line.indent + line.text for line in lines), "<ruby>", "exec"), namespace)
    return Code(body, namespace["make"], body.parameters.required if writer.is_plain_block else None)


class _FunctionWriter:
    def __init__(self, body: Body, traced: bool) -> None:
        self.names = Names(body)
        self.is_plain_block = (
            body.kind is Kind.BLOCK and body.parameters.are_plain and not body.parameters.block
        )
        self._body = body
        self._traced = traced
        self._levels = 1 + body.register_count // limits.REGISTERS_IN_A_LEVEL
        self._flow = find_flow(body)
        self._unwritten = sorted(self._flow.heads)
        self._has_jumps = bool(body.handlers or body.parameters.optional)

    def write(self) -> list[_Line]:
        regions: dict[int, list[_Line]] = {}
        while self._unwritten:
            head = self._unwritten.pop()
            regions[head] = self._region(head, head, 0)
        code = self._dispatcher(regions) if self._has_jumps else regions[0]
        is_block = self._body.kind is Kind.BLOCK
        return [
            _Line(0, "def make(w, receiver, u, scope, p):" if is_block else "def make(scope):"),
            *_indented(
                [*self._prologue(), *_indented([_Line(0, "try:"), *_indented(code), *self._epilogue()])]
            ),
            _Line(1, "return run"),
        ]

    def _prologue(self) -> list[_Line]:
        body, parameters = self._body, self._body.parameters
        given = list(range(1, parameters.block_register))
        if not self.is_plain_block:
            given.insert(0, parameters.block_register)
        signature = [f"r{number}" for number in given] + ["pc"] * bool(parameters.optional)
        is_block = body.kind is Kind.BLOCK
        text = [f"def run({', '.join(signature if is_block else ['w', 'r0', *signature])}):"]
        text.append(f" w.depth += {self._levels}\n if w.depth > {limits.MAX_DEPTH}: w.halt()")
        if is_block:
            text.append(" r0 = receiver")
        unset = [f"r{number}" for number in range(1, body.register_count) if number not in given]
        if any(instruction.opcode is Opcode.EXCEPT for instruction in body.instructions):
            unset.append("pending")
        if unset:
            text.append(f" {' = '.join(unset)} = None")
        if body.children:
            captured = "".join(f", r{number}" for number in sorted(body.captured))
            text.append(f" e = [{'u, p.is_lambda or None' if is_block else 'None, True'}{captured}]")
        if self._traced:
            arguments = "".join(f"r{number}, " for number in range(1, parameters.block_register))
            text.append(f" frame = w.context.trace.enter(w, {self.names.constant(body)}, ({arguments}))")
        text.append(f" w.gas -= {gas.FRAME + body.register_count // 2}")
        return _lines("\n".join(text))

    def _epilogue(self) -> list[_Line]:
        if not self._body.is_returned_through:
            return _lines(f"finally: w.depth -= {self._levels}")
        return _lines(
            "except Escape as signal:\n"
            " if signal.target is not e: raise\n"
            f" {self._return('signal.value')}\n"
            "finally:\n"
            f" w.depth -= {self._levels}\n"
            " if e[1]: e[1] = False"
        )

    def _dispatcher(self, regions: dict[int, list[_Line]]) -> list[_Line]:
        search = self._search(sorted(regions), regions)
        if self._body.handlers:
            zones = self.names.constant({head: self._flow.blocks[head].zone for head in regions})
            catch = (
                "except Unwind as signal:\n"
                f" pc, pending = route(w, {zones}, pc, signal)\n"
                f" if pc == {RETURNED}: {self._return('pending')}"
            )
            search = [_Line(0, "try:"), *_indented(search), *_lines(catch)]
        start = "while True:" if self._body.parameters.optional else "pc = 0\nwhile True:"
        return _lines(start) + _indented(search)

    def _search(self, heads: list[int], regions: dict[int, list[_Line]]) -> list[_Line]:
        if len(heads) <= _REGIONS_IN_A_ROW:
            return [
                line
                for head in heads
                for line in (_Line(0, f"while pc == {head}:"), *_indented(regions[head]))
            ]
        half = len(heads) // 2
        return [
            _Line(0, f"if pc < {heads[half]}:"),
            *_indented(self._search(heads[:half], regions)),
            _Line(0, f"if pc >= {heads[half]}:"),
            *_indented(self._search(heads[half:], regions)),
        ]

    def _region(self, head: int, start: int, depth: int) -> list[_Line]:
        """A block, and all that only it leads to. Every path through the lines leaves them."""
        lines: list[_Line] = []
        while True:
            block = self._flow.blocks[start]
            last = block.last
            lines += self._block(block)
            if last.opcode in BRANCHES:
                condition = _CONDITIONS[last.opcode].format(self.names.register(last.a))
                lines.append(_Line(0, f"if {condition}:", last.offset))
                lines += _indented(self._branch(head, last, depth + 1))
            elif last.opcode is Opcode.JMPUW and block.zone.guards_jump(last.a):
                return [*lines, _Line(0, f"raise LocalJump({last.a})", last.offset)]
            elif not block.successors():
                return lines + _lines(self._exit(block), last.offset)
            start = block.successors()[-1]
            if start in self._flow.heads:
                return [*lines, self._jump(head, start, last)]

    def _branch(self, head: int, instruction: Instruction, depth: int) -> list[_Line]:
        target = instruction.b
        if depth > _MAX_BRANCH_DEPTH and target not in self._flow.heads:
            self._flow.heads.add(target)
            self._unwritten.append(target)
        if target in self._flow.heads:
            return [self._jump(head, target, instruction)]
        return self._region(head, target, depth)

    def _jump(self, head: int, target: int, source: Instruction) -> _Line:
        self._has_jumps = True
        return _Line(0, "continue" if target == head else f"pc = {target}; break", source.offset)

    def _block(self, block: BasicBlock) -> list[_Line]:
        prices = [price(self._body, instruction) for instruction in block.instructions]
        prepaid = sum(prices)
        lines = _lines(f"w.gas -= {prepaid}\nif w.gas < 0: raise OutOfGas", block.instructions[0].offset)
        previous = None
        for instruction, cost in zip(block.instructions, prices, strict=True):
            if self._traced:
                text = self.names.constant(instruction_text(self._body, instruction))
                report = f"w.context.trace.step(w, frame, {instruction.offset}, {text}, {prepaid}, {cost})"
                lines.append(_Line(0, report, instruction.offset))
                prepaid -= cost
            if instruction.opcode not in ENDINGS and instruction.opcode not in BRANCHES:
                lines += _lines(statement(Step(self.names, instruction, previous)), instruction.offset)
            previous = instruction
        return lines

    def _exit(self, block: BasicBlock) -> str:
        last, opcode = block.last, block.last.opcode
        if opcode is Opcode.ERR:
            return statement(Step(self.names, last, None))
        if opcode is Opcode.CALL:
            arguments = self.names.registers(range(1, 1 + self._body.parameters.required))
            value = f"as_proc({self.names.register(0)}).call(({arguments}))"
        else:
            value = _FIXED_RESULTS.get(opcode) or self.names.register(last.a)  # RETSELF has no operand: 0
        leave = f"raise LocalReturn({value})" if block.zone.ensure else self._return(value)
        if self._body.kind is not Kind.BLOCK or opcode not in (Opcode.BREAK, Opcode.RETURN_BLK):
            return leave
        signal = f"break_from(w, p, {value})" if opcode is Opcode.BREAK else f"return_from(w, u, {value})"
        return f"if p.is_lambda: {leave}\nraise {signal}"

    def _return(self, value: str) -> str:
        return f"return w.context.trace.leave(w, frame, {value})" if self._traced else f"return {value}"
