"""Runs mruby's own tests on the engine.

    python -m tests.campaigns.mruby_test_suite [--gems] [--failures] [NAME...]

It needs mruby 4.0.0's `mrbc`, and that release's `test/` (and `mrbgems/*/test/`) under
TXKILN_TEST_DATA/mruby-4.0.0.
"""

import argparse
import re

from tests.support.memory_ledger import MemoryLedger
from tests.vm.mruby.oracle import TEST_DATA, compile_ruby, find_tool

RELEASE = TEST_DATA / "mruby-4.0.0"
GEMS = """array-ext catch class-ext compar-ext data enum-chain enum-ext enum-lazy enumerator fiber hash-ext
kernel-ext math metaprog method numeric-ext object-ext pack proc-ext range-ext rational set sprintf
string-ext struct symbol-ext toplevel-ext bigint"""

# What mruby's test driver gives its tests in C. `_str_match?` is a shell pattern match.
PRELUDE = rb"""
module Mrbtest; FLOAT_TOLERANCE = 1e-10; end
def t_print(*values) = print(*values)
def _str_match?(pattern, text)
  return text.empty? if pattern.empty?
  rest = pattern[1..]
  case pattern[0]
  when "*" then (0..text.size).any? { |skipped| _str_match?(rest, text[skipped..]) }
  when "?" then !text.empty? && _str_match?(rest, text[1..])
  when "\\" then text[0] == rest[0] && _str_match?(rest[1..], text[1..])
  when "{"
    choices, _, after = rest.partition("}")
    choices.split(",", -1).any? { |choice| _str_match?(choice + after, text) }
  when "["
    set, _, after = rest.partition("]")
    !text.empty? && text[0].count(set) == 1 && _str_match?(after, text[1..])
  else text[0] == pattern[0] && _str_match?(rest, text[1..])
  end
end
"""


def run_file(mrbc, release, path):
    """How many of a file's tests passed, how many there are, and the rest of what it printed."""
    source = b"\n".join([PRELUDE, (release / "test/assert.rb").read_bytes(), path.read_bytes(), b"report"])
    outcome = MemoryLedger().script("mruby", compile_ruby(mrbc, source))
    text = "\n".join(outcome.logs)
    counts = dict(re.findall(r"^ *(Total|OK): (\d+)$", text, re.MULTILINE))
    if outcome.failure:
        return (
            0,
            len(re.findall(rb"^assert\b", path.read_bytes(), re.MULTILINE)),
            f"{text}\n{outcome.failure}",
        )
    return int(counts["OK"]), int(counts["Total"]), text.partition("\n")[2].partition("  Total:")[0]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="only files whose path holds one of these")
    parser.add_argument("--gems", action="store_true", help="the tests of the gems that the engine covers")
    parser.add_argument("--failures", action="store_true", help="print each failure")
    options = parser.parse_args()
    mrbc = find_tool("mrbc") or parser.error("there is no mrbc of version 4.0")
    folders = [f"mrbgems/mruby-{gem}/test" for gem in GEMS.split()] if options.gems else ["test/t"]
    passed = total = 0
    for path in (path for folder in folders for path in sorted((RELEASE / folder).glob("*.rb"))):
        name = str(path.relative_to(RELEASE))
        if not options.names or any(wanted in name for wanted in options.names):
            file_passed, file_total, details = run_file(mrbc, RELEASE, path)
            passed, total = passed + file_passed, total + file_total
            if file_passed < file_total:
                print(
                    f"{name}: {file_passed} of {file_total}",
                    details * options.failures,
                    sep="\n" * options.failures,
                )
    print(f"{passed} of {total} pass")


if __name__ == "__main__":
    main()
