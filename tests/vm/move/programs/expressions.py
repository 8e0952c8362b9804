"""Random expressions and places, which keep the borrow rules by construction.

`locked` holds the variables that are borrowed or moved at that point, which nothing else may touch.
An expression has no branch, since the operand stack must be empty between basic blocks.
"""

from dataclasses import dataclass

from tests.vm.move.programs.vocabulary import FIELDS, GLOBAL, OWNER, STORED, VARIANTS, VECTORS, listed, piece

RISK = 0.02  # how often an operation is left free to fail
_ARITHMETIC = {"add": "+", "sub": "-", "mul": "*", "div": "/", "mod": "%"}
_BITWISE = {"bit_and": "&", "bit_or": "|", "xor": "^"}
_ORDER = {"lt": "<", "le": "<=", "gt": ">", "ge": ">="}


@dataclass(frozen=True)
class Callee:
    name: str
    parameters: tuple[str, ...]
    result: str
    uses_storage: bool


def _parts(type_):
    """The fields or elements of a type, each with the step that reaches it."""
    if type_ in VECTORS:
        return {"[]": VECTORS[type_]}
    return VARIANTS["A"] if type_ == "Choice" else FIELDS.get(type_, {})


def _paths(type_, wanted):
    if type_ == wanted:
        yield ()
    for step, inner in _parts(type_).items():
        yield from (((type_, step), *rest) for rest in _paths(inner, wanted))


class Expressions:
    def __init__(self, chance, types, callees, has_closures):
        self.chance, self.types, self.callees, self.has_closures = chance, types, callees, has_closures
        self.integers = [each for each in types if each[0] in "ui"]
        self.variables = {}  # those in scope, by name; a reference's type begins with `&mut `

    def is_risky(self):
        return self.chance.random() < RISK

    def place(self, type_, locked, depth, mutable=True):
        """A reference to a value of the type, and the variable that it borrows; or None."""
        roots = [
            (name, each.removeprefix("&mut ")) for name, each in self.variables.items() if name != GLOBAL
        ]
        roots += [(GLOBAL, each) for each in STORED if GLOBAL in self.variables]
        found = [
            (name, own, path) for name, own in roots if name not in locked for path in _paths(own, type_)
        ]
        if not found:
            return None
        root, own, path = self.chance.choice(found)
        reference = self._borrow(root, own, mutable)
        for owner, step in path:
            reference = self._select(reference, owner, step, locked | {root}, depth, mutable)
        return reference, root

    def _borrow(self, root, type_, mutable):
        sign, prefix = ("&mut ", "mut_") if mutable else ("&", "")
        if root == GLOBAL:
            source = f"{sign}borrow_global{'_mut' * mutable}<Cell<{type_}>>(@{OWNER}).value"
            steps = f"{prefix}borrow_global Cell<{type_}>", f"{prefix}borrow_field Cell<{type_}>, value"
            return piece(f"({source})", f"ld_const<address> {OWNER}", *steps)
        if not self.variables[root].startswith("&"):
            return piece(f"({sign}{root})", f"{prefix}borrow_loc {root}")
        return (
            piece(root, f"copy_loc {root}")
            if mutable
            else piece(f"freeze({root})", f"copy_loc {root}", "freeze_ref")
        )

    def _select(self, reference, owner, step, locked, depth, mutable):
        sign, prefix = ("&mut ", "mut_") if mutable else ("&", "")
        if step == "[]":
            index = self.index(locked, depth)
            source = f"vector::borrow{'_mut' * mutable}({reference.source}, {index.source})"
            return piece(source, reference, index, f"vec_{prefix}borrow <{VECTORS[owner]}>")
        selection = (
            "variant_field Choice, A::n, B::n, C::n" if owner == "Choice" else f"field {owner}, {step}"
        )
        return piece(f"({sign}{reference.source}.{step})", reference, f"{prefix}borrow_{selection}")

    def index(self, locked, depth):
        if depth <= 0:
            return self.number("u64", self.chance.randrange(3))
        return self._below(self.value("u64", locked, depth - 1), "u64", 3)

    def number(self, type_, value):
        load = f"ld_const<{type_}>" if self.chance.random() < 0.1 else f"ld_{type_}"
        return piece(f"{value}{type_}", f"{load} {value}")

    def _below(self, value, type_, bound):
        return value if self.is_risky() else self._binary(value, self.number(type_, bound), "mod", "%")

    def _binary(self, left, right, instruction, operator):
        return piece(f"({left.source} {operator} {right.source})", left, right, instruction)

    def value(self, type_, locked, depth):
        makers = [self._read, self._read, self.built]
        if depth > 0:
            makers += [self._after_effect, self.call, self._exchange]
            makers += [self._logic] * 5 * (type_ == "bool") + [self._arithmetic] * 5 * (
                type_ in self.integers
            )
        return self.chance.choice(makers)(type_, locked, depth - 1) or self.built(type_, locked, depth - 1)

    def built(self, type_, locked, depth):
        chance = self.chance
        if type_ == "bool":
            word = chance.choice(["true", "false"])
            return piece(word, f"ld_{word}")
        if type_ in VECTORS:
            element, count = VECTORS[type_], chance.randrange(3, 5)
            if element in ("u8", "u64") and chance.random() < 0.5:
                numbers = [chance.randrange(256) for _ in range(chance.choice([count, 20]))]
                return piece(f"vector<{element}>{numbers}", f"ld_const<{type_}> {numbers}")
            items = [self.value(element, locked, depth - 1) for _ in range(count)]
            return piece(f"vector[{listed(items)}]", *items, f"vec_pack <{element}>, {count}")
        if type_ == "Choice":
            variant = chance.choice(list(VARIANTS))
            return self._packed(
                f"Choice::{variant}", VARIANTS[variant], f"pack_variant Choice, {variant}", locked, depth
            )
        if type_ in FIELDS:
            return self._packed(type_, FIELDS[type_], f"pack {type_}", locked, depth)
        bits = int(type_[1:]) - (type_[0] == "i")
        value = chance.choice(
            [chance.randrange(4), chance.randrange(100), chance.getrandbits(bits), 2**bits - 1]
        )
        return self.number(type_, ~value if type_[0] == "i" and chance.random() < 0.5 else value)

    def _packed(self, name, fields, instruction, locked, depth):
        values = {field: self.value(type_, locked, depth) for field, type_ in fields.items()}
        source = ", ".join(f"{field}: {value.source}" for field, value in values.items())
        return piece(f"({name} {{ {source} }})", *values.values(), instruction)

    def plain_locals(self, type_, locked):
        return [name for name, own in self.variables.items() if own == type_ and name not in locked]

    def _read(self, type_, locked, depth):
        if (names := self.plain_locals(type_, locked)) and self.chance.random() < 0.5:
            name = self.chance.choice(names)
            return piece(f"(copy {name})", f"copy_loc {name}")
        found = self.place(type_, locked, depth, mutable=self.chance.random() < 0.2)
        return found and piece(f"(*{found[0].source})", found[0], "read_ref")

    def _after_effect(self, type_, locked, depth):
        effect, value = self.effect(locked, depth), self.value(type_, locked, depth)
        return piece(f"({{ {effect.source} {value.source} }})", effect, value)

    def _exchange(self, type_, locked, depth):
        if found := self.place(type_, locked, depth):
            arguments = [found[0], self.value(type_, locked | {found[1]}, depth)]
            parameters = f"&mut {type_}", type_
            return self._invoke("exchange", f"<{type_}>", arguments, parameters, type_, self.has_closures)
        return None

    def call(self, type_, locked, depth):
        has_storage = GLOBAL in self.variables and GLOBAL not in locked
        callees = [each for each in self.callees if each.result == type_ and has_storage >= each.uses_storage]
        if not callees:
            return None
        callee, arguments = self.chance.choice(callees), []
        locked = locked | {GLOBAL} if callee.uses_storage else locked
        for parameter in callee.parameters:
            if not parameter.startswith("&"):
                arguments.append(self.value(parameter, locked, depth))
            elif found := self.place(parameter.removeprefix("&mut "), locked, depth):
                arguments.append(found[0])
                locked = locked | {found[1]}
            else:
                return None
        # Through a closure, a function re-enters its module and may not use storage.
        indirect = self.has_closures and (not callee.uses_storage or self.is_risky())
        return self._invoke(callee.name, "", arguments, callee.parameters, type_, indirect)

    def _invoke(self, name, generics, arguments, parameters, result, may_be_indirect):
        source = f"{name}({listed(arguments)})"
        if not may_be_indirect or self.chance.random() < 0.5:
            return piece(source, *arguments, f"call {name}{generics}")
        # Only trailing values are captured, so that the arguments are evaluated in the same order.
        passed = len(parameters)
        while passed and not parameters[passed - 1].startswith("&") and self.chance.random() < 0.6:
            passed -= 1
        mask = 2 ** len(parameters) - 2**passed
        closure = f"pack_closure {name}{generics}, {mask}"
        return piece(
            source, *arguments, closure, f"call_closure <|{', '.join(parameters[:passed])}|{result}>"
        )

    def _logic(self, _type, locked, depth):
        chance, kind = self.chance, self.chance.randrange(6)
        if kind == 0:
            operand = self.value("bool", locked, depth)
            return piece(f"(!{operand.source})", operand, "not")
        if kind == 1 and (found := self.place("Choice", locked, depth, mutable=False)):
            variant = chance.choice(list(VARIANTS))
            return piece(
                f"({found[0].source} is Choice::{variant})", found[0], f"test_variant Choice, {variant}"
            )
        type_, operators = chance.choice(
            [
                ("bool", {"and": "&&", "or": "||"}),
                (chance.choice(self.types), {"eq": "==", "neq": "!="}),
                (chance.choice(self.integers), _ORDER),
            ]
        )
        operands = self.value(type_, locked, depth), self.value(type_, locked, depth)
        return self._binary(*operands, *chance.choice(list(operators.items())))

    def _arithmetic(self, type_, locked, depth):
        chance, kind = self.chance, self.chance.randrange(8)
        if kind == 0:
            return self._cast(type_, locked, depth)
        vector = chance.choice([each for each in self.types if each in VECTORS])
        if kind == 1 and type_ == "u64" and (found := self.place(vector, locked, depth, mutable=False)):
            return piece(f"vector::length({found[0].source})", found[0], f"vec_len <{VECTORS[vector]}>")
        left, is_signed = self.value(type_, locked, depth), type_[0] == "i"
        if kind == 2 and is_signed:
            return piece(f"(-{left.source})", self._below(left, type_, 127), "negate")
        if kind == 2:
            amount = self._below(self.value("u8", locked, depth), "u8", min(int(type_[1:]), 255))
            return self._binary(left, amount, *chance.choice([("shl", "<<"), ("shr", ">>")]))
        right = self.value(type_, locked, depth)
        if kind == 3 and not is_signed:
            return self._binary(left, right, *chance.choice(list(_BITWISE.items())))
        instruction = chance.choice(list(_ARITHMETIC))
        return self._binary(
            *self._tamed(instruction, type_, left, right), instruction, _ARITHMETIC[instruction]
        )

    def _tamed(self, instruction, type_, left, right):
        """The operands, nearly always brought into a range where the operation cannot fail."""
        bits = int(type_[1:]) - (type_[0] == "i")
        bound = 2 ** (bits // 2) if instruction == "mul" else 2 ** (bits - 1)
        if instruction in ("div", "mod"):
            return left, self._binary(self._below(right, type_, 7), self.number(type_, 7), "add", "+")
        left, right = self._below(left, type_, bound), self._below(right, type_, bound)
        if instruction == "sub" and type_[0] == "u":
            left = self._binary(left, self.number(type_, bound), "add", "+")
        return left, right

    def _cast(self, type_, locked, depth):
        origin = self.chance.choice([each for each in self.integers if "i" not in each or "i" in type_])
        value = self._below(self.value(origin, locked, depth), origin, 127)
        return piece(f"({value.source} as {type_})", value, f"cast_{type_}")

    def effect(self, locked, depth):
        """A statement with no branch."""
        type_ = self.chance.choice(self.types)
        makers = [
            self._store,
            self._store,
            self._write,
            self._write,
            self._rotate,
            self._edit_vector,
            self.note,
        ]
        return self.chance.choice(makers)(type_, locked, depth) or piece("", "nop")

    def note(self, type_, locked, depth):
        if GLOBAL not in self.variables:
            return None
        value = self.value(type_, locked, depth)
        return piece(f"note({value.source});", value, f"call note<{type_}>")

    def _store(self, type_, locked, depth):
        if not (names := self.plain_locals(type_, locked)):
            return None
        name, value = self.chance.choice(names), self.value(type_, locked, depth)
        return piece(f"{name} = {value.source};", value, f"st_loc {name}")

    def _write(self, type_, locked, depth):
        value, found = self.value(type_, locked, depth), self.place(type_, locked, depth)
        return found and piece(f"*{found[0].source} = {value.source};", value, found[0], "write_ref")

    def _rotate(self, type_, locked, _depth):
        if len(names := self.plain_locals(type_, locked)) < 2:
            return None
        a, b = self.chance.sample(names, 2)
        return piece(
            f"({a}, {b}) = ({b}, {a});", f"move_loc {a}", f"move_loc {b}", f"st_loc {a}", f"st_loc {b}"
        )

    def _edit_vector(self, type_, locked, depth):
        if type_ not in VECTORS or not (found := self.place(type_, locked, depth)):
            return None
        vector, element, locked = found[0], VECTORS[type_], locked | {found[1]}
        if self.chance.random() < 0.05:
            return piece(f"vector::pop_back({vector.source});", vector, f"vec_pop_back <{element}>", "pop")
        if self.chance.random() < 0.5:
            name, operands = "swap", [vector, self.index(locked, depth), self.index(locked, depth)]
        else:
            name, operands = "push_back", [vector, self.value(element, locked, depth)]
        return piece(f"vector::{name}({listed(operands)});", *operands, f"vec_{name} <{element}>")
