"""Runs seeded random Move programs on the interpreter and on the compiled path, and compares them.

    python -m tests.campaigns.move_paths tangled 0 5000
    python -m tests.campaigns.move_paths typed 0 500
    python -m tests.campaigns.move_paths woven 0 2000
    python -m tests.campaigns.move_paths stored 0 500

It prints each seed that fails, then how the runs ended. The exit code is 1 if any seed failed.
"""

import argparse
import sys
from collections import Counter

from tests.vm.move.programs.trials import TRIALS, trial


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("kind", choices=TRIALS)
    parser.add_argument("first_seed", type=int)
    parser.add_argument("count", type=int)
    options = parser.parse_args()
    endings, failed = Counter(), 0
    for seed in range(options.first_seed, options.first_seed + options.count):
        try:
            endings.update(ending or "success" for ending in trial(options.kind, seed))
        except Exception as error:
            failed += 1
            print(f"seed {seed}: {error!r:.500}", flush=True)
    for ending, count in endings.most_common():
        print(f"{count:8} {ending}")
    print(f"{failed} of {options.count} programs failed")
    return failed > 0


if __name__ == "__main__":
    sys.exit(main())
