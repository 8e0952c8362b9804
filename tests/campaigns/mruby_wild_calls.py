"""Calls the core library with receivers, arguments and blocks that make no sense, and reports Python errors.

python -m tests.campaigns.mruby_wild_calls [--seed N] [--count N]
"""

import argparse
import random
import traceback

from tests.support.memory_ledger import MemoryLedger
from tests.vm.mruby.robustness import wild_call


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--count", type=int, default=20_000)
    options = parser.parse_args()
    generator, ledger, places = random.Random(options.seed), MemoryLedger(), set()
    for number in range(options.count):
        try:
            wild_call(generator, ledger)
        except Exception as error:
            place = traceback.extract_tb(error.__traceback__)[-1][:2]
            if place not in places:
                places.add(place)
                print(f"call {number}:", traceback.format_exc(limit=-2), flush=True)
    print(f"{len(places)} bugs in {options.count} calls")
    raise SystemExit(bool(places))


if __name__ == "__main__":
    main()
