"""Proves that every register, jump, handler, literal, symbol, child and upvalue that code names exists.

Ruby is typed at run time, so nothing is proved about values. On the way, each body learns its kind,
its name, and which of its registers its blocks capture.
"""

from collections import Counter

from txkiln_vm.errors import Failure, Location
from txkiln_vm.mruby import limits
from txkiln_vm.mruby.format.opcodes import ENDINGS, Opcode, Role
from txkiln_vm.mruby.format.program import (
    ArgumentArea,
    Body,
    Instruction,
    Kind,
    Parameters,
    Program,
    readable,
)
from txkiln_vm.mruby.format.reader import read_program

_CHILD_KINDS = {
    Opcode.LAMBDA: Kind.BLOCK,
    Opcode.BLOCK: Kind.BLOCK,
    Opcode.METHOD: Kind.METHOD,
    Opcode.TDEF: Kind.METHOD,
    Opcode.SDEF: Kind.METHOD,
    Opcode.EXEC: Kind.CLASS,
}


def load_program(code: bytes) -> Program:
    """Read and verify a file."""
    program = read_program(code)
    reached = {program.main}
    names: Counter[str] = Counter()
    for body in program.bodies:
        if body not in reached:  # the compiler leaves such bodies behind when it drops dead code
            body.kind, body.name = Kind.BLOCK, "<unused>"
        names[body.name] += 1
        if names[body.name] > 1:
            body.name += f"#{names[body.name]}"
        _BodyVerifier(body, reached).verify()
    return program


class _BodyVerifier:
    def __init__(self, body: Body, reached: set[Body]) -> None:
        self._body = body
        self._reached = reached
        self._starts = {instruction.offset for instruction in body.instructions}
        self._offset: int | None = None

    def _require(self, condition: object, message: str) -> None:
        if not condition:
            raise Failure("INVALID_BYTECODE", message, [Location("file", self._body.name, self._offset)])

    def verify(self) -> None:
        body = self._body
        self._verify_sizes()
        self._verify_handlers()
        self._verify_entry()
        for index, instruction in enumerate(body.instructions):
            self._offset = instruction.offset
            self._verify_operands(instruction)
            self._verify_outer_registers(instruction, index)
            self._verify_place(instruction, index)
            if instruction.opcode in _CHILD_KINDS:
                self._adopt_child(instruction, index)
        self._require(body.instructions[-1].opcode in ENDINGS, "control runs off the end of the code")

    def _verify_sizes(self) -> None:
        body = self._body
        for count, most, what in (
            (len(body.instructions), limits.MAX_INSTRUCTIONS, "instructions"),
            (body.register_count, limits.MAX_REGISTERS, "registers"),
            (len(body.handlers), limits.MAX_HANDLERS, "handlers"),
        ):
            if count > most:
                raise limits.exceeded(f"{body.name} has {count} {what}, and the most is {most}. Split it up")
        self._require(body.instructions, "the body has no code")
        self._require(0 < body.local_count < body.register_count, "the locals do not fit in the registers")

    def _verify_handlers(self) -> None:
        edges = self._starts | {self._body.instructions[-1].end}
        for handler in self._body.handlers:
            self._require(
                handler.begin <= handler.end and handler.begin in edges and handler.end in edges,
                f"a handler covers {handler.begin} to {handler.end}, which is not a run of instructions",
            )
            self._require(
                handler.target in self._starts, f"no instruction starts at handler {handler.target}"
            )

    def _verify_entry(self) -> None:
        body = self._body
        if body.instructions[0].opcode is not Opcode.ENTER:
            return
        self._require(body.kind in (Kind.METHOD, Kind.BLOCK), "only a method or a block has parameters")
        body.parameters = Parameters.unpack(body.instructions[0].a)
        self._require(body.parameters.block_register < body.register_count, "the parameters do not fit")
        self._require(
            self._starts.issuperset(body.entry_offsets()), "the jumps for optional parameters are missing"
        )

    def _verify_operands(self, instruction: Instruction) -> None:
        body = self._body
        for role, value in instruction.operands():
            match role:
                case Role.REGISTER:
                    self._require(value < body.register_count, f"there is no register {value}")
                case Role.SYMBOL:
                    self._require(value < len(body.symbols), f"there is no symbol {value}")
                case Role.CHILD:
                    self._require(value < len(body.children), f"there is no child {value}")
                case Role.JUMP:
                    self._require(value in self._starts, f"no instruction starts at jump target {value}")
                case Role.POOL | Role.TEXT:
                    self._require(value < len(body.pool), f"there is no literal {value}")
                    wants_text = role is Role.TEXT
                    self._require(
                        isinstance(body.pool[value], str) == wants_text,
                        f"literal {value} is not a {'string' if wants_text else 'number'}",
                    )
        if span := instruction.span():
            body.spanned_registers += len(span)
            self._require(span.stop <= body.register_count, f"there is no register {span.stop - 1}")

    def _verify_outer_registers(self, instruction: Instruction, index: int) -> None:
        body, opcode = self._body, instruction.opcode
        if opcode in (Opcode.GETUPVAR, Opcode.SETUPVAR):
            owner = body.outer(instruction.c + 1)
            if owner is None and self._fetches_block_for_super(index):
                return
            self._require(
                owner and instruction.b < owner.register_count,
                f"there is no variable {instruction.b} at {instruction.c + 1} levels outward",
            )
            self._capture(owner, instruction.b, instruction.b)
        elif opcode in (Opcode.ARGARY, Opcode.BLKPUSH):
            area = ArgumentArea.unpack(instruction.b)
            first = 1 if opcode is Opcode.ARGARY else area.block_register
            self._capture(body.area_owner(area), first, area.block_register)
        elif body.asks_for_block(instruction):
            home, _ = body.home()
            self._capture(home, home.parameters.block_register, home.parameters.block_register)
        elif opcode is Opcode.BREAK:
            body.breaks = True
        elif opcode is Opcode.RETURN_BLK:
            inner = body
            while inner.kind is Kind.BLOCK and inner.parent:
                inner = inner.parent
                inner.is_returned_through = True

    def _fetches_block_for_super(self, index: int) -> bool:
        """For `super` inside a block, mrbc 4.0.0 looks one level too far out, and mruby finds nil there."""
        opcodes = [instruction.opcode for instruction in self._body.instructions[index : index + 2]]
        return opcodes == [Opcode.GETUPVAR, Opcode.SUPER]

    def _capture(self, owner: Body | None, first: int, last: int) -> None:
        if owner and owner is not self._body:
            owner.captured.update(range(first, last + 1))

    def _verify_place(self, instruction: Instruction, index: int) -> None:
        match instruction.opcode:
            case Opcode.ENTER:
                self._require(index == 0, "ENTER is not the first instruction")
            case Opcode.KARG | Opcode.KEY_P | Opcode.KEYEND:
                self._require(self._body.parameters.takes_keywords, "the body takes no keywords")

    def _adopt_child(self, instruction: Instruction, index: int) -> None:
        child = self._body.children[instruction.operand(Role.CHILD) or 0]
        kind = _CHILD_KINDS[instruction.opcode]
        if child in self._reached:
            self._require(child.kind is kind, f"one child is used as a {child.kind.value} and a {kind.value}")
        else:
            self._reached.add(child)
            child.kind, child.name = kind, self._child_name(kind, index)

    def _child_name(self, kind: Kind, index: int) -> str:
        body = self._body
        if kind is Kind.BLOCK:
            return f"block in {body.home()[0].name}"
        # METHOD leaves the name to the DEF after it, and EXEC to the CLASS or MODULE before it.
        shift = {Opcode.METHOD: 1, Opcode.EXEC: -1}.get(body.instructions[index].opcode, 0)
        symbol = body.instructions[(index + shift) % len(body.instructions)].operand(Role.SYMBOL)
        name = readable(body.symbols[symbol]) if symbol is not None and symbol < len(body.symbols) else "self"
        name = name if name.isprintable() else ascii(name)
        return name if kind is Kind.METHOD else f"<class {name}>"
