"""Aptos's 161 `.masm` tests, on both paths. docs/move-assembly.md lists where we differ."""

import argparse
import re
from dataclasses import dataclass, field
from itertools import pairwise
from unittest import mock

import jinja2
import pytest

from tests.support.outside_data import outside
from tests.vm.move.assembly.transcripts import read_transcript
from tests.vm.move.instructions import integers
from tests.vm.move.instructions.both_paths import BothPaths, results, status_name
from txkiln_vm.errors import Rejection
from txkiln_vm.move import entry_points, publishing
from txkiln_vm.move.assembly.assembler import assemble
from txkiln_vm.move.assembly.sections import read_sections
from txkiln_vm.move.format.writer import write_binary

SUITE = outside("aptos/move-vm-tests")
NAMES = sorted(path.relative_to(SUITE).with_suffix("").as_posix() for path in SUITE.rglob("*.masm"))
# The first that exists: code is verified, and a module's dependencies are loaded with it.
TRANSCRIPTS = (".eager-loading.exp", ".baseline.exp", ".exp")

# Tasks that are refused only if friends count as public. On a chain they do not, so these are accepted.
FRIEND_CHANGES = {
    "compatibility/friend_module": {3},
    "compatibility/remove_function": {3},
    "compatibility/signature_friend_function": {7, 8, 9},
    "compatibility/visibility_friend_function": {1},
}
# The task that needs a rule switched off, and how it is refused. What follows it cannot run.
REFUSED = {
    "function_values_safety/dep_compatibility": (3, "BACKWARD_INCOMPATIBLE_MODULE_UPDATE"),
    "lazy_loading/cyclic_structs": (2, "CYCLIC_MODULE_DEPENDENCY"),
}

DIRECTIVE = argparse.ArgumentParser(allow_abbrev=False)
DIRECTIVE.add_argument("command", choices=["publish", "run"])
DIRECTIVE.add_argument("target", nargs="?")
DIRECTIVE.add_argument("--args", nargs="*", default=[])
DIRECTIVE.add_argument("--signers", nargs="*", type=lambda text: int(text, 16), default=[0xA])
for flag in (
    "verbose",
    "display-trace",
    "skip-check-friend-linking",
    "skip-check-struct-and-pub-function-linking",
):
    DIRECTIVE.add_argument(f"--{flag}", action="store_true")


@dataclass
class Steps:
    """A tracer that keeps each instruction's offset and text."""

    taken: list = field(default_factory=list)

    def step(self, offset, instruction, _gas):
        self.taken.append((offset, instruction))

    def enter(self, *_):
        pass

    leave = access = enter

    def branches(self):
        """A pattern: a branch to the next instruction looks the same whether or not it is taken."""
        return "".join(
            "." if text.endswith(f" {offset + 1}") else str(int(following != offset + 1))
            for (offset, text), (following, _) in pairwise(self.taken)
            if text.startswith("br_")
        )


def source_of(name):
    """A few tests are Tera templates, which Jinja reads but for how a macro is named."""
    macros = re.sub(r"endmacro \w+", "endmacro", (SUITE / "macros.masm.tera").read_text())
    environment = jinja2.Environment(loader=jinja2.DictLoader({"macros": macros}))
    template = environment.from_string((SUITE / f"{name}.masm").read_text().replace("macros::", "macros."))
    return template.render(integer_types=integers.UNSIGNED, mangle=lambda repr: repr.encode().hex())


def argument(word):
    if word.startswith("@"):
        return word[1:]
    number, type_ = re.fullmatch(r"(-?\d+)([ui]\d+)", word).groups()
    return integers.encoded(type_, int(number))


def shown(value):
    """A result as a transcript prints it."""
    if isinstance(value, dict):
        address, name = value["__fun_name__"].split("::", 1)
        return f"0x{int(address, 16):064x}::{name}(..)"
    if isinstance(value, list):
        return f"[{', '.join(map(shown, value))}]"
    return shown(list(bytes.fromhex(value[2:]))) if isinstance(value, str) else str(value).lower()


def perform(chain, section, expected, commit):
    """Returns the outcome, and the binaries in which a failure may lie."""
    task = DIRECTIVE.parse_intermixed_args(section.directive)
    binaries = {each.label: each for each in chain.modules.values()}
    arguments = list(map(argument, task.args))
    if task.target:
        if task.display_trace:
            steps = Steps()
            chain.ledgers[0].call(task.target, *arguments, signers=task.signers, tracer=steps, commit=False)
            unfinished = expected.status not in (None, "ABORTED")
            assert len(steps.taken) - unfinished == expected.instructions
            assert re.fullmatch(steps.branches(), expected.branches)
        return chain.call(task.target, *arguments, signers=task.signers), binaries
    binary = assemble(section.text, chain.modules.get)
    binaries[binary.label] = binary
    if task.command == "publish":
        return chain.try_publish(binary, commit), binaries
    code = write_binary(binary)
    return chain.each(lambda ledger: ledger.script("move", code, *arguments, signers=task.signers)), binaries


def check_task(chain, section, expected):
    try:
        outcome, binaries = perform(chain, section, expected, commit=True)
    except Rejection as rejection:
        assert {"MODULE_NOT_FOUND": "LINKER_ERROR"}.get(rejection.name, rejection.name) == expected.status
        return
    assert status_name(outcome) == expected.status, outcome.failure
    if failure := outcome.failure:
        assert failure.code == expected.code
        assert expected.module in (None, failure.location.module)
        if expected.place:
            binary, (index, offset) = binaries[expected.module], expected.place
            function = "main" if binary.main else binary.function_name(binary.functions[index])
            assert failure.location.function == function
            # For an unbalanced stack, Aptos names the block's start, and we the instruction at fault.
            assert failure.location.offset == offset or "_STACK_SIZE_" in expected.status
    elif "run" in section.directive:
        assert (", ".join(map(shown, results(outcome))) or None) == expected.results


@pytest.fixture(autouse=True)
def without_the_rules_of_a_chain():
    """Aptos's harness is a bare VM: it calls private functions, and takes natives at any address."""
    with (
        mock.patch.object(entry_points, "_check_access"),
        mock.patch.object(publishing, "check_module_rules"),
    ):
        yield


def test_the_whole_suite_is_there():
    assert len(NAMES) == 161


@pytest.mark.parametrize("name", NAMES)
def test_each_task_gives_what_the_transcript_says(name):
    transcript = next(path for suffix in TRANSCRIPTS if (path := SUITE / f"{name}{suffix}").exists())
    sections = [each for each in read_sections(source_of(name)) if each.directive]
    chain, (last, refusal) = BothPaths(), REFUSED.get(name, (None, None))
    tasks = zip(sections, read_transcript(transcript.read_text()), strict=True)
    for number, (section, expected) in enumerate(tasks):
        if number == last:
            assert status_name(perform(chain, section, expected, commit=False)[0]) == refusal
            break
        if number in FRIEND_CHANGES.get(name, ()):
            assert expected.status == "BACKWARD_INCOMPATIBLE_MODULE_UPDATE"
            assert status_name(perform(chain, section, expected, commit=False)[0]) is None
        else:
            check_task(chain, section, expected)
