"""Random control flow: branches, nested loops with jumps out of several, and references that span them."""

from dataclasses import dataclass, replace
from itertools import count

from tests.vm.move.programs.vocabulary import GLOBAL, OWNER, STORED, VARIANTS, listed, piece

_EXPRESSION_DEPTH = 2
_MAX_LOOP_DEPTH = 4


@dataclass(frozen=True)
class Exit:
    """Where a `break` or a `continue` goes, and how many references were open there."""

    source: str
    label: str
    references: int


@dataclass(frozen=True)
class Context:
    depth: int
    locked: frozenset = frozenset()
    references: tuple[str, ...] = ()
    exits: tuple[Exit, ...] = ()
    loops: int = 0


class Statements:
    def __init__(self, expressions, result):
        self.expressions, self.chance, self.result = expressions, expressions.chance, result
        self.temporaries = {}
        self._numbers = count()

    def _name(self, prefix, type_=None):
        name = f"{prefix}{next(self._numbers)}"
        if type_:
            self.temporaries[name] = type_
        return name

    def _value(self, type_, context):
        return self.expressions.value(type_, context.locked, _EXPRESSION_DEPTH)

    def block(self, context):
        makers = [self._effect, self._effect, self._jump]
        if context.depth > 0:
            makers += [
                self._if,
                self._loop,
                self._loop,
                self._once,
                self._borrow,
                self._match,
                self._move_out,
            ]
        inner = replace(context, depth=context.depth - 1)
        statements = [
            self.chance.choice(makers)(inner) or self._effect(inner) for _ in range(self.chance.randint(1, 3))
        ]
        return piece(listed(statements, "\n"), *statements)

    def _effect(self, context):
        return self.expressions.effect(context.locked, _EXPRESSION_DEPTH)

    def _branch(self, condition, then, otherwise):
        other, end = self._name("other"), self._name("end")
        source = f"if ({condition.source}) {{ {then.source} }} else {{ {otherwise.source} }};"
        test, first, second = (
            ("br_false", then, otherwise) if self.chance.random() < 0.5 else ("br_true", otherwise, then)
        )
        return piece(
            source, condition, f"{test} {other}", first, f"branch {end}", f"{other}:", second, f"{end}:"
        )

    def _if(self, context):
        otherwise = self.block(context) if self.chance.random() < 0.6 else piece("")
        return self._branch(self._value("bool", context), self.block(context), otherwise)

    def _jump(self, context):
        condition, chance = self._value("bool", context), self.chance.random()
        if context.exits and chance > 0.1:
            target = self.chance.choice(context.exits)
            released = [
                line
                for name in context.references[target.references :]
                for line in (f"move_loc {name}", "pop")
            ]
            jump = piece(target.source, *released, f"branch {target.label}")
            if not released:
                return piece(f"if ({condition.source}) {jump.source};", condition, f"br_true {target.label}")
        elif chance < 0.003:
            code = self._value("u64", context)
            jump = piece(f"abort {code.source}", code, "abort")
        elif chance < 0.1 and self.result:
            value = self._value(self.result, context)
            jump = piece(f"return {value.source}", value, "ret")
        else:
            return None
        stay = self._name("stay")
        return piece(
            f"if ({condition.source}) {jump.source};", condition, f"br_false {stay}", jump, f"{stay}:"
        )

    def _loop(self, context):
        if context.loops == _MAX_LOOP_DEPTH:
            return None
        top, end, counter = self._name("top"), self._name("end"), self._name("turn", "u8")
        turns, opened = self.chance.randint(1, 3), len(context.references)
        exits = (*context.exits, Exit(f"break '{top}", end, opened), Exit(f"continue '{top}", top, opened))
        body = self.block(replace(context, exits=exits, loops=context.loops + 1))
        source = f"let {counter} = 0u8; '{top}: while ({counter} < {turns}) "
        source += f"{{ {counter} = {counter} + 1; {body.source} }};"
        test = f"copy_loc {counter}; ld_u8 {turns}; lt; br_false {end}"
        step = f"copy_loc {counter}; ld_u8 1; add; st_loc {counter}"
        return piece(
            source, f"ld_u8 0; st_loc {counter}", f"{top}:", test, step, body, f"branch {top}", f"{end}:"
        )

    def _once(self, context):
        """A block that can be left early, which gives forward jumps that no `if` has."""
        end = self._name("end")
        body = self.block(
            replace(context, exits=(*context.exits, Exit(f"break '{end}", end, len(context.references))))
        )
        return piece(f"'{end}: loop {{ {body.source} break }};", body, f"{end}:")

    def _with_reference(self, name, type_, roots, context):
        self.expressions.variables[name] = f"&mut {type_}"
        body = self.block(
            replace(context, locked=context.locked | roots, references=(*context.references, name))
        )
        # A last write keeps the reference alive throughout, whatever the block did with it.
        last = self.expressions.value(type_, context.locked | roots, 1)
        del self.expressions.variables[name]
        if self.chance.random() < 0.5:
            return piece(body.source, body, f"move_loc {name}; pop")
        return piece(f"{body.source} *{name} = {last.source};", body, last, f"move_loc {name}; write_ref")

    def _borrow(self, context):
        type_ = self.chance.choice(self.expressions.types)
        if not (found := self.expressions.place(type_, context.locked, 1)):
            return None
        first, roots, name = found[0], {found[1]}, self._name("reference", f"&mut {type_}")
        start = piece(f"let {name} = {first.source};", first, f"st_loc {name}")
        if self.chance.random() < 0.6 and (found := self.expressions.place(type_, context.locked | roots, 1)):
            second, roots, condition = found[0], roots | {found[1]}, self._value("bool", context)
            if self.chance.random() < 0.5:
                source = f"let {name} = pick({listed([condition, first, second])});"
                start = piece(source, condition, first, second, f"call pick<{type_}>; st_loc {name}")
            else:
                arms = [piece(f"{name} = {each.source};", each, f"st_loc {name}") for each in (first, second)]
                choice = self._branch(condition, *arms)
                start = piece(f"let {name}; {choice.source}", choice)
        rest = self._with_reference(name, type_, roots, context)
        return piece(f"{start.source} {rest.source}", start, rest)

    def _match(self, context):
        if not (found := self.expressions.place("Choice", context.locked, 1)):
            return None
        variant = self.chance.choice("BC")
        field, type_ = list(VARIANTS[variant].items())[1]
        whole, part = self._name("whole", "&mut Choice"), self._name("reference", f"&mut {type_}")
        test = piece(f"{whole} is Choice::{variant}", f"copy_loc {whole}; test_variant Choice, {variant}")
        select = f"move_loc {whole}; mut_borrow_variant_field Choice, {variant}::{field}; st_loc {part}"
        rest = self._with_reference(part, type_, {found[1]}, context)
        then = piece(f"let {part} = &mut {whole}.{field}; {rest.source}", select, rest)
        choice = self._branch(test, then, piece("", f"move_loc {whole}; pop"))
        return piece(f"let {whole} = {found[0].source}; {choice.source}", found[0], f"st_loc {whole}", choice)

    def _move_out(self, context):
        """Takes a resource out of storage, runs a block without it, and puts another back."""
        if "owner" not in self.temporaries or GLOBAL in context.locked:
            return None
        type_, inner = (
            self.chance.choice(STORED),
            replace(context, locked=context.locked | {GLOBAL}, exits=()),
        )
        cell, taken, body = f"Cell<{type_}>", self._name("taken"), self.block(inner)
        new = self._value(type_, inner)
        source = f"let Cell {{ value: {taken} }} = move_from<{cell}>(@{OWNER}); note({taken}); {body.source}"
        source += f" move_to(owner, Cell {{ value: {new.source} }});"
        take = f"ld_const<address> {OWNER}; move_from {cell}; unpack {cell}; call note<{type_}>"
        return piece(source, take, body, "copy_loc owner", new, f"pack {cell}; move_to {cell}")
