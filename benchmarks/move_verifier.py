"""The Move verifier: on Aptos's devnet framework, and on the modules that are dearest to verify."""

import os
from functools import partial
from pathlib import Path

from benchmarks.move_verifier_shapes import SHAPES, build
from benchmarks.table import Row, best_in_turns, best_seconds
from txkiln_vm.move.aptos.genesis import read_genesis
from txkiln_vm.move.format.reader import read_module
from txkiln_vm.move.keys import CODE_TYPE
from txkiln_vm.move.verifier.bundles import check_bundle
from txkiln_vm.move.verifier.limits import LIMITS
from txkiln_vm.move.verifier.verify import verify

GENESIS = Path(os.environ.get("TXKILN_TEST_DATA", "~/.cache/txkiln-test-data")) / "genesis/devnet.blob"
FRAMEWORK_SECONDS = 10
SMALL, LARGE = 10, 100
MOST_GROWTH = 13
REFUSAL_SECONDS = 2


def measure() -> list[Row]:
    return [_framework(), *_worst_shapes()]


def _framework() -> Row:
    work, target = "Read, verify and link Aptos's devnet framework", f"within {FRAMEWORK_SECONDS} s"
    if not GENESIS.expanduser().exists():
        return Row(work, "genesis/devnet.blob is not in TXKILN_TEST_DATA", target=target)
    writes = read_genesis(GENESIS.expanduser().read_bytes()).writes
    codes = [code for key, code in writes.items() if key[1] == CODE_TYPE and code]

    def check() -> None:
        modules = list(map(read_module, codes))
        for module in modules:
            verify(module)
        check_bundle(modules, lambda _name: None)

    seconds = best_seconds(check, repeats=3)
    return Row(
        work, f"{seconds:.2f} s for {len(codes)} modules", "", "", target, seconds <= FRAMEWORK_SECONDS
    )


def _worst_shapes() -> list[Row]:
    growths, longest = {}, {}
    for shape in SHAPES:
        binaries = [read_module(build(shape, size)) for size in (SMALL, LARGE)]
        small, large = best_in_turns(*(partial(verify, binary) for binary in binaries))
        units = verify(binaries[1])
        name = shape.__name__.replace("_", " ")
        growths[name], longest[name] = large / small, large / units * LIMITS.work_units
    steepest, dearest = max(growths, key=growths.__getitem__), max(longest, key=longest.__getitem__)
    return [
        Row(
            f"Verify ten times the code: the steepest of {len(SHAPES)} worst shapes ({steepest})",
            f"{growths[steepest]:.1f} times as long",
            target=f"about 10 times, at most {MOST_GROWTH}",
            met=growths[steepest] <= MOST_GROWTH,
        ),
        Row(
            f"The verifier's whole allowance, at the rate of the dearest shape ({dearest})",
            f"{longest[dearest]:.2f} s",
            target=f"within {REFUSAL_SECONDS} s",
            met=longest[dearest] <= REFUSAL_SECONDS,
        ),
    ]
