"""The properties that the fuzzer checks, and that the tests check on a seeded sample."""

from tests.vm.move.assembly.meaning import meaning
from txkiln_vm.errors import Failure, Rejection
from txkiln_vm.move.assembly.assembler import assemble, assemble_all
from txkiln_vm.move.assembly.disassembler import disassemble
from txkiln_vm.move.format.reader import read_binary
from txkiln_vm.move.format.writer import write_binary


def listing(binary):
    return "\n".join(line.text for line in disassemble(binary))


def round_trip(binary):
    return read_binary(write_binary(assemble(listing(binary))))


def check_source(source):
    """Text is refused, or gives binaries that can be read and listed. Returns whether it assembled."""
    try:
        binaries = assemble_all(source)
    except Rejection:
        return False
    for binary in binaries:
        assert meaning(round_trip(read_binary(write_binary(binary)))) == meaning(binary)
    return True


def check_bytecode(code):
    """Whatever can be read can be listed, in printable text. Returns whether it could be read."""
    try:
        binary = read_binary(code)
    except Failure:
        return False
    assert all(line.text.isprintable() for line in disassemble(binary))
    return True
