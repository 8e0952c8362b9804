"""A compiled Ruby file in memory: a tree of bodies, one for each method, block and class."""

from bisect import bisect_right
from dataclasses import dataclass, field
from enum import Enum
from typing import TypeAlias

from txkiln_vm.mruby.format.opcodes import BLOCK_SENDS, SENDS, Opcode, Role

PACKED = 15  # as a count of arguments: they come in one array, or one hash
JUMP_BYTES = 3

# Strings and symbols are bytes, held as Latin-1 text: one character for each byte.
Literal: TypeAlias = str | int | float


def readable(text: str) -> str:
    """Latin-1 text as the UTF-8 that its author most likely meant."""
    return text if text.isascii() else text.encode("latin-1").decode(errors="replace")


@dataclass(frozen=True, slots=True)
class CallShape:
    """Where a send finds its arguments, as register numbers."""

    positional: range
    keywords: range
    positional_packed: bool
    keywords_packed: bool
    block: int | None


@dataclass(frozen=True, slots=True)
class ArgumentArea:
    """Where `super` and `yield` find the enclosing method's arguments, `level` blocks outward."""

    leading: int
    rest: int
    trailing: int
    keywords: int
    level: int

    @classmethod
    def unpack(cls, bits: int) -> "ArgumentArea":
        return cls(bits >> 11 & 31, bits >> 10 & 1, bits >> 5 & 31, bits >> 4 & 1, bits & 15)

    @property
    def block_register(self) -> int:
        return 1 + self.leading + self.rest + self.trailing + self.keywords


@dataclass(frozen=True, slots=True)
class Parameters:
    """The operand of ENTER. Arguments fill the registers from 1, in the order of these fields."""

    required: int = 0
    optional: int = 0
    rest: int = 0
    trailing: int = 0
    keywords: int = 0
    keyword_rest: int = 0
    block: int = 0
    refuses_block: int = 0

    @classmethod
    def unpack(cls, bits: int) -> "Parameters":
        fields = ((18, 31), (13, 31), (12, 1), (7, 31), (2, 31), (1, 1), (0, 1), (23, 1))
        return cls(*(bits >> shift & mask for shift, mask in fields))

    @property
    def positional(self) -> int:
        return self.required + self.optional + self.rest + self.trailing

    @property
    def takes_keywords(self) -> bool:
        return bool(self.keywords or self.keyword_rest)

    @property
    def block_register(self) -> int:
        return 1 + self.positional + self.takes_keywords

    @property
    def are_plain(self) -> bool:
        return self.positional == self.required and not self.takes_keywords and not self.refuses_block


@dataclass(slots=True)
class Instruction:
    """`offset` is that of its EXT prefix, if it has one. A jump operand holds the absolute target."""

    opcode: Opcode
    offset: int
    end: int
    a: int = 0
    b: int = 0
    c: int = 0

    def operands(self) -> list[tuple[Role, int]]:
        return list(zip(self.opcode.roles, (self.a, self.b, self.c), strict=False))

    def operand(self, role: Role) -> int | None:
        roles = self.opcode.roles
        return (self.a, self.b, self.c)[roles.index(role)] if role in roles else None

    def call_shape(self) -> CallShape:
        counts = self.b if self.opcode is Opcode.SUPER else self.c
        count, pairs = counts & 15, counts >> 4 & 15
        middle = self.a + 1 + (1 if count == PACKED else count)
        end = middle + (1 if pairs == PACKED else 2 * pairs)
        block = end if self.opcode in BLOCK_SENDS else None
        return CallShape(
            range(self.a + 1, middle), range(middle, end), count == PACKED, pairs == PACKED, block
        )

    def span(self) -> range:
        """The run of registers that it uses, which may be longer than its operands name."""
        if self.opcode in SENDS:
            shape = self.call_shape()
            return range(self.a, shape.keywords.stop + (shape.block is not None))
        if self.opcode is Opcode.ARRAY2:
            return range(self.b, self.b + self.c)
        if self.opcode is Opcode.ARGARY:
            return range(self.a, self.a + 2 + ArgumentArea.unpack(self.b).keywords)
        fixed, for_b, for_c = _SPANS.get(self.opcode, (0, 0, 0))
        return range(self.a, self.a + fixed + for_b * self.b + for_c * self.c)


_PAIRED = "SETMCNST GETIDX ADD SUB MUL DIV EQ LT LE GT GE ARYCAT STRCAT HASHCAT RANGE_INC RANGE_EXC CLASS DEF"

# A count of registers: a fixed number, and so many more for each unit of operands b and c.
_SPANS = {Opcode[name]: (2, 0, 0) for name in _PAIRED.split()} | {
    Opcode.SETIDX: (3, 0, 0),
    Opcode.BLKCALL: (1, 1, 0),
    Opcode.ARRAY: (0, 1, 0),
    Opcode.ARYPUSH: (1, 1, 0),
    Opcode.APOST: (1, 0, 1),
    Opcode.HASH: (0, 2, 0),
    Opcode.HASHADD: (1, 2, 0),
}


@dataclass(frozen=True, slots=True)
class Handler:
    """Covers the instructions that start in [begin, end). Of several, the last one listed wins."""

    is_ensure: bool
    begin: int
    end: int
    target: int


class Kind(Enum):
    MAIN = "main"
    CLASS = "class"
    METHOD = "method"
    BLOCK = "block"


@dataclass(slots=True, eq=False)
class Body:
    """What mruby calls an irep."""

    local_count: int
    register_count: int
    instructions: list[Instruction]
    handlers: list[Handler]
    pool: list[Literal]
    symbols: list[str]
    parent: "Body | None" = field(repr=False)
    children: list["Body"] = field(default_factory=list)
    local_names: list[str] = field(default_factory=list)  # from register 1, if the file has them
    lines: list[tuple[int, int]] = field(default_factory=list)  # (first offset, line), likewise
    file_name: str = ""  # likewise

    # The verifier works these out.
    kind: Kind = Kind.MAIN
    name: str = "<main>"  # unique in its file
    parameters: Parameters = field(default_factory=Parameters)
    captured: set[int] = field(default_factory=set)  # registers that blocks inside it use
    spanned_registers: int = 0  # by all of its instructions together
    breaks: bool = False
    is_returned_through: bool = False  # by a `return` in a block inside it

    def outer(self, levels: int) -> "Body | None":
        """The body so many blocks outward. Variables cannot be seen across a method or a class."""
        body: Body | None = self
        for _ in range(levels):
            if body is None or body.kind is not Kind.BLOCK:
                return None
            body = body.parent
        return body

    def home(self) -> tuple["Body", int]:
        """The nearest body that is not a block, and how many levels outward it is."""
        body, levels = self, 0
        while body.kind is Kind.BLOCK and body.parent:
            body, levels = body.parent, levels + 1
        return body, levels

    def area_owner(self, area: ArgumentArea) -> "Body | None":
        """The body that holds these arguments. There is none for `super` outside a method."""
        owner = self.outer(area.level)
        return owner if owner and area.block_register < owner.register_count else None

    def entry_offsets(self) -> range:
        """Where it starts when given none of its optional arguments, or one, or two..."""
        if not self.parameters.optional:
            return range(1)
        first = self.instructions[0].end
        return range(first, first + JUMP_BYTES * self.parameters.optional + 1, JUMP_BYTES)

    def asks_for_block(self, instruction: Instruction) -> bool:
        """Whether this is `block_given?`, which must look at its caller's registers."""
        return instruction.opcode is Opcode.SSEND0 and self.symbols[instruction.b] in (
            "block_given?",
            "iterator?",
        )

    def line_at(self, offset: int) -> int | None:
        index = bisect_right(self.lines, offset, key=lambda entry: entry[0])
        return self.lines[index - 1][1] if index else None


@dataclass(frozen=True, slots=True)
class Program:
    bodies: list[Body]  # each parent before its children

    @property
    def main(self) -> Body:
        return self.bodies[0]
