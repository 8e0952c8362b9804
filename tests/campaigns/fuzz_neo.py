"""Fuzzes the Neo engine's parsers and host calls: python -m tests.campaigns.fuzz_neo"""

import argparse

from tests.vm.neo.fuzzing import KINDS, fuzz


def main():
    parser = argparse.ArgumentParser(description="Ends with a traceback at the first fault.")
    parser.add_argument("--count", type=int, default=20_000, help="inputs of each kind")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    for kind in KINDS:
        fuzz(kind, options.seed, options.count)
        print(f"{kind}: {options.count} inputs, no fault", flush=True)


if __name__ == "__main__":
    main()
