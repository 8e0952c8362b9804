"""Fuzzes Pravda's data, argument, assembly and bytecode parsers, and runs what they accept.

    python -m tests.campaigns.fuzz_pravda CORPUS_FOLDER -max_total_time=600 -max_len=256

An input's first byte chooses the parser.
"""

import sys
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["txkiln_vm.pravda"]):
    from tests.vm.pravda import robustness, test_instructions, test_library
    from txkiln_vm.pravda.assembly.assembler import assemble

LITERALS = ["-500", "1.5", '"é😀"', "bigint(7)", 'utf8["a", ""]', "number[1.0]", '{x01: null, "k": true}']
LEDGER_SOURCES = [
    "transfer from push 1 ptransfer from balance",
    'new {"a": 1} dup push "k" sput push "k" sget push "e" event push "k" sdrop',
    "pop push 0 pcall callers paddr code paddr push 1 vupdate",
]


def seeds():
    sources = [
        *test_instructions.STACKS,
        *(f"{each} scall" for each in test_library.RESULTS),
        *LEDGER_SOURCES,
    ]
    for source in sources:
        yield robustness.check_source, source.encode()
        yield robustness.check_code, assemble(source)
    for literal in LITERALS:
        yield robustness.check_argument, literal.encode()
        yield robustness.check_data, assemble(f"new {literal}")[1:]


def check(data):
    if data:
        robustness.CHECKS[data[0] % len(robustness.CHECKS)](data[1:])


if __name__ == "__main__":
    corpus = Path(sys.argv[1])
    corpus.mkdir(parents=True, exist_ok=True)
    for number, (parser, data) in enumerate(seeds()):
        (corpus / f"seed-{number}").write_bytes(bytes([robustness.CHECKS.index(parser)]) + data)
    atheris.Setup(sys.argv, check)
    atheris.Fuzz()
