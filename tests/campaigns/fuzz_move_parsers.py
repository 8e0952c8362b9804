"""Fuzzes one of Move's parsers with atheris: `module` (with the verifier behind it), `bcs` or `type_tag`.

python -m tests.campaigns.fuzz_move_parsers module CORPUS_FOLDER -max_total_time=600
"""

import sys
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["txkiln_vm"]):
    from tests.vm.move.format.robustness import PARSERS


def main():
    parser, corpus = PARSERS[sys.argv.pop(1)], Path(sys.argv[1])
    corpus.mkdir(parents=True, exist_ok=True)
    for number, sample in enumerate(parser.samples()):
        (corpus / f"sample-{number}").write_bytes(sample)
    atheris.Setup(sys.argv, parser.check)
    atheris.Fuzz()


if __name__ == "__main__":
    main()
