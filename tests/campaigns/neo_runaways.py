"""Times each runaway NeoVM script under the default cap: python -m tests.campaigns.neo_runaways [NAME...]"""

import argparse
import time

from tests.support.memory_ledger import MemoryLedger
from tests.vm.neo.runaways import runaways
from txkiln_vm.executor import Executor

LIMIT_SECONDS = 10


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*")
    parser.add_argument("--interpret", action="store_true")
    options = parser.parse_args()
    worst = 0
    for name, prepare in runaways():
        if name in options.names or not options.names:
            run = prepare(MemoryLedger(Executor(interpret=options.interpret)))
            start = time.process_time()
            outcome = run()
            worst = max(worst, seconds := time.process_time() - start)
            print(f"{seconds:5.1f} s of CPU  {name}: {outcome.failure.message}", flush=True)
    raise SystemExit(worst > LIMIT_SECONDS)


if __name__ == "__main__":
    main()
