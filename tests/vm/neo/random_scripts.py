"""Seeded random scripts over every family of opcodes. They are mostly well typed, so that they run far."""

import itertools
import random

from tests.vm.neo.contracts import script
from txkiln_vm.neo.format.opcodes import Op

RECORDED_SEEDS = range(300)
EDGES = [sign * 2**bits + step for bits in (7, 31, 63, 127, 254) for sign in (1, -1) for step in (-1, 0)]
EDGES += [2**255 - 1, -(2**255), 255, 256, 257, 2048]
OPERANDS = [f"PUSH {number}" for number in (0, 1, -7, 257, 2**255 - 1, -(2**255))]
OPERANDS += ["PUSHM1", "PUSHT", "PUSHNULL", "PUSH 0x01", "PUSH2 | NEWBUFFER", "PUSH2 | NEWSTRUCT"]
OPERANDS += ["NEWARRAY0 | PUSH0 | PUSH5 | PUSH1 | PUSH2 | PACKMAP"]
OPERANDS += ["PUSH1 | NEWARRAY", "PUSH 0x", "PUSH 33 | NEWBUFFER | CONVERT ByteString", "PUSH 256"]
TYPES = (
    "Boolean",
    "Integer",
    "ByteString",
    "Buffer",
    "Array",
    "Struct",
    "Map",
    "Pointer",
    "InteropInterface",
)
# The kind that each slot is meant to hold, in every list of slots.
SLOTS = ("int", "int", "array", "map", "buffer", "any", "int", "any")
COUNTERS = 3  # further locals, for loops
FORMS = {
    "int": [
        *(f"int {op}" for op in ("INC", "DEC", "NEGATE", "ABS", "SIGN", "INVERT", "ABS SQRT")),
        *(f"int int {op}" for op in ("ADD", "SUB", "MUL", "DIV", "MOD", "AND", "OR", "XOR", "MIN", "MAX")),
        *("int small SHL", "int small SHR", "int small POW", "int int int MODMUL", "int small int MODPOW"),
        *("int PUSHM1 int MODPOW", "array SIZE", "map SIZE", "bytes SIZE", "buffer small PICKITEM"),
        *("DEPTH", "bytes CONVERT:Integer", "bool", "int DUP MUL", "int int OVER ADD NIP"),
    ],
    "bool": [
        *(f"int int {op}" for op in ("LT", "LE", "GT", "GE", "NUMEQUAL", "NUMNOTEQUAL", "EQUAL")),
        *(
            "any any EQUAL",
            "any any NOTEQUAL",
            "any DUP EQUAL",
            "any NOT",
            "any any BOOLAND",
            "any any BOOLOR",
        ),
        *(
            "int NZ",
            "int int int WITHIN",
            "any ISNULL",
            "any ISTYPE:type",
            "map key HASKEY",
            "array small HASKEY",
        ),
        *("bytes small HASKEY", "int PUSHNULL LT", "any CONVERT:Boolean"),
    ],
    "bytes": ["buffer", "buffer CONVERT:ByteString", "int CONVERT:ByteString"],
    "buffer": [
        *("PUSH8 NEWBUFFER", "bytes bytes CAT", "bytes small LEFT", "bytes small RIGHT"),
        *("bytes small small SUBSTR", "bytes CONVERT:Buffer", "int bytes CAT"),
    ],
    "array": [
        *("NEWARRAY0", "NEWSTRUCT0", "PUSH5 NEWARRAY", "PUSH4 NEWSTRUCT", "PUSH4 NEWARRAY_T:type"),
        *("any any any PUSH3 PACK", "any any any PUSH3 PACKSTRUCT", "map KEYS", "map VALUES", "array VALUES"),
        *("array CONVERT:Struct", "array CONVERT:Array", "array UNPACK PACK"),
    ],
    "map": ["NEWMAP", "any key any key PUSH2 PACKMAP", "map UNPACK PACKMAP"],
    "any": [
        "int",
        "int",
        "bool",
        "bytes",
        "array",
        "map",
        "PUSHNULL",
        "array small PICKITEM",
        "any CONVERT:type",
    ],
}
STATEMENTS = [
    *("array any APPEND", "array small any SETITEM", "map key any SETITEM", "buffer small small SETITEM"),
    *("array REVERSEITEMS", "buffer REVERSEITEMS", "map key REMOVE", "array small REMOVE", "map CLEARITEMS"),
    *("array POPITEM DROP", "buffer small bytes small small MEMCPY", "any", "any", "any DROP", "NOP"),
    *("any any TUCK DROP", "any any SWAP NIP", "any any any ROT REVERSE3 DROP DROP", "any any small PICK"),
    *("any any any any REVERSE4 small XDROP", "any any any small ROLL", "any any any small REVERSEN"),
    *("map DUP PUSH1 any SETITEM PUSH1 PICKITEM", "PUSHT bool BOOLOR ASSERT", "PUSHT bytes ASSERTMSG"),
]
RISKY = ["any THROW", "array int PICKITEM", "map key PICKITEM", "array int any SETITEM"]
RARE = [
    "CLEAR",
    "array CLEARITEMS",
    "ABORT",
    "bytes ABORTMSG",
    "bool ASSERT",
    "RET",
    "ENDFINALLY",
    "int NEWARRAY",
]
PLAIN_OPS = [op.name for op in Op if not op.width]
JUMPS = ("JMPEQ", "JMPNE", "JMPGT", "JMPGE", "JMPLT", "JMPLE")


class Writer:
    def __init__(self, seed, rounds):
        self.random = random.Random(seed)
        self.rounds = rounds
        self.wildness = self.random.choice((0, 0, 0.003, 0.03))
        self.labels = map("L{}".format, itertools.count())
        self.routines = []
        self.loop_depth = 0

    def slot(self, verb, index):
        name = verb + self.random.choice(("LOC", "ARG", "SFLD"))
        return f"{name}{index}" if index < 7 else f"{name} {index}"

    def leaf(self, kind):
        choose = self.random.choice
        if kind in SLOTS and self.random.random() < 0.6 and self.has_slots:
            return [self.slot("LD", choose([index for index, each in enumerate(SLOTS) if each == kind]))]
        if kind in ("bytes", "buffer") or (kind == "key" and choose((0, 1))):
            data = bytes(choose((0, 1, 65, 127)) for _ in range(choose((0, 1, 3, 4, 4, 6, 8, 33))))
            push = f"PUSHDATA{choose((1, 1, 1, 2, 4))} 0x{data.hex()}"
            return [push, "CONVERT Buffer"] if kind == "buffer" else [push]
        if kind in ("array", "map"):
            return ["NEWMAP"] if kind == "map" else ["PUSH 5", "NEWARRAY_T Integer"]
        if kind == "bool":
            return [choose(("PUSHT", "PUSHF"))]
        if kind in ("small", "key"):
            return [f"PUSH {choose((0, 0, 1, 1, 2))}"]
        return [f"PUSH {choose(EDGES) if self.random.random() < 0.08 else self.random.randint(-9, 20)}"]

    def expression(self, kind, depth):
        if self.random.random() < self.wildness:
            kind = self.random.choice(list(FORMS))
        if depth <= 0 or kind not in FORMS or self.random.random() < 0.3:
            return self.leaf(kind)
        return self.expand(self.random.choice(FORMS[kind]), depth - (kind != "any"))

    def expand(self, form, depth=2):
        lines = []
        for word in form.split():
            if word.islower():
                lines += self.expression(word, depth)
            else:
                lines.append(word.replace(":type", ":" + self.random.choice(TYPES)).replace(":", " "))
        return lines

    def block(self, depth):
        return [line for _ in range(self.random.randint(1, 4)) for line in self.statement(depth - 1)]

    def statement(self, depth):
        chance = self.random.random()
        if chance < self.wildness * 2:
            return self.expand(self.random.choice(RARE + RISKY + PLAIN_OPS[:: self.random.choice((1, 50))]))
        if chance < 0.35:
            index = self.random.randrange(len(SLOTS))
            return [*self.expression(SLOTS[index], 3), self.slot("ST", index)]
        if chance < 0.65 or depth <= 0:
            return self.expand(self.random.choice(STATEMENTS), 1)
        return self.random.choice((self.branch, self.branch, self.loop, self.guarded, self.call))(depth)

    def branch(self, depth):
        otherwise, end, short = next(self.labels), next(self.labels), next(self.labels)
        jump = self.random.choice((*JUMPS, "JMPIF", "JMPIFNOT"))
        lines = self.expand("int int" if jump in JUMPS else "any")
        if self.random.random() < 0.5:
            lines += [f"{jump}_L {otherwise}"]
        else:
            lines += [f"{jump} {short}", f"JMP_L {otherwise}", f"JMP {short}", f"{short}:"]
        return [*lines, *self.block(depth), f"JMP_L {end}", f"{otherwise}:", *self.block(depth), f"{end}:"]

    def loop(self, depth):
        if self.loop_depth == COUNTERS:
            return []
        counter, start = len(SLOTS) + self.loop_depth, next(self.labels)
        rounds = self.random.randint(1, 3 if self.loop_depth else self.rounds)
        self.loop_depth += 1
        body = self.block(depth)
        self.loop_depth -= 1
        again = [f"LDLOC {counter}", "DEC", "DUP", f"STLOC {counter}", f"JMPIF_L {start}"]
        return [f"PUSH {rounds}", f"STLOC {counter}", f"{start}:", *body, *again]

    def guarded(self, depth):
        catch, final, end = next(self.labels), next(self.labels), next(self.labels)
        has_catch, has_final = self.random.choice(((1, 0), (1, 1), (1, 1), (0, 1)))
        risk = (
            self.expand(self.random.choice(RISKY), 1) if self.random.random() < 0.7 * has_catch + 0.1 else []
        )
        if not has_final and self.random.random() < 0.3:
            return [f"TRY {catch} -", "PUSH1", "THROW", f"{catch}:", f"ENDTRY {end}", f"{end}:"]
        lines = [
            f"TRY_L {catch if has_catch else '-'} {final if has_final else '-'}",
            *self.block(depth),
            *risk,
        ]
        lines += [f"ENDTRY_L {end}"]
        if has_catch:  # the two machines word their own exceptions differently, so none is kept
            lines += [f"{catch}:", "ISNULL", *self.block(depth), f"ENDTRY_L {end}"]
        if has_final:
            lines += [f"{final}:", *self.block(depth), "ENDFINALLY"]
        return [*lines, f"{end}:"]

    def call(self, depth):
        name, after = next(self.labels), next(self.labels)
        if self.random.random() < 0.3:
            body = ["INITSLOT 1 2", "LDARG1", "STLOC0", "LDLOC0", "LDARG0", "DROP", "RET"]
            return [
                *self.expand("any any", 1),
                f"CALL {name}",
                f"JMP {after}",
                f"{name}:",
                *body,
                f"{after}:",
            ]
        self.routines += [*self.opening(name), *self.block(depth), "RET"]
        invoke = self.random.choice(([f"CALL_L {name}"], [f"CALL_L {name}"], [f"PUSHA {name}", "CALLA"]))
        return [*self.values(), *invoke]

    def values(self):
        return [line for kind in reversed(SLOTS) for line in self.leaf(kind)]

    def opening(self, name):
        copies = [line for index in range(len(SLOTS)) for line in (f"LDARG {index}", f"STLOC {index}")]
        return [f"{name}:", f"INITSLOT {len(SLOTS) + COUNTERS} {len(SLOTS)}", *copies]

    def program(self):
        self.has_slots = False
        lines = [
            f"INITSSLOT {len(SLOTS)}",
            *self.values(),
            *(f"STSFLD {index}" for index in range(len(SLOTS))),
        ]
        lines += [*self.values(), *self.opening("main")]
        self.has_slots = True
        lines += self.loop(3) if self.rounds > 3 else self.block(4)
        lines += [self.slot("LD", index) for index in range(len(SLOTS))]
        return "\n".join([*lines, "RET", *self.routines])


def random_source(seed, rounds=3):
    """With more rounds, the script is a loop, which gets hot."""
    return Writer(seed, rounds).program()


def random_script(seed, rounds=3):
    return script(random_source(seed, rounds))


def operand_lists(op):
    """Every pair of kinds and edge values on top of the stack, and some of each beneath."""
    pairs = enumerate(itertools.product(OPERANDS, repeat=min(op.needs, 2)))
    return [
        (*(OPERANDS[(index // 3 + place) % len(OPERANDS)] for place in range(op.needs - 2)), *pair)
        for index, pair in pairs
    ]
