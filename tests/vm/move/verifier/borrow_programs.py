"""Writes short, well-typed runs of code that juggle references, so that only the borrow rules decide them."""

from txkiln_vm.move.format.binary import Instance
from txkiln_vm.move.format.opcodes import BRANCHES, Instruction, Opcode
from txkiln_vm.move.types import BOOL, U64, Reference, StructUse, Vector, substitute

ATTEMPTS = 12


def shifted(code, distance):
    return [
        each._replace(operand=each.operand + distance) if each.opcode in BRANCHES else each for each in code
    ]


def intern(rows, row):
    if row not in rows:
        rows.append(row)
    return rows.index(row)


class BorrowProgram:
    """Starts from locals that hold values. Adds to `types` the locals it needs; its branches count from 0."""

    def __init__(self, random, binary, types, filled):
        self.random, self.binary, self.types = random, binary, types
        self.given = list(filled)
        self.filled = list(filled)
        self.code = []

    def write(self):
        self.statements(self.random.randint(1, 7), depth=0)
        for local in self.filled:
            if local not in self.given and self.random.random() < 0.9:
                self.emit((Opcode.MOVE_LOC, local), (Opcode.POP,))
        return self.code

    def emit(self, *instructions):
        self.code += [Instruction(*each) for each in instructions]

    def statements(self, count, depth):
        kinds = (
            [self.bind] * 4 + [self.assign] * 3 + [self.call, self.call, self.finish, self.compare, self.grow]
        )
        for _ in range(count):
            if depth < 2 and self.random.random() < 0.2:
                self.random.choice([self.conditional, self.loop])(depth + 1)
            else:
                self.random.choice(kinds)()

    def conditional(self, depth):
        self.emit((self.random.choice([Opcode.LD_TRUE, Opcode.LD_FALSE]),), (Opcode.NOP,))
        branch, before = len(self.code) - 1, list(self.filled)
        self.statements(self.random.randint(1, 3), depth)
        self.code[branch] = Instruction(Opcode.BR_FALSE, len(self.code))
        self.filled = [local for local in self.filled if local in before]

    def loop(self, depth):
        head = len(self.code)
        self.statements(self.random.randint(1, 3), depth)
        self.emit((Opcode.LD_FALSE,), (Opcode.BR_TRUE, head))

    def bind(self):
        code, type_ = self.reference()
        self.emit(*code)
        self.store(type_)

    def store(self, type_):
        same = [local for local in self.filled if self.types[local] == type_]
        if same and self.random.random() < 0.6:
            self.emit((Opcode.ST_LOC, self.random.choice(same)))
            return
        self.types.append(type_)
        self.filled.append(len(self.types) - 1)
        self.emit((Opcode.ST_LOC, self.filled[-1]))

    def finish(self):
        if added := [local for local in self.filled if local not in self.given]:
            local = self.random.choice(added)
            self.filled.remove(local)
            self.emit((Opcode.MOVE_LOC, local), (Opcode.POP,))

    def assign(self):
        if target := self.find(lambda type_: type_.mutable):
            code, type_ = target
            source = self.find(lambda other: other.target == type_.target)
            if type_.target is U64 and self.random.random() < 0.5:
                self.emit((Opcode.LD_U64, self.random.randrange(9)), *code, (Opcode.WRITE_REF,))
            elif source:
                self.emit(*source[0], (Opcode.READ_REF,), *code, (Opcode.WRITE_REF,))

    def compare(self):
        code, type_ = self.reference()
        if other := self.find(lambda each: each == type_):
            self.emit(*code, *other[0], (Opcode.EQ,), (Opcode.POP,))

    def grow(self):
        if found := self.find(lambda type_: type_.mutable and isinstance(type_.target, Vector)):
            code, element = found[0], intern(self.binary.signatures, (found[1].target.element,))
            self.emit(*code, *code, (Opcode.VEC_POP_BACK, element), (Opcode.VEC_PUSH_BACK, element))

    def call(self):
        for _ in range(ATTEMPTS):
            index = self.random.randrange(len(self.binary.function_handles))
            handle = self.binary.function_handles[index]
            parameters = self.binary.signatures[handle.parameters]
            if handle.type_parameters or not any(isinstance(each, Reference) for each in parameters):
                continue
            if all(arguments := [self.argument(parameter) for parameter in parameters]):
                self.emit(*(each for code in arguments for each in code), (Opcode.CALL, index))
                for result in reversed(self.binary.signatures[handle.results]):
                    self.store(result)
                return

    def argument(self, wanted):
        if wanted in (U64, BOOL):
            return [(Opcode.LD_U64, 2) if wanted is U64 else (Opcode.LD_TRUE,)]
        found = self.find(lambda type_: type_ == wanted)
        return found and found[0]

    def find(self, suits):
        return next((found for _ in range(ATTEMPTS) if suits((found := self.reference())[1])), None)

    def reference(self):
        """Code that pushes a reference, and its type."""
        local = self.random.choice(self.filled)
        if isinstance(type_ := self.types[local], Reference):
            code = [(Opcode.COPY_LOC, local)]
        else:
            type_ = Reference(type_, self.random.random() < 0.75)
            code = [(Opcode.MUT_BORROW_LOC if type_.mutable else Opcode.IMM_BORROW_LOC, local)]
        while self.random.random() < 0.65:
            mutable = type_.mutable and self.random.random() < 0.8
            if not (steps := list(self.steps(type_.target, "MUT" if mutable else "IMM"))):
                break
            step, target = self.random.choice(steps)
            code, type_ = code + step, Reference(target, mutable)
        if type_.mutable and self.random.random() < 0.1:
            return [*code, (Opcode.FREEZE_REF,)], Reference(type_.target)
        return code, type_

    def steps(self, whole, kind):
        """Each way to borrow a part of a value: the code, and the part's type."""
        binary = self.binary
        if isinstance(whole, Vector):
            element = intern(binary.signatures, (whole.element,))
            yield [(Opcode.LD_U64, 0), (Opcode[f"VEC_{kind}_BORROW"], element)], whole.element
        if not isinstance(whole, StructUse):
            return
        for table in ("field", "variant_field"):
            for index, handle in enumerate(getattr(binary, f"{table}_handles")):
                struct = binary.structs[handle.struct]
                if struct.handle != whole.handle:
                    continue
                name = f"{kind}_BORROW_{table.upper()}"
                if whole.arguments:
                    instance = Instance(index, intern(binary.signatures, whole.arguments))
                    name, index = f"{name}_GENERIC", intern(getattr(binary, f"{table}_instances"), instance)
                fields = struct.fields or struct.variants[handle.variants[0]].fields
                yield [(Opcode[name], index)], substitute(fields[handle.field].type, whole.arguments)
