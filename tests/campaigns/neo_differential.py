"""Compares the Neo engine with neo-go, or its two paths: python -m tests.campaigns.neo_differential KIND

random   seeded random scripts: state, stack and gas
operands each instruction on every pair of kinds of operand
csharp   every method of the C# compiler's test contracts
paths    the compiled path against the interpreter, on random loops; needs no neo-go
record   writes what neo-go gives for the tests' own scripts into tests/vm/neo/fixtures
"""

import argparse
import itertools
import json
import re
from collections import Counter

from tests.support.memory_ledger import MemoryLedger
from tests.support.outside_data import outside
from tests.vm.neo import both_paths, contracts, csharp_artifacts
from tests.vm.neo.contracts import FIXTURES, fingerprint, observe
from tests.vm.neo.host_cases import CASES
from tests.vm.neo.neo_go import NeoGo
from tests.vm.neo.random_scripts import RECORDED_SEEDS, TYPES, operand_lists, random_script
from txkiln_vm.executor import Executor, Rules
from txkiln_vm.neo.compiler.rules import RULES
from txkiln_vm.neo.format.opcodes import Op
from txkiln_vm.neo.format.script import decode

GAS_LIMIT = 80  # in GAS, on both sides, so that an endless loop ends


def compare(scripts):
    """Prints each kind of difference once, with an example."""
    ledger = MemoryLedger(Executor(Rules(gas_caps={"neo": GAS_LIMIT * 10**8})))
    agreed, kinds, examples = Counter(), Counter(), {}
    with NeoGo(GAS_LIMIT) as node:
        for name, script in scripts:
            outcome = ledger.script("neo", script, commit=False)
            ours, theirs = observe(ledger, outcome), node.run(script)
            if ours == theirs:
                agreed[ours["state"]] += 1
                continue
            fields = [field for field in ours if ours[field] != theirs.get(field)]
            cause = outcome.failure and outcome.failure.message
            kind = re.sub(
                r"\b(0x)?[0-9a-f]*\d[0-9a-f]*\b", "N", f"{fields}: ours {cause}; neo-go {node.exception}"
            )
            if outcome.failure and outcome.failure.name == "UNSUPPORTED_NATIVE":
                kind = "a native contract or method that this ledger refuses"
            kinds[kind] += 1
            examples.setdefault(kind, []).append(name)
    print(f"{agreed.total()} agree {dict(agreed)}, {kinds.total()} differ")
    for kind, count in kinds.most_common():
        print(f"{count:5} {kind[:300]}\n      {', '.join(list(dict.fromkeys(examples[kind]))[:12])}")


def random_scripts(count):
    unused = set(Op)
    for seed in range(count):
        script = random_script(seed)
        unused -= {each.op for each in decode(script)}
        yield f"seed {seed}", script
    print("opcodes that no script holds:", ", ".join(sorted(op.name for op in unused)))


def operand_scripts():
    endings = {op: [op.name] for op in Op if op.needs and not op.width and op.name[:2] != "ST"}
    endings |= {op: [f"{op.name} {kind}" for kind in TYPES] for op in (Op.CONVERT, Op.ISTYPE, Op.NEWARRAY_T)}
    endings |= {op: [f"{op.name} on | PUSH1 | on: NOP"] for op in (Op.JMPIF, Op.JMPEQ, Op.JMPLT)}
    for op, lines in endings.items():
        for operands, line in itertools.product(operand_lists(op), lines):
            source = " | ".join(("PUSH7", *operands, line))
            yield source, contracts.script(source)


def csharp_scripts(with_host):
    for name, files in csharp_artifacts.artifacts(outside(csharp_artifacts.FOLDER)):
        if csharp_artifacts.needs_host(files) == with_host:
            yield from ((f"{name}.{method}", script) for method, script in csharp_artifacts.calls(files, 4))


def record():
    with NeoGo() as node:
        lines = [json.dumps({"name": name, **node.run(script)}) for name, script in CASES.items()]
        (FIXTURES / "host.neo-go.jsonl").write_text("\n".join(lines) + "\n")
        lines = [f"{seed} {fingerprint(node.run(random_script(seed)))}" for seed in RECORDED_SEEDS]
        (FIXTURES / "random.neo-go.txt").write_text("\n".join(lines) + "\n")


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("kind", choices=("random", "operands", "csharp", "paths", "record"))
    parser.add_argument("--count", type=int, default=10_000)
    parser.add_argument("--with-host", action="store_true", help="the C# contracts that need a host")
    options = parser.parse_args()
    if options.kind == "random":
        compare(random_scripts(options.count))
    elif options.kind == "operands":
        compare(operand_scripts())
    elif options.kind == "csharp":
        compare(csharp_scripts(options.with_host))
    elif options.kind == "paths":
        for op in RULES:
            if op.needs and not op.width:
                both_paths.compare_on_operands(op)
        total = sum(
            both_paths.compare(random_script(seed, 12), 1 + seed % 3) for seed in range(options.count)
        )
        print(f"the paths agree on {options.count} scripts, of which {total} instructions were compiled")
    else:
        record()


if __name__ == "__main__":
    main()
