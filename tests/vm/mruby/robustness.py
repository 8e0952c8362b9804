"""Damaged files and ill-fitting calls. Whatever they do, only the engine's own errors may come of it."""

import contextlib
import itertools
from pathlib import Path

from txkiln_vm.errors import Failure
from txkiln_vm.mruby.format.opcodes import Opcode, Role
from txkiln_vm.mruby.format.verifier import load_program

PROGRAMS = [path.read_bytes() for path in sorted((Path(__file__).parent / "programs").glob("*.mrb"))]
WILD_CALLS = (Path(__file__).parent / "fixtures/wild_calls.mrb").read_bytes()
MAX_GAS = 2_000_000
_ALIKE = {opcode: [other for other in Opcode if other.sizes == opcode.sizes] for opcode in Opcode}


def instruction_places(code):
    """The position in the file of each instruction, with the instruction and its body."""
    places, start = [], 0
    for body in load_program(code).bodies:
        sizes = (body.local_count, body.register_count - 1, len(body.children), len(body.handlers))
        header = b"".join(size.to_bytes(2) for size in sizes) + body.instructions[-1].end.to_bytes(4)
        start = code.index(header, start) + len(header)
        places += [(start + at.offset, at, body) for at in body.instructions]
    return places


def mutant(generator, code, places):
    """Most changes keep the file well formed, so that it gets past the verifier and runs."""
    data = bytearray(code)
    for _ in range(generator.choice([1, 1, 2, 4])):
        position, at, body = generator.choice(places)
        choice = generator.random()
        if choice < 0.15:
            data[generator.randrange(len(data))] = generator.randrange(256)
        elif choice < 0.5 or not at.opcode.sizes:
            data[position] = generator.choice(_ALIKE[at.opcode]).number
        else:
            index = generator.randrange(len(at.opcode.sizes))
            counts = {Role.REGISTER: body.register_count, Role.SYMBOL: len(body.symbols), Role.NUMBER: 20}
            count = min(counts.get(at.opcode.roles[index], 256), 256)
            data[position + sum(at.opcode.sizes[: index + 1])] = generator.randrange(count)
    return bytes(data)


def exercise(ledger, code):
    """The name of the failure, if any. Any exception is a bug."""
    with contextlib.suppress(Failure):
        ledger.executor.engine("mruby").disassemble(code)
    outcome = ledger.script("mruby", code, max_gas=MAX_GAS, commit=False)
    return outcome.failure and (outcome.failure.name if outcome.failure.name.isupper() else "exception")


def wild_call(generator, ledger):
    """The choices are numbers, which the fixture takes modulo what it has."""
    numbers = (generator.randrange(1 << 20) for _ in itertools.count())
    attempts = [list(itertools.islice(numbers, 1 + count)) for count in (0, 1, 1, 1, 1, 2, 2, 2, 3)]
    generator.shuffle(attempts)
    return ledger.script(
        "mruby", WILD_CALLS, next(numbers), next(numbers), *attempts, max_gas=MAX_GAS, commit=False
    )
