"""Straight-line code as a random walk over a typed operand stack.

No compiler emits this: values wait beneath unrelated work, are changed after they were loaded, and are
borrowed twice. Now and then it breaks a borrow rule on purpose, and leaves the verdict to the verifier.
"""

from typing import NamedTuple

from tests.vm.move.instructions import integers

NUMBERS = ("a", "b", "c")
LOCALS = {**dict.fromkeys(NUMBERS, "T"), "flag": "bool", "pair": "Pair", "items": "vector<T>"}
FRESH = {
    "T": "ld_T 2",
    "bool": "ld_true",
    "Pair": "ld_T 3; ld_T 1; call rest; pack Pair",
    "vector<T>": f"ld_const<vector<T>> {list(range(16))}",
}
_DARING = 0.01


class Move(NamedTuple):
    takes: tuple[str, ...]
    code: str
    gives: tuple[str, ...]
    weight: float = 1


def move(takes, code, gives, weight=1):
    """`T` is the program's integer type, and `&T` is a mutable reference."""
    return Move(tuple(takes.split()), code, tuple(gives.split()), weight)


_FIXED = [
    *(move("T T", name, "bool", 0.5) for name in integers.COMPARISONS),
    *(move("bool bool", name, "bool") for name in ("and", "or", "eq")),
    move("bool", "not", "bool"),
    move("T T", "call rest; pack Pair", "Pair"),
    move("Pair", "unpack Pair; pop", "T T", 3),
    move("Pair Pair", "eq", "bool", 3),
    move("T T T", "vec_pack <T>, 3", "vector<T>"),
    move("vector<T> vector<T>", "neq", "bool", 3),
    move("&T", "read_ref", "T", 3),
    move("&T", "freeze_ref; read_ref", "T"),
    move("&T &T", "eq", "bool"),
    move("T &T", "write_ref", "", 8),
    move("&Pair", "read_ref", "Pair"),
    move("Pair &Pair", "write_ref", "", 8),
    *(move("&Pair", f"mut_borrow_field Pair, {field}", "&T", 3) for field in ("left", "right")),
    move("&vector<T>", "read_ref", "vector<T>"),
    move("vector<T> &vector<T>", "write_ref", "", 8),
    move("&vector<T>", "ld_u64 1; vec_mut_borrow <T>", "&T", 2),
    move("&vector<T>", "ld_u64 0; ld_u64 1; vec_swap <T>", ""),
    move("&vector<T>", "vec_pop_back <T>", "T", 0.1),
    move("&vector<T>", "vec_len <T>; cast_T", "T"),
    move("&vector<T> T", "vec_push_back <T>", "", 3),
    move("&vector<T> T", "ld_T 3; mod; cast_u64; vec_mut_borrow <T>", "&T", 3),
    move("&vector<T> T", "cast_u64; vec_mut_borrow <T>", "&T", 0.5),
    move("&T &T", "call trade", "", 6),
    move("&T &T bool", "call either", "&T", 20),
]


class Numbers:
    """A program's literals and arguments cluster, so that a comparison often finds them equal or adjacent."""

    def __init__(self, chance, type_, casts):
        self._chance, self.type, self.casts = chance, type_, casts
        self._centres = [
            1,
            2,
            chance.randint(-9, 9),
            chance.randint(3, 100),
            chance.choice(integers.edges(type_)),
        ]

    def draw(self):
        low, high = integers.limits(self.type)
        return max(low, min(high, self._chance.choice(self._centres) + self._chance.choice([-1, 0, 0, 1])))


class Walk:
    """`calls` are further moves. `references` are the function's parameters of type `&mut T`."""

    def __init__(self, chance, numbers, calls, variables, references=()):
        self._chance, self._numbers, self._calls = chance, numbers, calls
        self._variables = {**variables, **dict.fromkeys(references, "&T")}
        self._stack, self._code = [], []  # each value is its type, and the variables that it borrows
        self._moved = {}

    def block(self, length):
        """Code that leaves the stack empty."""
        for _ in range(length):
            self._step()
        while self._stack:
            if not (self._chance.random() < 0.9 and (self._combine(shrinks=True) or self._store())):
                self._emit(move(self._stack[-1][0], "pop", ""))
        code = [*self._code, *(f"{FRESH[type_]}; st_loc {name}" for name, type_ in self._moved.items())]
        self._code, self._moved = [], {}
        return code

    def condition(self):
        chance = self._chance
        if "flag" in self._variables and chance.random() < 0.15:
            return ["copy_loc flag"]
        names = [name for name, type_ in self._variables.items() if type_ == "T"]
        operands = [
            f"copy_loc {chance.choice(names)}"
            if names and chance.random() < often
            else f"ld_T {self._numbers.draw()}"
            for often in chance.sample([1, 0.3], 2)
        ]
        # What a comparison proved of a variable is lost if the variable changes before the branch.
        between = self.block(3) if chance.random() < 0.15 else []
        return [*operands, chance.choice(integers.COMPARISONS), *["not"] * (chance.random() < 0.2), *between]

    def _step(self):
        makers = [self._load] * 4 + [self._combine] * 3 + [self._arithmetic] * 3 + [self._store, self._count]
        makers += [self._call, self._call, self._compare_containers]
        if self._chance.random() < 0.01:  # deeper than the translator keeps as expressions
            for _ in range(14):
                self._load()
        elif not self._chance.choice(makers)():
            self._load()

    def _emit(self, chosen, borrows=()):
        base = len(self._stack) - len(chosen.takes)
        borrows = frozenset(borrows).union(*(roots for _, roots in self._stack[base:]))
        self._stack[base:] = [(each, borrows if each[0] == "&" else frozenset()) for each in chosen.gives]
        self._code.append(chosen.code)
        return True

    def _free(self, type_=None):
        lent = {name for _, roots in self._stack for name in roots}
        dares = self._chance.random() < _DARING
        names = [
            name for name, own in self._variables.items() if type_ in (None, own) and name not in self._moved
        ]
        return self._chance.choice([name for name in names if dares or name not in lent] or [None])

    def _load(self):
        name, kind = self._free(), self._chance.random()
        if name is None or kind < 0.2:
            return self._emit(move("", f"ld_T {self._numbers.draw()}", "T"))
        type_ = self._variables[name]
        if type_ == "&T":
            return self._emit(move("", f"copy_loc {name}", type_), {name})
        if kind < 0.55 and type_ != "bool":
            return self._emit(move("", f"mut_borrow_loc {name}", f"&{type_}"), {name})
        if kind < 0.65 and self._stack and self._stack[-1][0] == type_:
            return self._emit(move(type_, f"move_loc {name}; call flip<{type_}>; st_loc {name}", type_))
        if kind > 0.9:
            self._moved[name] = type_
        return self._emit(move("", f"{'move' if kind > 0.9 else 'copy'}_loc {name}", type_))

    def _compare_containers(self):
        """A copy that is only compared need not be made, unless its original changes while it waits."""
        type_ = self._chance.choice(["Pair", "vector<T>"])
        if not (name := self._free(type_)):
            return False
        changed = "mut_borrow_field Pair, left" if type_ == "Pair" else "ld_u64 0; vec_mut_borrow <T>"
        fresh, copy, taken = FRESH[type_], f"copy_loc {name}", f"move_loc {name}"
        left = self._chance.choice([copy, f"borrow_loc {name}; read_ref", fresh])
        right = self._chance.choice(
            [
                copy,
                fresh,
                taken,
                f"{taken}; pop; {fresh}; st_loc {name}; {copy}",
                f"ld_T 5; mut_borrow_loc {name}; {changed}; write_ref; {copy}",
                f"{fresh}; mut_borrow_loc {name}; write_ref; {copy}",
            ]
        )
        if right == taken:
            self._moved[name] = type_
        return self._emit(move("", f"{left}; {right}; eq", "bool"))

    def _call(self):
        """With arguments loaded to fit. What is lent to it has often just been read, and that still waits."""
        if not self._calls:
            return False
        callee = self._chance.choice(self._calls)
        places, lent = [], []
        for type_ in callee.takes:
            name = (
                self._free(type_) if type_ != "&T" else self._free(self._chance.choice(["T", "Pair", "&T"]))
            )
            if name is None or name in lent:
                return False
            places.append(name)
            lent += [name] * (type_ == "&T")
        for type_, name in zip(callee.takes, places, strict=True):
            if type_ == "&T" and self._chance.random() < 0.5:
                self._emit(move("", f"{self._borrow(name)}; read_ref", "T"))
        for type_, name in zip(callee.takes, places, strict=True):
            self._emit(move("", self._borrow(name) if type_ == "&T" else f"copy_loc {name}", type_), {name})
        return self._emit(callee)

    def _borrow(self, name):
        field = "; mut_borrow_field Pair, left" * (self._variables[name] == "Pair")
        return f"copy_loc {name}" if self._variables[name] == "&T" else f"mut_borrow_loc {name}{field}"

    def _store(self):
        type_ = self._stack[-1][0] if self._stack else "&"
        return (
            type_[0] != "&" and (name := self._free(type_)) and self._emit(move(type_, f"st_loc {name}", ""))
        )

    def _count(self):
        name, step = self._free("T"), self._chance.choice([1, 1, 2, 7, 60])
        operation = self._chance.choice(["add", "add", "add", "sub"])
        return name and self._emit(move("", f"copy_loc {name}; ld_T {step}; {operation}; st_loc {name}", ""))

    def _fits(self, takes):
        return tuple(type_ for type_, _ in self._stack[-len(takes) :]) == takes if takes else True

    def _combine(self, shrinks=False):
        moves = [each for each in (*_FIXED, *self._calls) if self._fits(each.takes)]
        moves = [each for each in moves if not shrinks or len(each.gives) < len(each.takes)]
        return moves and self._emit(self._chance.choices(moves, [each.weight for each in moves])[0])

    def _arithmetic(self):
        chance, type_ = self._chance, self._numbers.type
        name = chance.choice([*integers.operations(type_), "mod", "div", "cast"])
        if not self._fits(("T",)):
            return False
        if name == "cast":
            is_negated = type_ in integers.SIGNED and chance.random() < 0.5
            return self._emit(
                move(
                    "T", "negate" if is_negated else f"cast_{chance.choice(self._numbers.casts)}; cast_T", "T"
                )
            )
        is_shift = name in integers.SHIFTS
        if self._fits(("T", "T")) and chance.random() < 0.5:
            return self._emit(move("T T", f"ld_T 9; mod; cast_u8; {name}" if is_shift else name, "T"))
        operand = f"ld_u8 {chance.randrange(8)}" if is_shift else f"ld_T {self._numbers.draw() or 1}"
        return self._emit(move("T", f"{operand}; {name}", "T"))
