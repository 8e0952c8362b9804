"""Runs each runaway program to the default gas cap, in a process of its own with 1 GiB, and times it.

python -m tests.campaigns.mruby_runaways [--max-gas N] [NAME...]
"""

import argparse
import os
import resource
import time
from pathlib import Path

from tests.support.memory_ledger import MemoryLedger

CODE = (Path(__file__).parents[1] / "vm/mruby/fixtures/runaways.mrb").read_bytes()
MEMORY_BYTES = 1 << 30
GIVE_UP_SECONDS = 20


def run_alone(ledger, name, max_gas):
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY_BYTES, MEMORY_BYTES))
    resource.setrlimit(resource.RLIMIT_CPU, (GIVE_UP_SECONDS, GIVE_UP_SECONDS))
    start = time.process_time()
    outcome = ledger.script("mruby", CODE, name, max_gas=max_gas)
    seconds, megabytes = (
        time.process_time() - start,
        resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024,
    )
    ending = outcome.failure.name if outcome.failure else "success"
    print(f"{name:24} {seconds:5.2f} s {megabytes:4} MB {outcome.gas_used:>9} gas  {ending}", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*")
    parser.add_argument("--max-gas", type=int, default=0)
    options = parser.parse_args()
    ledger = MemoryLedger()
    for name in options.names or ledger.script("mruby", CODE).logs:
        if (child := os.fork()) == 0:
            try:
                run_alone(ledger, name, options.max_gas)
                os._exit(0)
            except BaseException as error:
                print(f"{name}: {error!r}", flush=True)
                os._exit(1)
        if status := os.waitpid(child, 0)[1]:
            print(f"{name:24} FAILED with wait status {status}", flush=True)


if __name__ == "__main__":
    main()
