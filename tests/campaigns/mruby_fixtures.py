"""Compiles the Ruby fixtures with mruby 4.0.0's mrbc, and records what its mruby prints for the programs.

python -m tests.campaigns.mruby_fixtures
"""

import sys
from pathlib import Path

from tests.vm.mruby.oracle import compile_ruby, find_tool, printed_lines
from tests.vm.mruby.sample_calls import PRELUDE

ROOT = Path(__file__).resolve().parents[2]
FOLDERS = ["tests/vm/mruby", "examples/ruby_token", "benchmarks/mruby_workloads"]


def main():
    mrbc, mruby = (find_tool(name) or sys.exit(f"there is no {name} 4.0") for name in ("mrbc", "mruby"))
    for source in (path for folder in FOLDERS for path in sorted((ROOT / folder).rglob("*.rb"))):
        prelude = PRELUDE if source.parent.name == "core_calls" else ""
        code = compile_ruby(mrbc, prelude + source.read_text(), source.name)
        source.with_suffix(".mrb").write_bytes(code)
        if source.parent.name in ("programs", "core_calls"):
            source.with_suffix(".txt").write_text("".join(line + "\n" for line in printed_lines(mruby, code)))


if __name__ == "__main__":
    main()
