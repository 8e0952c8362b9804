"""Fuzzes the Move assembler and disassembler with atheris.

    python -m tests.campaigns.fuzz_move_assembly CORPUS_FOLDER -max_total_time=600

An input that begins as bytecode does is listed, and any other is assembled.
"""

import sys
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["txkiln_vm"]):
    from tests.vm.move.assembly import robustness
    from txkiln_vm.move.assembly.assembler import assemble
    from txkiln_vm.move.format.binary import MAGIC
    from txkiln_vm.move.format.writer import write_binary


def seed(corpus):
    source = Path(robustness.__file__).with_name("every_form.masm").read_text()
    corpus.mkdir(parents=True, exist_ok=True)
    (corpus / "text").write_text(source)
    (corpus / "script").write_text(
        "//# run\nscript\nuse std::signer\nfun f<T>(s: &signer)\n call signer::address_of"
    )
    (corpus / "bytecode").write_bytes(write_binary(assemble(source)))


def check(data):
    if data.startswith(MAGIC):
        robustness.check_bytecode(data)
    else:
        robustness.check_source(data.decode(errors="surrogateescape"))


if __name__ == "__main__":
    seed(Path(sys.argv[1]))
    atheris.Setup(sys.argv, check)
    atheris.Fuzz()
