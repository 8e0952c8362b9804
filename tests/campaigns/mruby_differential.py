"""Calls every core method with sample arguments, on the engine and on mruby 4.0.0, and lists the differences.

    python -m tests.campaigns.mruby_differential [--seed N] [--calls N] [--errors] [--record] [CLASS...]

A call that both refuse with different errors, or that only mruby refuses, is listed only with --errors.
--record keeps, for each method, one call on which the two agree, as a program for the tests.
"""

import argparse
import random
import re
import subprocess
from collections import Counter, defaultdict
from pathlib import Path

from tests.support.memory_ledger import MemoryLedger
from tests.vm.mruby.oracle import compile_ruby, find_tool, printed_lines
from tests.vm.mruby.sample_calls import PRELUDE, RECEIVERS, method_names, sample_call

_ADDRESS = re.compile(r" @proc=#<Proc:[^>]*>|0x[0-9a-f]{12}")
_RECORD_HEADING = "# From mruby_differential --record. It is compiled after the prelude in sample_calls.py."
_SHOWN_FOR_A_METHOD = 3


def compare(mrbc, mruby, calls):
    """Each call with what mruby and the engine printed. A batch that either cannot finish is halved."""
    code = compile_ruby(mrbc, PRELUDE + "\n".join(calls))
    outcome = MemoryLedger().script("mruby", code)
    try:
        expected = printed_lines(mruby, code, timeout_seconds=2, must_succeed=False)
    except subprocess.TimeoutExpired:
        expected = []
    if len(expected) == len(outcome.logs) == len(calls):
        yield from zip(calls, expected, outcome.logs, strict=True)
    elif len(calls) > 1:
        yield from compare(mrbc, mruby, calls[: len(calls) // 2])
        yield from compare(mrbc, mruby, calls[len(calls) // 2 :])
    elif len(expected) == 1:
        yield calls[0], expected[0], str(outcome.failure)


def verdict(expected, found):
    if _ADDRESS.sub("", expected) == _ADDRESS.sub("", found):
        return "same"
    return "differ in an error" if expected.startswith("! ") else "differ"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("classes", nargs="*", default=list(RECEIVERS))
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--calls", type=int, default=40, help="for each method")
    parser.add_argument("--errors", action="store_true")
    parser.add_argument("--record", action="store_true")
    options = parser.parse_args()
    mrbc, mruby = (find_tool(name) or parser.error(f"there is no {name} 4.0") for name in ("mrbc", "mruby"))
    generator, totals = random.Random(options.seed), Counter()
    for cls in options.classes:
        agreed = []
        for name in method_names(cls):
            shown = defaultdict(list)
            calls = sorted({sample_call(generator, cls, name) for _ in range(options.calls)})
            for call, expected, found in compare(mrbc, mruby, calls):
                totals[kind := verdict(expected, found)] += 1
                if expected == found and not expected.startswith("! "):
                    shown["agreed"].append((len(expected), call))
                shown[kind].append(f"{call}\n    mruby  {expected[:160]}\n    txkiln {found[:160]}")
            for text in shown["differ in an error" if options.errors else "differ"][:_SHOWN_FOR_A_METHOD]:
                print(text, flush=True)
            agreed += [call for _, call in sorted(shown["agreed"])[-1:]]
        if options.record and agreed:
            path = Path(__file__).parents[1] / f"vm/mruby/core_calls/{cls.lower()}.rb"
            path.write_text("\n".join([_RECORD_HEADING, *agreed, ""]))
    print(dict(totals))


if __name__ == "__main__":
    main()
