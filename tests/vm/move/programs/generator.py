"""A seeded generator of valid Move programs, each as assembly and as source.

A program's entry function `run(&signer, u64)` logs values to resources as it goes, so its writes
show all that it computed. The two forms are alike, but they need not evaluate in the same order.
"""

import random
from dataclasses import dataclass

from tests.vm.move.programs import vocabulary
from tests.vm.move.programs.expressions import Callee, Expressions
from tests.vm.move.programs.statements import Context, Statements
from tests.vm.move.programs.vocabulary import GLOBAL, OWNER, STORED, listed, piece

ADDRESS = "0x66"
COMPILER_VERSION = 7  # a program for a later version has closures and signed integers, and no source


@dataclass(frozen=True)
class Program:
    name: str
    assembly: str
    source: str | None


def generate(seed, version=COMPILER_VERSION):
    chance, name, is_modern = random.Random(seed), f"program{seed}", version > COMPILER_VERSION
    others = [*vocabulary.UNSIGNED, *vocabulary.FIELDS, "Choice", *vocabulary.SIGNED * is_modern]
    chosen = [*chance.sample(others, 3), *chance.sample(list(vocabulary.VECTORS), 2)]
    types = list(dict.fromkeys(["u8", "u64", "bool", *STORED, *chosen]))
    callees, functions = [], []
    for number in range(chance.randint(1, 3)):
        parameters = tuple(
            chance.choice(["", "&mut "]) + chance.choice(types) for _ in range(chance.randint(0, 4))
        )
        callee = Callee(f"f{number}", parameters, chance.choice(types), chance.random() < 0.5)
        functions.append(_function(Expressions(chance, types, callees[:], is_modern), callee))
        callees.append(callee)
    functions.append(_entry(Expressions(chance, types, callees, is_modern)))
    assembly = f"module {ADDRESS}::{name}\nversion {version}{vocabulary.ASSEMBLY_PRELUDE}"
    assembly += "\n".join(line for function in functions for line in function.code)
    source = f"module {ADDRESS}::{name} {{{vocabulary.SOURCE_PRELUDE}" + listed(functions, "\n") + "\n}\n"
    return Program(name, assembly.replace("; ", "\n    "), None if is_modern else source)


def _function(expressions, callee):
    parameters = {f"p{index}": type_ for index, type_ in enumerate(callee.parameters)}
    expressions.variables.update(parameters)
    statements = Statements(expressions, callee.result)
    body = [*_declare_locals(expressions, statements), *_storage(expressions, callee.uses_storage)]
    body.append(statements.block(Context(depth=3)))
    body += _note_locals(expressions) if callee.uses_storage else []
    result = expressions.value(callee.result, frozenset(), 2)
    header = f"fun {callee.name}({', '.join(map(': '.join, parameters.items()))}): {callee.result}"
    header += " acquires Cell, Log" * callee.uses_storage
    return _definition(header, statements, [*body, result])


def _entry(expressions):
    expressions.variables["input"] = "u64"
    statements = Statements(expressions, None)
    statements.temporaries["owner"] = "&signer"
    body = [
        piece("let owner = signer;", "move_loc signer; st_loc owner"),
        *_declare_locals(expressions, statements),
    ]
    for type_ in expressions.types:
        code = f"copy_loc owner; vec_pack <{type_}>, 0; pack Log<{type_}>; move_to Log<{type_}>"
        body.append(piece(f"move_to(owner, Log<{type_}> {{ items: vector[] }});", code))
    for type_ in STORED:
        value, store = expressions.value(type_, frozenset(), 1), f"pack Cell<{type_}>; move_to Cell<{type_}>"
        body.append(
            piece(f"move_to(owner, Cell {{ value: {value.source} }});", "copy_loc owner", value, store)
        )
    body += _storage(expressions, True)
    body.append(statements.block(Context(depth=4)))
    for callee in expressions.callees:
        if call := expressions.call(callee.result, frozenset(), 1):
            body.append(piece(f"note({call.source});", call, f"call note<{callee.result}>"))
    header = "public entry fun run(signer: &signer, input: u64) acquires Cell, Log"
    return _definition(header, statements, [*body, *_note_locals(expressions)])


def _declare_locals(expressions, statements):
    declarations = []
    for index, type_ in enumerate([*expressions.types, *expressions.chance.choices(expressions.types, k=4)]):
        name, value = f"v{index}", expressions.value(type_, frozenset(), 0)
        expressions.variables[name] = statements.temporaries[name] = type_
        declarations.append(piece(f"let {name}: {type_} = {value.source};", value, f"st_loc {name}"))
    return declarations


def _storage(expressions, is_used):
    """Opens storage to the code that follows, with an access that makes its `acquires` true."""
    if not is_used:
        return []
    expressions.variables[GLOBAL] = ""
    read = f"ld_const<address> {OWNER}; borrow_global Cell<u64>; borrow_field Cell<u64>, value; read_ref"
    return [piece(f"note(borrow_global<Cell<u64>>(@{OWNER}).value);", read, "call note<u64>")]


def _note_locals(expressions):
    return [
        piece(f"note({name});", f"copy_loc {name}; call note<{type_}>")
        for name, type_ in expressions.variables.items()
        if type_ in expressions.types
    ]


def _definition(header, statements, body):
    code = piece("", *body, "ret").code
    if statements.chance.random() < 0.3:
        code = _shuffled(code, statements.chance)
    locals_ = [f"local {name}: {type_}" for name, type_ in statements.temporaries.items()]
    source = f"{header} {{\n" + listed(body, "\n") + "\n}"
    return piece(source, header, *(f"    {line}" for line in [*locals_, *code]))


def _shuffled(code, chance):
    """The same control flow, with its blocks laid out in any order."""
    blocks = [[]]
    for line in code:
        if line.endswith(":"):
            if not blocks[-1] or not blocks[-1][-1].startswith(("branch", "ret", "abort")):
                blocks[-1].append(f"branch {line[:-1]}")
            blocks.append([])
        blocks[-1].append(line)
    return [line for block in [blocks[0], *chance.sample(blocks[1:], len(blocks) - 1)] for line in block]
