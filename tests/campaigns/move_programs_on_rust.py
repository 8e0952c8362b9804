"""Runs seeded random Move programs on Aptos's Rust VM and on both of our paths, and compares them.

    python -m tests.campaigns.move_programs_on_rust 0 200

Each program runs twice: as it was assembled, and as the Move compiler builds it from source. Our two
paths share their lowering and their values, so only another VM can show a fault in those.
"""

import argparse
import re
import subprocess
import sys
import tempfile
from collections import Counter
from contextlib import closing
from pathlib import Path

from tests.support.outside_data import REPOSITORY
from tests.vm.move.instructions.both_paths import BothPaths, results, status_name
from tests.vm.move.programs.generator import ADDRESS, generate
from tests.vm.move.programs.trials import INPUTS
from tests.vm.move.programs.vocabulary import OWNER
from tools.rustvm import RustVM, u64
from txkiln_vm.move.assembly.assembler import assemble
from txkiln_vm.move.format.reader import read_module
from txkiln_vm.move.format.writer import write_binary

MANIFEST = f"""[package]
name = "Random"
version = "1.0.0"
[dependencies]
MiniStd = {{ local = "{REPOSITORY / "benchmarks/move/ministd"}" }}
"""


def compiled(program):
    """None if the compiler refuses it: its borrow rules are not quite the verifier's."""
    with tempfile.TemporaryDirectory() as folder:
        package = Path(folder)
        (package / "sources").mkdir()
        (package / "Move.toml").write_text(MANIFEST)
        (package / "sources/program.move").write_text(program.source)
        command = [sys.executable, REPOSITORY / "tools/movec", "build", package]
        subprocess.run(command, capture_output=True, check=False)
        return next((path.read_bytes() for path in package.rglob(f"{program.name}.mv")), None)


def on_rust(code, target, number):
    with closing(RustVM()) as vm:
        vm.put_module(code)
        published = set(vm.state)
        if error := vm.run(target, [u64(number)], [OWNER]):
            status = re.search(r"status (\w+)", error)
            return status[1] if status else "ABORTED" if "abort" in error.lower() else error, []
        return None, sorted(value for key, value in vm.state.items() if key not in published)


def compare(code, target):
    chain = BothPaths()
    results(chain.try_publish(read_module(code)))
    for number in INPUTS:
        outcome = chain.call(target, str(number), signers=[int(OWNER, 16)], commit=False)
        written = sorted(value for key, value in outcome.writes.items() if key[1].startswith(ADDRESS))
        ours, theirs = (status_name(outcome), written), on_rust(code, target, number)
        yield (
            (ours[0] or "success")
            if ours == theirs
            else f"DIFFERENT: {target}({number}), {ours[0]}, {theirs[0]}"
        )


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("first_seed", type=int)
    parser.add_argument("count", type=int)
    options = parser.parse_args()
    endings = Counter()
    for program in map(generate, range(options.first_seed, options.first_seed + options.count)):
        forms = {"assembled": write_binary(assemble(program.assembly)), "compiled": compiled(program)}
        for form, code in forms.items():
            found = compare(code, f"{ADDRESS}::{program.name}::run") if code else ["refused by the compiler"]
            endings.update(f"{form}: {ending}" for ending in found)
    for ending, count in sorted(endings.items()):
        print(f"{count:8} {ending}")
    return any("DIFFERENT" in ending for ending in endings)


if __name__ == "__main__":
    sys.exit(main())
