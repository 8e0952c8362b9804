"""A tour of txkiln on a dev server of its own: `make demo`, or `python examples/demo.py`.

Each step is a real command, which you can repeat against `txkiln serve --dev`.
"""

import os
import shlex
import subprocess
import sys
from pathlib import Path

from txkiln.testing import start_devnet

SUCCESS, FAILED = 0, 1

# A heading, then commands with the exit code that each must give.
TOUR = {
    "Publish a compiled Move package, with the libraries that it needs": [
        ("publish examples/bank --with-deps", SUCCESS),
    ],
    "Open two accounts, and transfer between them": [
        ("run 0xbe::bank::open 100 --sender 0xa", SUCCESS),
        ("run 0xbe::bank::open 0 --sender 0xb", SUCCESS),
        ("run 0xbe::bank::transfer 0xb 30 --sender 0xa", SUCCESS),
    ],
    "An abort rolls everything back: 0xb is paid first, then 0xc turns out to have no account": [
        ("""run 0xbe::bank::pay_all '["0xb","0xc"]' 10 --sender 0xa""", FAILED),
        ("resource 0xb 0xbe::bank::Balance", SUCCESS),
    ],
    "Gas stops an endless loop": [
        ("run 0xbe::bank::spin --max-gas 1_000 --sender 0xa", FAILED),
    ],
    "Trace a simulation, call by call": [
        ("trace 0xbe::bank::transfer 0xb 5 --sender 0xa", SUCCESS),
    ],
}


def main() -> None:
    with start_devnet() as devnet:
        print(f"A dev server is running at {devnet.server}, on SQLite.")
        for heading, commands in TOUR.items():
            print(f"\n# {heading}")
            for command, expected_code in commands:
                if (code := txkiln(command, devnet.server)) != expected_code:
                    sys.exit(f"That command ended with {code}, and should have with {expected_code}.")
    print("\nThat was the tour. `make run` leaves a dev server running, with an explorer.")


def txkiln(command: str, server: str) -> int:
    print(f"\n$ txkiln {command}", flush=True)
    environment = {name: value for name, value in os.environ.items() if not name.startswith("TXKILN_")}
    words = [sys.executable, "-m", "txkiln", *shlex.split(command)]
    root = Path(__file__).resolve().parent.parent
    return subprocess.run(words, cwd=root, env={**environment, "TXKILN_SERVER": server}).returncode


if __name__ == "__main__":
    main()
