"""The `txkiln` command."""

import sys


def main() -> None:
    from txkiln.cli.dispatch import run

    sys.exit(run(sys.argv[1:]))
