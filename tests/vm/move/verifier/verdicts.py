"""Assembles snippets and says what the verifier makes of them. `;` stands for a new indented line.

Expected statuses are those of Aptos's verifier.
"""

import pytest

from tests.vm.move.instructions.both_paths import MODULE, expand
from txkiln_vm.errors import Failure
from txkiln_vm.move.assembly.assembler import assemble_all
from txkiln_vm.move.format.reader import read_binary
from txkiln_vm.move.format.writer import write_binary
from txkiln_vm.move.verifier.verify import verify


def units(text):
    """Every module and script in the text. Without a heading of its own, it is the body of 0x66::m."""
    heading = "" if text.startswith(("module", "script")) else f"module {MODULE}\n"
    return assemble_all(expand(heading + text))


def module(text):
    return units(text)[-1]


def accept(subject):
    """Verify text or a binary as it would arrive, in bytes. Returns the units of work."""
    return verify(read_binary(write_binary(module(subject) if isinstance(subject, str) else subject)))


def refusal(subject):
    with pytest.raises(Failure) as caught:
        accept(subject)
    return caught.value


def status(subject):
    return refusal(subject).name


def place(subject):
    failure = refusal(subject)
    return failure.name, failure.location.function, failure.location.offset


def replace_instruction(binary, offset, **changes):
    """Change an instruction of the last function in a way that the assembler would not."""
    function = binary.functions[-1]
    code = list(function.code.instructions)
    code[offset] = code[offset]._replace(**changes)
    binary.functions[-1] = function._replace(code=function.code._replace(instructions=tuple(code)))
    return binary


def listed(template, count, separator=", "):
    return separator.join(template.format(n=number, next=number + 1) for number in range(count))
