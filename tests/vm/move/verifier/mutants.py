"""Numbered mutants of our own compiled modules, and what we make of each."""

import hashlib
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from random import Random

from tests.support.memory_ledger import MemoryLedger
from tests.vm.move.instructions.both_paths import observed
from tests.vm.move.verifier.code_mutations import mutate_code
from tests.vm.move.verifier.table_mutations import TABLE_MUTATIONS, change_version
from txkiln_vm.errors import Failure, Rejection
from txkiln_vm.executor import Executor
from txkiln_vm.move.assembly.assembler import assemble
from txkiln_vm.move.format.reader import read_module
from txkiln_vm.move.format.writer import write_binary
from txkiln_vm.move.keys import EPOCH_KEY, module_key
from txkiln_vm.move.types import ModuleId
from txkiln_vm.move.verifier.bundles import check_bundle
from txkiln_vm.move.verifier.verify import verify

FOLDER = Path(__file__).parent
RECORDED = FOLDER / "recorded_verdicts.tsv"
ADDRESS = 0x5EED
MUTATED = ["references", "references", "references", "vault", "shapes", "containers", "flow"]
MODERN = ModuleId(ADDRESS, "modern")  # of version 10, which the Rust VM does not know
ACCEPTED = "ACCEPTED"
SIGNER = 0xA
ARGUMENTS = (2, 7)  # an accepted mutant's `run` is called with each
MAX_GAS = 100  # many times what any seed needs


@dataclass(frozen=True)
class Mutant:
    number: int
    seed: ModuleId
    code: bytes


@cache
def seeds():
    files = sorted((FOLDER / "seeds").glob("build/*/bytecode_modules/**/*.mv"))
    modern = write_binary(assemble((FOLDER / "seeds/modern.masm").read_text()))
    return {read_module(code).id: code for code in [*map(Path.read_bytes, files), modern]}


@cache
def seed_module(name):
    return read_module(seeds()[name]) if name in seeds() else None


def mutant(number, names=MUTATED):
    random = Random(number)
    seed = ModuleId(ADDRESS, random.choice(names))
    original = code = seeds()[seed]
    while code == original or _is_renamed(code, seed):
        code = _mutate(random, original)
    return Mutant(number, seed, code)


def _is_renamed(code, seed):
    """Such a module could never be stored in its seed's place."""
    try:
        return read_module(code).id != seed
    except (Failure, IndexError):
        return False


def _mutate(random, code):
    kind = random.random()
    if kind < 0.08:
        changed, position = bytearray(code), random.randrange(len(code))
        changed[position] = random.choice([code[position] ^ 1 << random.randrange(8), random.randrange(256)])
        return bytes(changed)
    binary = read_module(code)
    if kind < 0.3:
        random.choice(TABLE_MUTATIONS)(random, binary)
        return write_binary(binary)
    for _ in range(random.choice([1, 1, 1, 2, 3])):
        mutate_code(random, binary)
    if kind > 0.93:
        change_version(random, binary)  # version 5 has its own rules for loops
    return write_binary(binary)


def our_verdict(subject):
    """The status with which we refuse the mutant in its seed's place among the other seeds, or ACCEPTED."""
    try:
        binary = read_module(subject.code)
        verify(binary)
        check_bundle([binary], lambda name: None if name == subject.seed else seed_module(name))
    except Failure as failure:
        return failure.name
    return ACCEPTED


def digest(data):
    return hashlib.sha3_256(data).hexdigest()[:8]


def success(resources):
    """`resources` has each stored value under its address and type."""
    return "success " + digest(repr(sorted(resources.items())).encode())


@cache
def _ledgers():
    return [MemoryLedger(Executor(interpret=interpret)) for interpret in (True, False)]


def our_result(subject, argument):
    """How `run` ends. Fails unless the interpreter and the compiled path agree in every respect."""
    outcomes = []
    for ledger in _ledgers():
        # Stored without publishing, which would hold the mutant to the rules for an upgrade of its seed.
        codes = {module_key(name): code for name, code in (seeds() | {subject.seed: subject.code}).items()}
        ledger.state.apply({**codes, EPOCH_KEY: digest(subject.code).encode()})
        options = {"signers": [SIGNER], "commit": False, "max_gas": MAX_GAS}
        try:
            outcomes.append(ledger.call(f"{subject.seed}::run", argument.to_bytes(8, "little"), **options))
        except Rejection as rejection:  # the mutation changed what `run` takes
            return rejection.name
    interpreted, compiled = outcomes
    assert observed(interpreted) == observed(compiled), f"the paths differ on mutant {subject.number}"
    if (failure := compiled.failure) is None:
        writes = compiled.writes.items()
        return success({key[:2]: value for key, value in writes if key[1].startswith(hex(ADDRESS))})
    if compiled.status == "aborted":
        return f"abort {failure.code} in {failure.location.module}"
    if compiled.status == "out_of_gas":
        return failure.name
    return f"{failure.name} in {failure.location}"


def modern_endings(number):
    """With no oracle, an unsound verdict shows as a Python error or as a difference between our paths."""
    subject = mutant(number, [MODERN.name])
    if our_verdict(subject) != ACCEPTED:
        return ["refused"]
    return [our_result(subject, argument).split()[0] for argument in ARGUMENTS]
