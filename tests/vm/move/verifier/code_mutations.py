"""Changes to one function's code. Each takes a random source and a `Draft`, and edits the draft."""

from dataclasses import dataclass

from tests.vm.move.verifier.borrow_programs import BorrowProgram, intern, shifted
from txkiln_vm.move.format.binary import Binary, Code
from txkiln_vm.move.format.opcodes import BRANCHES, HAS_COUNT, HAS_MASK, LOADS, Instruction, Opcode, Operand

STATEMENT_ENDS = {Opcode.ST_LOC, Opcode.WRITE_REF, Opcode.POP, Opcode.VEC_PUSH_BACK, Opcode.RET, *BRANCHES}
TWINS = [("MUT_", "IMM_"), ("IMM_", "MUT_"), ("MOVE_LOC", "COPY_LOC"), ("COPY_LOC", "MOVE_LOC")]


@dataclass
class Draft:
    binary: Binary
    types: list  # of the parameters, then of the locals
    code: list

    def replace(self, start, stop, new):
        """Branches keep their targets; one to `start` now runs the new code, whose own count from 0."""
        growth = len(new) - (stop - start)

        def follow(each):
            moves = each.opcode in BRANCHES and each.operand > start
            return each._replace(operand=max(start, each.operand + growth)) if moves else each

        self.code = [*map(follow, self.code[:start]), *shifted(new, start), *map(follow, self.code[stop:])]

    def opcodes(self):
        return [opcode for opcode in Opcode if opcode.since_version <= self.binary.version]

    def pick(self, random, suits):
        offsets = [offset for offset, each in enumerate(self.code) if suits(each.opcode)]
        return random.choice(offsets or range(len(self.code)))

    def statement(self, random):
        ends = [0] + [after for after, each in enumerate(self.code, 1) if each.opcode in STATEMENT_ENDS]
        position = random.randrange(len(ends))
        return ends[position], [*ends, len(self.code)][position + 1]


def mutate_code(random, binary):
    index = random.choices(
        range(len(binary.functions)), [len(each.code.instructions) for each in binary.functions]
    )[0]
    function = binary.functions[index]
    parameters = binary.signatures[binary.function_handles[function.handle].parameters]
    draft = Draft(
        binary, [*parameters, *binary.signatures[function.code.locals]], list(function.code.instructions)
    )
    random.choice(MUTATIONS)(random, draft)
    locals_ = intern(binary.signatures, tuple(draft.types[len(parameters) :]))
    binary.functions[index] = function._replace(
        code=Code(locals_, tuple(draft.code) or (Instruction(Opcode.NOP),))
    )


def random_operand(random, draft, opcode):
    if kind := LOADS.get(opcode):
        return random.choice([0, 1, 2, 7, 64, kind.minimum or kind.maximum])
    sizes = {Operand.NONE: 1, Operand.LOCAL: len(draft.types), Operand.OFFSET: len(draft.code)}
    size = (
        sizes[opcode.operand] if opcode.operand in sizes else len(getattr(draft.binary, opcode.operand.value))
    )
    return random.randrange(size) if size and random.random() < 0.97 else size


def random_instruction(random, draft):
    opcode = random.choice(draft.opcodes())
    return Instruction(
        opcode, random_operand(random, draft, opcode), random.randrange(3) * (opcode in HAS_COUNT | HAS_MASK)
    )


def change_operand(random, draft):
    offset = draft.pick(random, lambda opcode: opcode.operand is not Operand.NONE)
    old = draft.code[offset]
    draft.code[offset] = old._replace(operand=random_operand(random, draft, old.opcode))


def change_opcode(random, draft):
    offset = random.randrange(len(draft.code))
    old = draft.code[offset]
    if old.opcode not in LOADS:
        alike = [each for each in draft.opcodes() if each.operand is old.opcode.operand]
        near = sorted(alike, key=lambda each: abs(each - old.opcode))[1 : random.choice([5, 50])]
        draft.code[offset] = old._replace(opcode=random.choice(near or alike))


def change_to_twin(random, draft):
    old, new = random.choice(TWINS)
    offset = draft.pick(random, lambda opcode: old in opcode.name)
    draft.code[offset] = draft.code[offset]._replace(
        opcode=Opcode[draft.code[offset].opcode.name.replace(old, new)]
    )


def change_local_within_type(random, draft):
    offset = draft.pick(random, lambda opcode: opcode.operand is Operand.LOCAL)
    old = draft.code[offset]
    if old.opcode.operand is Operand.LOCAL and old.operand < len(draft.types):
        same = [local for local, type_ in enumerate(draft.types) if type_ == draft.types[old.operand]]
        draft.code[offset] = old._replace(operand=random.choice(same))


def redirect_branch(random, draft):
    offset = draft.pick(random, BRANCHES.__contains__)
    if draft.code[offset].opcode in BRANCHES:
        draft.code[offset] = draft.code[offset]._replace(operand=draft.statement(random)[0])


def add_branch(random, draft):
    start, _ = draft.statement(random)
    draft.replace(
        start, start, [Instruction(random.choice([Opcode.LD_TRUE, Opcode.LD_FALSE])), Instruction(Opcode.NOP)]
    )
    draft.code[start + 1] = Instruction(Opcode.BR_TRUE, draft.statement(random)[0])


def add_exit(random, draft):
    start, _ = draft.statement(random)
    exits = [[Instruction(Opcode.RET)], [Instruction(Opcode.LD_U64, 9), Instruction(Opcode.ABORT)]]
    draft.replace(start, start, random.choice(exits))


def edit_instruction(random, draft):
    offset = random.randrange(len(draft.code))
    new = [random_instruction(random, draft) for _ in range(random.randrange(2))]
    draft.replace(offset, offset + random.randrange(2), new)


def delete_statement(random, draft):
    draft.replace(*draft.statement(random), [])


def copy_or_move_statement(random, draft):
    start, stop = draft.statement(random)
    statement = draft.code[start:stop]
    if any(each.opcode in BRANCHES for each in statement):
        return
    if random.random() < 0.6:
        draft.replace(start, stop, [])
    place = min((draft.statement(random)[0] for _ in range(4)), key=lambda each: abs(each - start))
    draft.replace(place, place, statement)


def hold_a_result(random, draft):
    """Keep a reference to a resource alive past its last use."""
    offset = draft.pick(random, lambda opcode: "BORROW_GLOBAL" in opcode.name)
    stores = [each for each in draft.code[offset:] if each.opcode is Opcode.ST_LOC]
    for position, each in enumerate(draft.code):
        if stores and each == (Opcode.MOVE_LOC, stores[0].operand, 0):
            draft.code[position] = each._replace(opcode=Opcode.COPY_LOC)


def juggle_references(random, draft):
    start, stop = draft.statement(random)
    used = [each.operand for each in draft.code[start:stop] if each.opcode.operand is Operand.LOCAL]
    stored = draft.code[stop - 1].operand if draft.code[stop - 1].opcode is Opcode.ST_LOC else None
    if filled := [local for local in dict.fromkeys(used) if local != stored and local < len(draft.types)]:
        draft.replace(start, start, BorrowProgram(random, draft.binary, draft.types, filled).write())


MUTATIONS = [
    *[juggle_references] * 9,
    *[change_to_twin, change_local_within_type, copy_or_move_statement, change_operand, change_opcode] * 2,
    redirect_branch,
    add_branch,
    add_exit,
    edit_instruction,
    delete_statement,
    hold_a_result,
]
