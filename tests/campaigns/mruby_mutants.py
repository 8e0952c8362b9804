"""Runs mutated bytecode, and reports anything but the engine's own errors.

python -m tests.campaigns.mruby_mutants [--seed N] [--count N]
"""

import argparse
import random
import traceback
from collections import Counter

from tests.support.memory_ledger import MemoryLedger
from tests.vm.mruby.robustness import PROGRAMS, exercise, instruction_places, mutant


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--count", type=int, default=2000)
    options = parser.parse_args()
    generator, ledger, endings = random.Random(options.seed), MemoryLedger(), Counter()
    originals = [(code, instruction_places(code)) for code in PROGRAMS]
    for number in range(options.count):
        try:
            endings[exercise(ledger, mutant(generator, *generator.choice(originals))) or "success"] += 1
        except Exception:
            endings["BUG"] += 1
            print(f"mutant {number}:", traceback.format_exc(limit=-3), flush=True)
    print(dict(endings))
    raise SystemExit(bool(endings["BUG"]))


if __name__ == "__main__":
    main()
