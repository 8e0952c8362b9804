"""Runs seeded random Move programs on Aptos's Rust VM and on both of our paths, and compares them.

    python -m tests.campaigns.move_programs_on_rust 0 200

A seed gives a tangled program, a typed one, and the typed one as the Move compiler builds it from source.
Our two paths share their lowering and their values, so only another VM can show a fault in those.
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
from tests.vm.move.instructions.both_paths import BothPaths, expand, status_name
from tests.vm.move.programs.generator import ADDRESS, COMPILER_VERSION, generate
from tests.vm.move.programs.tangles import Tangle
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


def on_rust(code, target, arguments):
    """None for a success, and the values written."""
    with closing(RustVM()) as vm:
        vm.put_module(code)
        published = set(vm.state)
        if error := vm.run(target, arguments, [OWNER]):
            status = re.search(r"status (\w+)", error)
            return status[1] if status else "ABORTED" if "abort" in error.lower() else error, []
        return None, sorted(value for key, value in vm.state.items() if key not in published)


def compare(code, inputs):
    binary, chain = read_module(code), BothPaths()
    target, refusal = f"{binary.label}::run", chain.try_publish(binary).failure
    for arguments in inputs[:1] if refusal else inputs:
        ours = "UNEXPECTED_VERIFIER_ERROR", []  # its word for any refusal of a stored module
        if not refusal:
            outcome = chain.call(target, *arguments, signers=[int(OWNER, 16)], commit=False)
            written = (value for key, value in outcome.writes.items() if key[1].startswith(ADDRESS))
            ours = status_name(outcome), sorted(written)
        theirs = on_rust(code, target, arguments)
        yield (ours[0] or "success") if ours == theirs else f"DIFFERENT: {ours[0]} and {theirs[0]}"


def endings_of(seed):
    tangle, program = Tangle(seed, is_modern=False), generate(seed)
    numbers, triples = [[u64(each)] for each in INPUTS], [tangle.arguments() for _ in range(6)]
    for form, code, inputs in (
        ("tangled", write_binary(assemble(expand(tangle.text), version=COMPILER_VERSION)), triples),
        ("typed", write_binary(assemble(program.assembly)), numbers),
        ("compiled", compiled(program), numbers),
    ):
        for ending in compare(code, inputs) if code else ["refused by the compiler"]:
            yield f"{form}: {ending}" + f", seed {seed}" * ("DIFFERENT" in ending)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("first_seed", type=int)
    parser.add_argument("count", type=int)
    options = parser.parse_args()
    seeds = range(options.first_seed, options.first_seed + options.count)
    endings = Counter(ending for seed in seeds for ending in endings_of(seed))
    for ending, count in sorted(endings.items()):
        print(f"{count:8} {ending}")
    return any("DIFFERENT" in ending for ending in endings)


if __name__ == "__main__":
    sys.exit(main())
