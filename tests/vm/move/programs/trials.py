"""Runs one seed's program on both paths, which fails if they differ. Each trial yields how its runs ended."""

import random
from contextlib import nullcontext

from tests.vm.move.instructions.both_paths import BothPaths, expand, results, status_name
from tests.vm.move.programs.checked_ranges import checked_ranges
from tests.vm.move.programs.generator import ADDRESS, generate
from tests.vm.move.programs.histories import FUNCTIONS, history
from tests.vm.move.programs.tangles import Tangle
from tests.vm.move.programs.webs import weave
from txkiln_vm.move.assembly.assembler import assemble

INPUTS = (0, 7, 2**64 - 1)


def _and_starved(chain, chance, *call, **options):
    """A run, and the same again with gas that runs out somewhere in the code."""
    outcome = chain.call(*call, **options)
    yield status_name(outcome)
    if not outcome.failure:
        # A difference here would show only in a program that comes near the limit on memory.
        meters = [ledger.executor.engine("move").machine.meter for ledger in chain.ledgers]
        assert meters[0].memory == meters[1].memory
    shortfall = chance.randrange(1, min(outcome.gas_used, 2 ** chance.randint(12, 24)))
    starved = chain.call(*call, max_gas=outcome.gas_used - shortfall, **options)
    assert status_name(starved) == "OUT_OF_GAS"
    yield "OUT_OF_GAS"


def typed_trial(seed):
    program, chain = generate(seed, version=7 if seed % 3 == 0 else 9), BothPaths()
    results(chain.try_publish(assemble(program.assembly)))
    target, chance = f"{ADDRESS}::{program.name}::run", random.Random(seed)
    for number in INPUTS:
        yield from _and_starved(chain, chance, target, str(number), signers=[0xA], commit=False)


def tangled_trial(seed):
    tangle, chain = Tangle(seed), BothPaths()
    chance = tangle.chance
    if refusal := status_name(chain.try_publish(assemble(expand(tangle.text)))):
        yield f"refused: {refusal}"
        return
    for _ in range(8):
        yield status_name(chain.call("main", *tangle.arguments()))
    for function in ("main", "indirect"):
        yield from _and_starved(chain, chance, function, *tangle.arguments())
    yield status_name(chain.call("high", *tangle.arguments()))
    if seed % 8 == 0:
        yield status_name(chain.call("deep", chance.randint(1019, 1024), *tangle.arguments()))


def woven_trial(seed):
    text, entries = weave(seed)
    chain, chance = BothPaths(text), random.Random(seed)
    for entry in entries:
        yield from _and_starved(chain, chance, entry, 0)


def stored_trial(seed):
    """The interpreter starts afresh each time, so nothing that the other engine has kept may show."""
    chain, chance = BothPaths(history(seed)), random.Random(seed)
    results(chain.call("open", signers=[0xA, 0xB]))
    for name in chance.choices(FUNCTIONS, k=12):
        for commit in (False, True):
            chain.ledgers[0].executor.forget_engines()
            limit = chance.choice([0, 0, chance.randrange(3_000_000, 5_000_000)])
            yield status_name(chain.call(name, signers=[0xA, 0xB], commit=commit, max_gas=limit))


TRIALS = {"typed": typed_trial, "tangled": tangled_trial, "woven": woven_trial, "stored": stored_trial}


def trial(kind, seed):
    """How each run ended. Every fourth seed leaves the translation exactly as it is."""
    with checked_ranges() if seed % 4 else nullcontext():
        return list(TRIALS[kind](seed))
